/* Maximum likelihood under the channel's own mean and covariance, with no knowledge of the gains.
 *
 * At receive antenna n, a word sent as X arrives with the mean X d_n and the covariance C = I +
 * A A^*, where A takes the independent variables that make the scattered gains to the T rows. With
 * C = L L^*, the log-likelihood is -||L^-1 (y - X d_n)||^2 - log det C. */
#include "decoder/receiver.h"

#include <math.h>

enum { SIGNAL_ENTRIES = MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS };

/* Adds column column^* to L L^*, by Givens rotations. Forming C instead would lose half the digits
 * of its least eigenvalues, which decide the metric at high SNR. */
static void cholesky_update(size_t order, Complex *lower, Complex *column) {
    for (size_t k = 0; k < order; k++) {
        const double diagonal = creal(lower[k * order + k]),
                     length = sqrt(diagonal * diagonal + complex_power(column[k])),
                     scale = 1 / length, cosine = diagonal * scale;
        const Complex sine = column[k] * scale;
        lower[k * order + k] = length;
        for (size_t i = k + 1; i < order; i++) {
            const Complex entry = lower[i * order + k];
            lower[i * order + k] = cosine * entry + conj(sine) * column[i];
            column[i] = cosine * column[i] - sine * entry;
        }
    }
}

static void factor_covariance(size_t rows, const Complex *signal, const FormContext *context,
                              Complex *lower) {
    const Antennas *antennas = context->antennas;
    const size_t order = antennas->transmit, terms = context->doppler->coefficient_count;
    const double amplitude =
        context->fading->scattered * antennas->receive_amplitudes[context->antenna];
    matrix_identity(rows, rows, lower);
    for (size_t m = 0; m < order && amplitude > 0; m++) {
        Complex path[MAX_BLOCK_LENGTH], column[MAX_BLOCK_LENGTH];
        for (size_t t = 0; t < rows; t++) {
            path[t] = 0;
            for (size_t k = m; k < order; k++)
                path[t] += signal[t * order + k] * antennas->transmit_factor[k * order + m];
        }
        for (size_t j = 0; j < terms; j++) {
            for (size_t t = 0; t < rows; t++)
                column[t] = amplitude * context->doppler->weights[t * terms + j] * path[t];
            cholesky_update(rows, lower, column);
        }
    }
}

/* Row by row, so that inverse times lower is the identity to within rounding. */
static void invert_lower(size_t order, const Complex *lower, Complex *inverse) {
    for (size_t j = order; j-- > 0;) {
        const double scale = 1 / creal(lower[j * order + j]);
        for (size_t i = 0; i < order; i++) {
            Complex sum = i == j;
            for (size_t k = j + 1; k <= i; k++)
                sum -= inverse[i * order + k] * lower[k * order + j];
            inverse[i * order + j] = sum * scale;
        }
    }
}

static void form(const Code *code, size_t word, const FormContext *context, MetricForm *form) {
    const size_t rows = code_block_length(code), antennas = code->antennas;
    const double amplitude = sqrt(context->power);
    Complex signal[SIGNAL_ENTRIES], lower[MAX_MATRIX_ENTRIES];
    code_signal_matrix(code, word, signal);
    for (size_t i = 0; i < rows * antennas; i++) signal[i] *= amplitude;
    factor_covariance(rows, signal, context, lower);
    form->rows = rows;
    form->sign = -1;
    form->constant = 0;
    for (size_t t = 0; t < rows; t++) form->constant -= 2 * log(creal(lower[t * rows + t]));
    invert_lower(rows, lower, form->filter);
    matrix_multiply(rows, rows, antennas, form->filter, signal, form->shift);
}

/* After the block S, the gains are in effect S H. Their law is that of H only if H has the mean 0
 * and independent rows. */
static Status check_channel(const Fading *fading, size_t frame_blocks, Error *error) {
    if (frame_blocks == 1 || (fading->direct == 0 && fading->transmit_correlation == 0))
        return STATUS_OK;
    return error_refuse(error,
                        "with %s, a differential block's likelihood depends on the previous block "
                        "sent, which the receiver does not know; use modulation = block, or "
                        "receiver = noncoherent",
                        fading->direct > 0 ? "a direct path" : "transmit_correlation");
}

const Receiver RECEIVER_MATCHED = {
    .name = "matched",
    .knows_statistics = true,
    .form = form,
    .check_channel = check_channel,
    .is_likelihood = true,
};
