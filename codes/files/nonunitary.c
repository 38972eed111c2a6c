#include "codes/files/nonunitary.h"

#include "common/text.h"

#include <math.h>

/* Well above what rounding leaves in the mean power of a code that was scaled here. */
static const double EXACT = 1e-12;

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
    const bool scaled = fabs(peak * length - 1) > EXACT;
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

Status nonunitary_read(const Array *array, const char *axes, const char *location, Code *code,
                       Error *error) {
    ArrayLayout layout;
    if (array_layout(array, axes, true, &layout, error) != STATUS_OK ||
        array_check(array, error) != STATUS_OK) {
        error_prefix(error, "%s", location);
        return STATUS_BAD_INPUT;
    }
    *code = array_gather(array, &layout);
    const Status status = nonunitary_normalize(code, location, layout.axes, error);
    if (status != STATUS_OK) error_prefix(error, "%s (axes read as %s)", location, layout.axes);
    return status;
}
