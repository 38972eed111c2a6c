/* A MetricForm as a dot product of a word's entries with a block's features.
 *
 * Each group of receive antennas that share a form has, for its columns R of the block and D of the
 * mean gains: the lower triangle of R R^*; then R D^*, if the form has a linear term; then a 1. */
#pragma once

#include "common/batch_kernel.h"
#include "common/workers.h"
#include "decoder/receiver.h"

typedef struct {
    const Antennas *antennas;
    bool by_antenna, linear;
} FormLayout;

/* Keeps the context's pointer to the antennas. */
static inline FormLayout form_layout(const Receiver *receiver, const FormContext *context) {
    return (FormLayout){context->antennas, receiver->knows_statistics,
                        receiver_has_linear_term(receiver, context->fading)};
}

/* The antenna after the group that starts at `first`. */
static inline size_t form_group_end(FormLayout layout, size_t first) {
    return layout.by_antenna ? antennas_group_end(layout.antennas, first)
                             : layout.antennas->receive;
}

/* Of the dot product. */
static inline size_t form_length(FormLayout layout, Dimensions dimensions) {
    size_t length = 0;
    for (size_t first = 0; first < layout.antennas->receive; first = form_group_end(layout, first))
        length += form_group_length(dimensions, layout.linear);
    return length;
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

/* The sum of ||shift d||^2 over the mean gains d of antennas `first` to `end`. */
static inline double shift_energy(const MetricForm *form, const Antennas *antennas, size_t first,
                                  size_t end) {
    double energy = 0;
    for (size_t n = first; n < end; n++)
        for (size_t r = 0; r < form->rows; r++)
            energy += complex_power(form_shift_at(form, antennas, r, n));
    return energy;
}

/* The entries for antennas `first` to `end`. Returns their end. */
static inline Real *pack_form(const MetricForm *form, FormLayout layout, size_t order, size_t first,
                              size_t end, Real *entries) {
    const size_t transmit = layout.antennas->transmit;
    Complex adjoint[MAX_MATRIX_ENTRIES];
    for (size_t t = 0; t < order; t++)
        for (size_t r = 0; r < form->rows; r++)
            adjoint[t * form->rows + r] = conj(form->filter[r * order + t]);
    pack_outer_product(adjoint, order, form->rows, form->sign, entries);
    entries += order * order;
    double constant = form->constant * (double)(end - first);
    if (layout.linear) {
        Complex weights[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
        matrix_multiply(order, form->rows, transmit, adjoint, form->shift, weights);
        for (size_t i = 0; i < order * transmit; i++) {
            *entries++ = (Real)(-2 * form->sign * creal(weights[i]));
            *entries++ = (Real)(-2 * form->sign * cimag(weights[i]));
        }
        constant += form->sign * shift_energy(form, layout.antennas, first, end);
    }
    *entries++ = (Real)constant;
    return entries;
}

/* Writes one word's form_length entries, unless the workers are stopped. */
static inline void form_pack_word(const Receiver *receiver, const Code *code, size_t word,
                                  FormContext context, const Workers *workers, Real *entries) {
    const FormLayout layout = form_layout(receiver, &context);
    for (size_t end = 0; end < layout.antennas->receive && !(end && workers_stopped(workers));) {
        MetricForm form;
        context.antenna = end;
        end = form_group_end(layout, end);
        receiver->form(code, word, &context, &form);
        entries = pack_form(&form, layout, code_block_length(code), context.antenna, end, entries);
    }
}

/* The sum over n < count of row[n] conj(mean[n]), as two features. */
static inline void correlate_with_mean(const Entry *row, const Complex *mean, size_t count,
                                       Lanes *features) {
    for (size_t from = 0; from < BATCH_VECTORS; from += GROUP) {
        Vector re[GROUP] = {{0}}, im[GROUP] = {{0}};
        for (size_t n = 0; n < count; n++) {
            const Real a = (Real)creal(mean[n]), b = (Real)cimag(mean[n]);
            EACH_VECTOR {
                re[v] = re[v] + a * row[n].re.vector[from + v] + b * row[n].im.vector[from + v];
                im[v] = im[v] + a * row[n].im.vector[from + v] - b * row[n].re.vector[from + v];
            }
        }
        EACH_VECTOR {
            features[0].vector[from + v] = re[v];
            features[1].vector[from + v] = im[v];
        }
    }
}

/* The block is the first `reference_rows` rows of `reference`, and then `received`. */
static inline void form_features(FormLayout layout, const Batch *reference, size_t reference_rows,
                                 const Batch *received, Lanes *features) {
    const Antennas *antennas = layout.antennas;
    const size_t columns = received->columns, order = reference_rows + received->rows;
    for (size_t first = 0, end = 0; first < columns; first = end) {
        end = form_group_end(layout, first);
        const Entry *rows[MAX_BLOCK_LENGTH];
        for (size_t i = 0; i < order; i++) {
            rows[i] = (i < reference_rows ? reference->entries + i * columns
                                          : received->entries + (i - reference_rows) * columns) +
                      first;
            for (size_t j = 0; j <= i; features += i == j ? 1 : 2, j++)
                entry_dot(rows[i], rows[j], 1, end - first, CONJUGATE, REPLACE, (Entry *)features);
        }
        for (size_t i = 0; layout.linear && i < order; i++)
            for (size_t m = 0; m < antennas->transmit; m++, features += 2)
                correlate_with_mean(rows[i], antennas->mean + m * columns + first, end - first,
                                    features);
        for (size_t v = 0; v < BATCH_VECTORS; v++) features->vector[v] = vector_of(1);
        features++;
    }
}
