/* Pilot-aided detection. The first M rows, P, are the same in all words, and the MMSE estimate of
 * the gains is P^* (I + P P^*)^-1 times those rows of the block. It then takes the nearest word on
 * the other rows. */
#include "decoder/receiver.h"

#include "common/memory.h"

static void form(const Code *code, size_t word, const FormContext *context, MetricForm *form) {
    const size_t rows = code_block_length(code), order = code->antennas, data = rows - order;
    Complex signal_matrix[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS], gram[MAX_GRAM_ENTRIES],
        estimator[MAX_GRAM_ENTRIES];
    code_signal_matrix(code, word, signal_matrix);
    matrix_overlap(order, order, signal_matrix, signal_matrix, gram);
    for (size_t m = 0; m < order; m++) gram[m * order + m] += 1 / context->power;
    matrix_invert(order, gram);
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j < order; j++) {
            estimator[i * order + j] = 0;
            for (size_t k = 0; k < order; k++)
                estimator[i * order + j] -=
                    gram[i * order + k] * conj(signal_matrix[j * order + k]);
        }
    form->rows = data;
    form->sign = -1;
    form->constant = 0;
    for (size_t t = 0; t < data; t++) {
        Complex *row = form->filter + t * rows;
        matrix_multiply(1, order, order, signal_matrix + (order + t) * order, estimator, row);
        for (size_t j = 0; j < data; j++) row[order + j] = j == t;
    }
}

/* For a square code only the cross term depends on the word, as in the noncoherent receiver. */
static MetricKind fast_metric(Dimensions dimensions, size_t receive_antennas) {
    (void)receive_antennas;
    return dimensions_square(dimensions) ? METRIC_CROSS : METRIC_FORM;
}

static double gap_factor(Dimensions dimensions, double power) {
    return dimensions_square(dimensions) ? power * power / (4 * (1 + power)) : 0;
}

static Status check(Dimensions dimensions, const Code *code, bool differential, Error *error) {
    if (differential)
        return error_refuse(error,
                            "differential modulation sends no pilots; use modulation = block");
    if (dimensions_square(dimensions) || !dimensions_listed(dimensions)) return STATUS_OK;
    const size_t order = dimensions.antennas;
    if (!code || dimensions.rows <= order)
        return error_refuse(
            error,
            "it needs words whose first M = %zu rows are the same pilots, with data "
            "after them, such as pilot-qam's",
            order);
    for (size_t l = 1; l < code->size; l++)
        for (size_t i = 0; i < order * order; i++)
            if (cabs(code_word(code, l)[i] - code->words[i]) > 1e-9)
                return error_refuse(error,
                                    "it needs words whose first M = %zu rows are the same pilots, "
                                    "and words 0 and %zu (counting from 0) differ there",
                                    order, l);
    return STATUS_OK;
}

const Receiver RECEIVER_PILOT = {
    .name = "pilot",
    .formulas = 1U << FORMULA_PILOT_QAM,
    .formula_detector = DETECTOR_QAM_ROWS,
    .form = form,
    .fast_metric = fast_metric,
    .gap_factor = gap_factor,
    .check = check,
};
