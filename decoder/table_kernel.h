/* Each word's side of a metric, tabulated once for all threads. */
#pragma once

#include "codes/transmitter_kernel.h"
#include "decoder/form_kernel.h"
#include "decoder/screen_table_kernel.h"

enum { TILE = GROUP == 4 ? 4 : 6 }; /* words scored at once: as many sums as the registers hold */

typedef struct {
    MetricKind kind;
    const Codebook *book;
    size_t length;          /* of the dot product */
    size_t stop_poll_words; /* words between checks for a stop: whole tiles */
    Real *outer_products;   /* for METRIC_GRAM and METRIC_FORM, in label order */
    ScreenTable screen;     /* empty unless the screen saves time */
    FormLayout layout;      /* of `outer_products` */
} MetricTable;

/* `length` real numbers for each label. */
static inline const Real *metric_table_words(const MetricTable *table) {
    return table->outer_products ? table->outer_products : table->book->table;
}

static inline Real *outer_products_create(const MetricTable *table, const Receiver *receiver,
                                          const Code *code, const FormContext *context,
                                          const Workers *workers) {
    Real *outer_products =
        memory_reserve((code->size + CODEBOOK_PADDING) * table->length, sizeof(Real));
    for (size_t l = 0; l < code->size && !workers_stopped(workers); l++) {
        Real *entries = outer_products + code->labels[l] * table->length;
        if (table->kind == METRIC_GRAM)
            pack_outer_product(code_word(code, l), code->rows, code->antennas, 1, entries);
        else
            form_pack_word(receiver, code, l, *context, workers, entries);
    }
    table_pad(outer_products, code->size, table->length);
    return outer_products;
}

/* Keeps pointers to the codebook and the context's antennas. The table is incomplete, but
 * must still be destroyed, if the workers were stopped. */
static inline MetricTable metric_table_create(MetricKind kind, const Receiver *receiver,
                                              const Code *code, const Codebook *book,
                                              const FormContext *context, const Workers *workers) {
    enum { STOP_POLL_WORK = 1 << 20 }; /* multiply-adds in each lane: about a millisecond */
    const FormLayout layout = form_layout(receiver, context);
    const size_t cost = kind == METRIC_FORM
                            ? form_length(layout, code_dimensions(code))
                            : metric_cost(kind, code_dimensions(code), context->antennas->receive);
    const bool has_outer_products = kind == METRIC_GRAM || kind == METRIC_FORM;
    MetricTable table = {kind, book, has_outer_products ? cost : book->stride,
                         TILE * (STOP_POLL_WORK / TILE / size_max(cost, 1) + 1), .layout = layout};
    if (has_outer_products)
        table.outer_products = outer_products_create(&table, receiver, code, context, workers);
    if (metric_is_dot(kind) && screen_saves_time(code->size, table.length) &&
        !workers_stopped(workers))
        table.screen = screen_table_create(metric_table_words(&table), code->size, table.length);
    return table;
}

static inline void metric_table_destroy(MetricTable *table) {
    free(table->outer_products);
    screen_table_destroy(&table->screen);
}
