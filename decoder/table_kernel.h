/* Each word's side of a metric, tabulated once for all threads. */
#pragma once

#include "codes/transmitter_kernel.h"
#include "decoder/receiver.h"
#include "decoder/screen_table_kernel.h"

enum { TILE = GROUP == 4 ? 4 : 6 }; /* words scored at once: as many sums as the registers hold */

typedef struct {
    MetricKind kind;
    const Codebook *book;
    size_t length;          /* of the dot product */
    size_t stop_poll_words; /* words between checks for a stop: whole tiles */
    Real *outer_products;   /* for METRIC_GRAM and METRIC_FORM, in label order */
    ScreenTable screen;     /* empty unless the screen saves time */
} MetricTable;

/* `length` real numbers for each label. */
static inline const Real *metric_table_words(const MetricTable *table) {
    return table->outer_products ? table->outer_products : table->book->table;
}

/* The lower triangle of sign A A^*, for A of order x columns, such that its dot product with that
 * of R R^* is sign ||A^* R||^2. */
static inline void pack_outer_product(const Complex *a, size_t order, size_t columns, double sign,
                                      Real *entries) {
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j <= i; j++) {
            Complex sum = 0;
            for (size_t m = 0; m < columns; m++)
                sum += a[i * columns + m] * conj(a[j * columns + m]);
            *entries++ = (Real)((i == j ? 1 : 2) * sign * creal(sum));
            if (i != j) *entries++ = (Real)(2 * sign * cimag(sum));
        }
}

static inline void pack_form(const MetricForm *form, size_t order, size_t receive_antennas,
                             Real *entries) {
    Complex adjoint[MAX_MATRIX_ENTRIES];
    for (size_t t = 0; t < order; t++)
        for (size_t r = 0; r < form->rows; r++)
            adjoint[t * form->rows + r] = conj(form->filter[r * order + t]);
    pack_outer_product(adjoint, order, form->rows, form->sign, entries);
    entries[order * order] = (Real)(form->constant * (double)receive_antennas);
}

static inline Real *outer_products_create(const MetricTable *table, const Receiver *receiver,
                                          const Code *code, size_t receive_antennas, double power,
                                          const Workers *workers) {
    Real *outer_products =
        memory_reserve((code->size + CODEBOOK_PADDING) * table->length, sizeof(Real));
    for (size_t l = 0; l < code->size && !workers_stopped(workers); l++) {
        Real *entries = outer_products + code->labels[l] * table->length;
        if (table->kind == METRIC_GRAM) {
            pack_outer_product(code_word(code, l), code->rows, code->antennas, 1, entries);
            continue;
        }
        MetricForm form;
        receiver->form(code, l, power, &form);
        pack_form(&form, code_block_length(code), receive_antennas, entries);
    }
    table_pad(outer_products, code->size, table->length);
    return outer_products;
}

/* Keeps a pointer to the codebook. `power` is as for Receiver.form. The table is incomplete, but
 * must still be destroyed, if the workers were stopped. */
static inline MetricTable metric_table_create(MetricKind kind, const Receiver *receiver,
                                              const Code *code, const Codebook *book,
                                              size_t receive_antennas, double power,
                                              const Workers *workers) {
    enum { STOP_POLL_WORK = 1 << 20 }; /* multiply-adds in each lane: about a millisecond */
    const size_t cost = metric_cost(kind, code_dimensions(code), receive_antennas);
    const bool has_outer_products = kind == METRIC_GRAM || kind == METRIC_FORM;
    MetricTable table = {kind, book, has_outer_products ? cost : book->stride,
                         TILE * (STOP_POLL_WORK / TILE / cost + 1), NULL};
    if (has_outer_products)
        table.outer_products =
            outer_products_create(&table, receiver, code, receive_antennas, power, workers);
    if (metric_is_dot(kind) && screen_saves_time(code->size, table.length) &&
        !workers_stopped(workers))
        table.screen = screen_table_create(metric_table_words(&table), code->size, table.length);
    return table;
}

static inline void metric_table_destroy(MetricTable *table) {
    free(table->outer_products);
    screen_table_destroy(&table->screen);
}
