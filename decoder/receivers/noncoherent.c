/* Maximum likelihood for independent Rayleigh block fading, with no knowledge of the gains. */
#include "decoder/receiver.h"

#include "common/memory.h"

/* With X = sqrt(a) Phi, y^* X (I + X^* X)^-1 X^* y - log det(I + X^* X). If [X; I] = Q R, the
 * first T rows of Q are the filter's adjoint, and R gives the determinant. */
static void nonunitary_form(size_t rows, size_t antennas, const Complex *signal_matrix,
                            double power, MetricForm *form) {
    Complex stacked[(MAX_BLOCK_LENGTH + MAX_TRANSMIT_ANTENNAS) * MAX_TRANSMIT_ANTENNAS],
        r[MAX_GRAM_ENTRIES];
    for (size_t i = 0; i < rows * antennas; i++) stacked[i] = sqrt(power) * signal_matrix[i];
    matrix_identity(antennas, antennas, stacked + rows * antennas);
    matrix_orthonormalize(rows + antennas, antennas, stacked, r);
    for (size_t m = 0; m < antennas; m++) {
        form->constant -= 2 * log(creal(r[m * antennas + m]));
        for (size_t t = 0; t < rows; t++)
            form->filter[m * rows + t] = conj(stacked[t * antennas + m]);
    }
}

/* For a unitary word that is a / (1 + a) times ||Phi^* y||^2, and a constant that all share. */
static void form(const Code *code, size_t word, const FormContext *context, MetricForm *form) {
    const double power = context->power;
    const size_t rows = code_block_length(code), antennas = code->antennas;
    Complex signal_matrix[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
    code_signal_matrix(code, word, signal_matrix);
    form->rows = antennas;
    form->sign = 1;
    form->constant = 0;
    if (code->nonunitary) {
        nonunitary_form(rows, antennas, signal_matrix, power, form);
        return;
    }
    const double scale = sqrt(power / (1 + power));
    for (size_t m = 0; m < antennas; m++)
        for (size_t t = 0; t < rows; t++)
            form->filter[m * rows + t] = scale * conj(signal_matrix[t * antennas + m]);
}

static MetricKind fast_metric(Dimensions dimensions, size_t receive_antennas) {
    if (dimensions.nonunitary) return METRIC_FORM;
    if (dimensions_square(dimensions)) return METRIC_CROSS;
    return metric_cost(METRIC_GRAM, dimensions, receive_antennas) <=
                   metric_cost(METRIC_DIRECT, dimensions, receive_antennas)
               ? METRIC_GRAM
               : METRIC_DIRECT;
}

static double gap_factor(Dimensions dimensions, double power) {
    return dimensions.nonunitary ? 0 : power * power / (4 * (1 + power));
}

const Receiver RECEIVER_NONCOHERENT = {
    .name = "noncoherent",
    .form = form,
    .fast_metric = fast_metric,
    .gap_factor = gap_factor,
    .is_likelihood = true,
};
