#include "codes/files/validate.h"

#include "codes/measures/distance.h"
#include "common/bounds.h"
#include "common/random.h"
#include "common/text.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

static const double EXACT = 1e-13; /* an error that double precision itself leaves */
/* Smaller corrections pass in silence: a file printed to ten digits or more needs no larger. */
static const double NOTE_THRESHOLD = 1e-9;

/* The median length of a column, so that one bad word cannot make a good one look wrong. */
static double common_scale(const Code *code) {
    double *powers = memory_allocate(code->size, sizeof *powers);
    size_t exact = 0;
    for (size_t l = 0; l < code->size; l++) {
        const double power = code_word_power(code, l);
        powers[l] = isnan(power) ? INFINITY : power;
        exact += fabs(powers[l] - 1) < EXACT;
    }
    const double scale = sqrt(gsl_stats_select(powers, 1, code->size, (code->size - 1) / 2));
    free(powers);
    return 2 * exact >= code->size || !isnormal(scale) ? 1 : scale;
}

static double word_error(const Code *code, size_t index, double scale) {
    if (scale == 1) return matrix_unitary_error(code->rows, code->antennas, code_word(code, index));
    Complex word[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
    for (size_t i = 0; i < code_entries(code); i++) word[i] = code_word(code, index)[i] / scale;
    return matrix_unitary_error(code->rows, code->antennas, word);
}

UnitaryFit validate_fit(const Code *code) {
    UnitaryFit fit = {common_scale(code)};
    for (size_t l = 0; l < code->size && fit_holds(fit); l++) {
        fit.worst = fmax(fit.worst, word_error(code, l, fit.scale));
        fit.bad_word = l;
    }
    return fit;
}

void validate_correct(Code *code, UnitaryFit fit, const char *file, const Error *error) {
    const double scale = fit.scale, worst = fit.worst;
    if (scale == 1 && worst < EXACT) return;
    for (size_t l = 0; l < code->size; l++) {
        if (word_error(code, l, 1) < EXACT) continue;
        for (size_t i = 0; i < code_entries(code); i++) code_word(code, l)[i] /= scale;
        matrix_make_unitary(code->rows, code->antennas, code_word(code, l));
    }
    const bool scaled = fabs(scale - 1) > fmax(worst, NOTE_THRESHOLD);
    if (scaled)
        error_note(error,
                   "%s: the codewords were corrected by dividing them by their common scale, %.6g",
                   file, scale);
    if (worst > NOTE_THRESHOLD)
        error_note(error,
                   "%s: the codewords were up to %.2g from unitary; each was corrected to the "
                   "nearest unitary matrix",
                   file, worst);
}

Status validate_make_unitary(Code *code, const char *file, size_t *bad_word, Error *error) {
    const UnitaryFit fit = validate_fit(code);
    *bad_word = fit.bad_word;
    if (isinf(fit.worst))
        return error_refuse(
            error, "codeword %zu (counting from 0) holds a value that is not a finite number",
            fit.bad_word);
    if (!fit_holds(fit))
        return error_refuse(
            error,
            "codeword %zu (counting from 0) is not unitary: W*W differs from I by %.3g, "
            "and up to %g counts as rounding; " VALIDATE_KEY_ADVICE,
            fit.bad_word, fit.worst, VALIDATE_ROUNDING);
    validate_correct(code, fit, file, error);
    return STATUS_OK;
}

/* Sorts by a key that repeated words share, and compares neighbours. For a random direction p the
 * key is ||p^* X||^2 or, if `coherent`, Re <p, X>. For words that are not unitary the tolerances
 * are relative, or all words of low power would be compared and would count as equal. */
static bool find_repeat(const Code *code, bool coherent, Pair *pair) {
    enum { MAX_ENTRIES = MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS };
    const size_t rows = code_block_length(code), entries = rows * code->antennas;
    Complex direction[MAX_ENTRIES], signal[MAX_ENTRIES], projection[MAX_TRANSMIT_ANTENNAS];
    Random random = random_create(0, 0);
    for (size_t i = 0; i < entries; i++) direction[i] = random_gaussian(&random);
    double *keys = memory_allocate(code->size, sizeof *keys);
    size_t *order = memory_allocate(code->size, sizeof *order);
    for (size_t l = 0; l < code->size; l++) {
        code_signal_matrix(code, l, signal);
        if (coherent) {
            matrix_multiply(1, entries, 1, direction, signal, projection);
            keys[l] = creal(*projection);
        } else {
            matrix_multiply(1, rows, code->antennas, direction, signal, projection);
            for (size_t m = 0; m < code->antennas; m++) keys[l] += complex_power(projection[m]);
        }
    }
    gsl_sort_index(order, keys, 1, code->size);
    bool found = false;
    for (size_t i = 0; i < code->size && !found; i++) {
        const double power = code->nonunitary ? code_word_power(code, order[i]) : 1;
        const double key = keys[order[i]];
        const double window = 1e-6 * (coherent ? sqrt(power) : code->nonunitary ? key : 1);
        for (size_t j = i + 1; j < code->size && !found && keys[order[j]] - key <= window; j++) {
            *pair = (Pair){size_min(order[i], order[j]), size_max(order[i], order[j])};
            found = distance_is_below(code, *pair, !coherent, 1e-13);
        }
    }
    free(keys);
    free(order);
    return found;
}

bool validate_has_repeats(const Code *code) {
    return code_is_listed(code) && find_repeat(code, false, &(Pair){0});
}

void validate_note_repeats(const Code *code, const char *name, bool coherent, const Error *error) {
    Pair pair = {0}, equal_pair = {0};
    if (!error->note || !code_is_listed(code) || !find_repeat(code, coherent, &pair)) return;
    const bool equal = find_repeat(code, true, &equal_pair);
    if (equal) pair = equal_pair;
    error_note(error,
               "warning: %s: codewords %zu and %zu (counting from 0) are repeated: no %sreceiver "
               "can tell them apart",
               name, pair.first, pair.second, equal ? "" : "noncoherent ");
}

/* Well above what rounding leaves in the mean power of a code that was scaled here. */
static const double EXACT_POWER = 1e-12;

/* The largest real or imaginary part. */
static Status find_peak(const Code *code, double *peak, Error *error) {
    *peak = 0;
    for (size_t i = 0; i < code->size * code_entries(code); i++) {
        const double real = fabs(creal(code->words[i])), imaginary = fabs(cimag(code->words[i]));
        if (!isfinite(real) || !isfinite(imaginary))
            return error_refuse(
                error, "codeword %zu (counting from 0) holds a value that is not a finite number",
                i / code_entries(code));
        *peak = fmax(*peak, fmax(real, imaginary));
    }
    return *peak > 0 ? STATUS_OK : error_refuse(error, "every codeword is zero");
}

/* The root mean square of the columns' lengths, in units of the peak so that no square overflows.
 */
static double relative_length(const Code *code, double peak) {
    long double total = 0;
    for (size_t i = 0; i < code->size * code_entries(code); i++)
        total += complex_power(code->words[i] / peak);
    return sqrt((double)total / (double)(code->size * code->antennas));
}

Status nonunitary_normalize(Code *code, const char *location, const char *axes, Error *error) {
    double peak = 0;
    TRY(find_peak(code, &peak, error));
    code->nonunitary = true;
    code_forget_structure(code);
    const double length = relative_length(code, peak);
    const bool scaled = fabs(peak * length - 1) > EXACT_POWER;
    if (!scaled && !axes) return STATUS_OK;
    Text note = {0};
    text_append(&note, "%s: read as ", location);
    if (axes) text_append(&note, "%s, ", axes);
    text_append(&note, "%zu words of %zu x %zu", code->size, code->rows, code->antennas);
    if (scaled) {
        for (size_t i = 0; i < code->size * code_entries(code); i++)
            code->words[i] = code->words[i] / peak / length;
        text_append(&note, ", and divided by %.9g for a mean squared norm of M", peak * length);
    }
    error_note(error, "%s", note.data);
    text_destroy(&note);
    return STATUS_OK;
}
