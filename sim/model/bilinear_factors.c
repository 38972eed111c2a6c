#include "sim/model/bilinear_factors.h"

#include "codes/measures/distance.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

enum { SIGNAL_ENTRIES = MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS };

/* Whether a coherent receiver's p and q can be cut from T rows to M. */
static bool reduces_to_m_rows(const ObservationModel *model) {
    return !fading_is_time_varying(&model->setup.fading) &&
           model->code->rows > model->code->antennas;
}

static void find_form(const ObservationModel *model, size_t word, double power, size_t antenna,
                      MetricForm *form) {
    const FormContext context = {power, &model->setup.fading, &model->antennas, &model->doppler,
                                 antenna};
    model->receiver->form(model->code, word, &context, form);
}

BilinearFactors bilinear_factors_create(const ObservationModel *model) {
    const Code *code = model->code;
    BilinearFactors factors = {.forms = memory_reserve(2, sizeof(MetricForm)),
                               .gain_weights = memory_allocate(SIGNAL_ENTRIES, sizeof(Complex))};
    if (model->receiver->knows_gains) {
        factors.length = reduces_to_m_rows(model) ? code->antennas : code->rows;
    } else {
        find_form(model, 0, 1, 0, factors.forms);
        factors.length = factors.forms->rows;
    }
    factors.weights = memory_allocate(2 * factors.length * model->variables, sizeof(Complex));
    factors.means = memory_allocate(2 * factors.length * model->antennas.receive, sizeof(Complex));
    return factors;
}

void bilinear_factors_destroy(BilinearFactors *factors) {
    free(factors->forms);
    free(factors->gain_weights);
    free(factors->weights);
    free(factors->means);
}

static void signal_of(const Code *code, size_t word, double power, const Complex *previous_block,
                      Complex *signal) {
    const size_t rows = code_block_length(code);
    Complex matrix[SIGNAL_ENTRIES];
    code_signal_matrix(code, word, previous_block ? matrix : signal);
    if (previous_block)
        matrix_multiply(rows, code->antennas, code->antennas, matrix, previous_block, signal);
    const double amplitude = sqrt(power);
    for (size_t i = 0; i < rows * code->antennas; i++) signal[i] *= amplitude;
}

/* Sets a row's weights on the gain variables, and its means, from `gain_weights`. */
static void set_gain_weights(const BilinearFactors *factors, const ObservationModel *model,
                             size_t row) {
    const Antennas *antennas = &model->antennas;
    const Fading *fading = &model->setup.fading;
    const size_t order = antennas->transmit, doppler_terms = model->doppler.coefficient_count;
    Complex *weights = factors->weights + row * model->variables;
    for (size_t j = 0; j < doppler_terms; j++, weights += order) {
        for (size_t m = 0; m < order; m++) {
            Complex sum = 0;
            for (size_t t = 0; t < model->rows; t++)
                sum += model->doppler.weights[t * doppler_terms + j] *
                       factors->gain_weights[t * order + m];
            weights[m] = fading->scattered * sum;
        }
        for (size_t m = 0; m < order && fading->transmit_correlation > 0; m++) {
            Complex sum = 0;
            for (size_t k = m; k < order; k++)
                sum += weights[k] * antennas->transmit_factor[k * order + m];
            weights[m] = sum;
        }
    }
    if (fading->direct == 0) return;
    Complex totals[MAX_TRANSMIT_ANTENNAS];
    for (size_t m = 0; m < order; m++) {
        totals[m] = 0;
        for (size_t t = 0; t < model->rows; t++) totals[m] += factors->gain_weights[t * order + m];
    }
    for (size_t n = factors->first; n < factors->end; n++) {
        Complex mean = 0;
        for (size_t m = 0; m < order; m++)
            mean += totals[m] * antennas->mean[m * antennas->receive + n];
        factors->means[n * 2 * factors->length + row] = mean;
    }
}

/* The row of p or q is `filter` times the received column, when `signal` is sent and the noise is
 * scaled by `noise_scale`. */
static void set_row(const BilinearFactors *factors, const ObservationModel *model, size_t row,
                    const Complex *filter, const Complex *signal, double noise_scale) {
    const size_t order = model->antennas.transmit;
    for (size_t t = 0; t < model->rows; t++) {
        factors->weights[row * model->variables + model->gain_variables + t] =
            noise_scale * filter[t];
        for (size_t m = 0; m < order; m++)
            factors->gain_weights[t * order + m] = filter[t] * signal[t * order + m];
    }
    set_gain_weights(factors, model, row);
}

static void subtract_shifts(const BilinearFactors *factors, const Antennas *antennas) {
    const MetricForm *own = &factors->forms[0], *other = &factors->forms[1];
    for (size_t n = factors->first; n < factors->end; n++) {
        Complex *p = factors->means + n * 2 * factors->length, *q = p + factors->length;
        for (size_t r = 0; r < factors->length; r++) {
            const Complex own_shift = form_shift_at(own, antennas, r, n),
                          other_shift = form_shift_at(other, antennas, r, n);
            p[r] -= own->sign * (other_shift + own_shift);
            q[r] -= other_shift - own_shift;
        }
    }
}

/* ||a||^2 - ||b||^2 = Re((a + b)^* (a - b)) */
static void find_from_forms(BilinearFactors *factors, const ObservationModel *model, double power,
                            size_t sent, size_t rival, const Complex *signal) {
    MetricForm *own = &factors->forms[0], *other = &factors->forms[1];
    find_form(model, sent, power, factors->first, own);
    find_form(model, rival, power, factors->first, other);
    factors->constant = other->constant - own->constant;
    if (fabs(factors->constant) < 1e-14 * fabs(own->constant)) factors->constant = 0;
    for (size_t r = 0; r < factors->length; r++) {
        Complex sum[MAX_BLOCK_LENGTH], difference[MAX_BLOCK_LENGTH];
        for (size_t t = 0, i = r * model->rows; t < model->rows; t++, i++) {
            sum[t] = own->sign * (other->filter[i] + own->filter[i]);
            difference[t] = other->filter[i] - own->filter[i];
        }
        set_row(factors, model, r, sum, signal, 1);
        set_row(factors, model, factors->length + r, difference, signal, 1);
    }
    if (receiver_has_linear_term(model->receiver, &model->setup.fading))
        subtract_shifts(factors, &model->antennas);
}

/* With e the difference of the two words' noiseless blocks and w the noise, D = ||w||^2 - ||w +
 * e||^2 = Re((e + 2 w)^* (-e)). On constant gains h, e is E h, and D = Re((E^* (e + 2 w))^* (-h))
 * has only M rows. */
static void find_coherent(BilinearFactors *factors, const ObservationModel *model,
                          const Complex *difference) {
    const size_t order = model->antennas.transmit, rows = model->rows;
    Complex filter[MAX_BLOCK_LENGTH], ones[SIGNAL_ENTRIES];
    factors->constant = 0;
    for (size_t r = 0; r < factors->length; r++) {
        const size_t row = rows - factors->length + r;
        for (size_t t = 0; t < rows; t++)
            filter[t] = reduces_to_m_rows(model) ? conj(difference[t * order + r]) : t == row;
        set_row(factors, model, r, filter, difference, 2);
        for (size_t t = 0; t < rows; t++) filter[t] = t == row ? -1 : 0;
        for (size_t i = 0; reduces_to_m_rows(model) && i < rows * order; i++)
            ones[i] = i % order == r;
        set_row(factors, model, factors->length + r, filter,
                reduces_to_m_rows(model) ? ones : difference, 0);
    }
}

void bilinear_factors_find(BilinearFactors *factors, const ObservationModel *model, double power,
                           size_t sent, size_t rival, const Complex *previous_block, size_t first,
                           size_t end) {
    factors->first = first;
    factors->end = end;
    Complex signal[SIGNAL_ENTRIES], other[SIGNAL_ENTRIES];
    /* The noncoherent receiver sees only X X^*, which for square words is as far apart as they are.
     */
    const bool by_covariance = model->receiver->is_likelihood &&
                               !model->receiver->knows_statistics && !code_is_square(model->code);
    if (distance_is_below(model->code, (Pair){sent, rival}, by_covariance, REPEATED_WORDS))
        rival = sent;
    signal_of(model->code, sent, power, previous_block, signal);
    if (!model->receiver->knows_gains) {
        find_from_forms(factors, model, power, sent, rival, signal);
        return;
    }
    signal_of(model->code, rival, power, previous_block, other);
    for (size_t i = 0; i < model->rows * model->antennas.transmit; i++) signal[i] -= other[i];
    find_coherent(factors, model, signal);
}
