#include "sim/model/bilinear_factors.h"

#include "codes/measures/distance.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

enum { FRAME_ENTRIES = MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS };

/* Whether a coherent receiver's sides can be cut from T rows to M. */
static bool folds(const Decision *decision) {
    return !fading_is_time_varying(&decision->setup.fading) &&
           decision->code->rows > decision->code->antennas;
}

Sides sides_create(const Decision *decision) {
    const Code *code = decision->code;
    Sides sides = {.forms = memory_reserve(2, sizeof(MetricForm)),
                   .on_gains = memory_allocate(FRAME_ENTRIES, sizeof(Complex))};
    if (decision->receiver->knows_gains) {
        sides.length = folds(decision) ? code->antennas : code->rows;
    } else {
        decision->receiver->form(code, 0, 1, sides.forms);
        sides.length = sides.forms->rows;
    }
    sides.slopes = memory_allocate(2 * sides.length * decision->variables, sizeof(Complex));
    sides.means = memory_allocate(2 * sides.length * decision->antennas.receive, sizeof(Complex));
    return sides;
}

void sides_destroy(Sides *sides) {
    free(sides->forms);
    free(sides->on_gains);
    free(sides->slopes);
    free(sides->means);
}

static void signal_of(const Code *code, size_t word, double power, const Complex *before,
                      Complex *signal) {
    const size_t rows = code_block_length(code);
    Complex frame[FRAME_ENTRIES];
    code_signal_matrix(code, word, before ? frame : signal);
    if (before) matrix_multiply(rows, code->antennas, code->antennas, frame, before, signal);
    const double amplitude = sqrt(power);
    for (size_t i = 0; i < rows * code->antennas; i++) signal[i] *= amplitude;
}

/* Sets a row's slopes in the gains' coefficients, and its means, from `on_gains`. */
static void set_gain_part(const Sides *sides, const Decision *decision, size_t row) {
    const Antennas *antennas = &decision->antennas;
    const Fading *fading = &decision->setup.fading;
    const size_t order = antennas->transmit, coefficients = decision->time.coefficient_count;
    Complex *slopes = sides->slopes + row * decision->variables;
    for (size_t j = 0; j < coefficients; j++, slopes += order) {
        for (size_t m = 0; m < order; m++) {
            Complex sum = 0;
            for (size_t t = 0; t < decision->rows; t++)
                sum +=
                    decision->time.weights[t * coefficients + j] * sides->on_gains[t * order + m];
            slopes[m] = fading->scattered * sum;
        }
        for (size_t m = 0; m < order && fading->transmit_correlation > 0; m++) {
            Complex sum = 0;
            for (size_t k = m; k < order; k++)
                sum += slopes[k] * antennas->transmit_factor[k * order + m];
            slopes[m] = sum;
        }
    }
    if (fading->direct == 0) return;
    Complex totals[MAX_TRANSMIT_ANTENNAS], means[MAX_RECEIVE_ANTENNAS];
    for (size_t m = 0; m < order; m++) {
        totals[m] = 0;
        for (size_t t = 0; t < decision->rows; t++) totals[m] += sides->on_gains[t * order + m];
    }
    matrix_multiply(1, order, antennas->receive, totals, antennas->mean, means);
    for (size_t n = 0; n < antennas->receive; n++)
        sides->means[n * 2 * sides->length + row] = means[n];
}

/* The row is `filter` times the block that `signal` gives, with `noise` times its noise. */
static void set_row(const Sides *sides, const Decision *decision, size_t row, const Complex *filter,
                    const Complex *signal, double noise) {
    const size_t order = decision->antennas.transmit;
    for (size_t t = 0; t < decision->rows; t++) {
        sides->slopes[row * decision->variables + decision->gain_variables + t] = noise * filter[t];
        for (size_t m = 0; m < order; m++)
            sides->on_gains[t * order + m] = filter[t] * signal[t * order + m];
    }
    set_gain_part(sides, decision, row);
}

/* Whether the receiver sees two words as one. The ML receiver sees only X X^*. */
static bool are_equal(const Decision *decision, Pair pair) {
    const Code *code = decision->code;
    const Complex *a = code_word(code, pair.first), *b = code_word(code, pair.second);
    double difference = 0, power = 0;
    for (size_t i = 0; i < code_entries(code); i++) {
        difference += complex_power(a[i] - b[i]);
        power += complex_power(a[i]);
    }
    if (decision->receiver->is_likelihood && !code_is_square(code))
        return distance_totals(code, pair).sum <= REPEATED_WORDS * power * power;
    return difference <= REPEATED_WORDS * power;
}

/* ||A y||^2 - ||B y||^2 = Re(((A + B) y)^* (A - B) y) */
static void find_blind(Sides *sides, const Decision *decision, double power, size_t sent,
                       size_t rival, const Complex *signal) {
    MetricForm *own = &sides->forms[0], *other = &sides->forms[1];
    decision->receiver->form(decision->code, sent, power, own);
    decision->receiver->form(decision->code, rival, power, other);
    sides->constant = other->constant - own->constant;
    if (fabs(sides->constant) < 1e-14 * fabs(own->constant)) sides->constant = 0;
    for (size_t r = 0; r < sides->length; r++) {
        Complex sum[MAX_BLOCK_LENGTH], difference[MAX_BLOCK_LENGTH];
        for (size_t t = 0, i = r * decision->rows; t < decision->rows; t++, i++) {
            sum[t] = own->sign * (other->filter[i] + own->filter[i]);
            difference[t] = other->filter[i] - own->filter[i];
        }
        set_row(sides, decision, r, sum, signal, 1);
        set_row(sides, decision, sides->length + r, difference, signal, 1);
    }
}

/* With e the difference of the two words' blocks, ||w||^2 - ||w + e||^2 = Re((e + 2 w)^* (-e)). On
 * constant gains e is E h, and E^* moves to the first side. */
static void find_coherent(Sides *sides, const Decision *decision, const Complex *difference) {
    const size_t order = decision->antennas.transmit, rows = decision->rows;
    Complex filter[MAX_BLOCK_LENGTH], ones[FRAME_ENTRIES];
    sides->constant = 0;
    for (size_t r = 0; r < sides->length; r++) {
        const size_t row = rows - sides->length + r;
        for (size_t t = 0; t < rows; t++)
            filter[t] = folds(decision) ? conj(difference[t * order + r]) : t == row;
        set_row(sides, decision, r, filter, difference, 2);
        for (size_t t = 0; t < rows; t++) filter[t] = t == row ? -1 : 0;
        for (size_t i = 0; folds(decision) && i < rows * order; i++) ones[i] = i % order == r;
        set_row(sides, decision, sides->length + r, filter, folds(decision) ? ones : difference, 0);
    }
}

void sides_find(Sides *sides, const Decision *decision, double power, size_t sent, size_t rival,
                const Complex *before) {
    Complex signal[FRAME_ENTRIES], other[FRAME_ENTRIES];
    if (are_equal(decision, (Pair){sent, rival})) rival = sent;
    signal_of(decision->code, sent, power, before, signal);
    if (!decision->receiver->knows_gains) {
        find_blind(sides, decision, power, sent, rival, signal);
        return;
    }
    signal_of(decision->code, rival, power, before, other);
    for (size_t i = 0; i < decision->rows * decision->antennas.transmit; i++) signal[i] -= other[i];
    find_coherent(sides, decision, signal);
}
