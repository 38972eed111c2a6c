#include "common/number.h"

#include "common/c_locale.h"
#include "common/text.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";
static const char SPACES[] = " \t";

static Status refuse_number(const char *text, Error *error) {
    if (!*text) return error_refuse(error, "a number is missing");
    const char *hint = "";
    if (strchr(text, ','))
        hint = "; write decimals with a point, and thousands with no separator";
    else if (strchr(text, ';'))
        hint = "; separate values with commas";
    else if (strstr(text, "\xE2\x88\x92") || strstr(text, "\xE2\x80\x93"))
        hint = "; write the minus sign as -";
    else if (strchr(text, '%'))
        hint = "; write a share as a fraction, 0.05 for 5%";
    return error_refuse(error, "\"%.80s\" is not a number%s", text, hint);
}

Status number_read_real(const char *text, double *value, Error *error) {
    text += strspn(text, SPACES);
    const size_t length = strspn(text, "0123456789+-.eE"); /* strtod also takes nan and hex */
    char *end = NULL;
    *value = c_strtod(text, &end);
    if (length == 0 || end != text + length || end[strspn(end, SPACES)] != '\0')
        return refuse_number(text, error);
    if (!isfinite(*value)) return error_refuse(error, "%.80s is too large", text);
    return STATUS_OK;
}

Status number_read_count(const char *text, uint64_t least, uint64_t most, uint64_t *value,
                         Error *error) {
    double real = 0;
    TRY(number_read_real(text, &real, error));
    text += strspn(text, SPACES);
    if (real != floor(real)) return error_refuse(error, "%.80s is not a whole number", text);
    const char *digits = text + (*text == '+');
    const char *after = digits + strspn(digits, DIGITS);
    if (*after == '.' && strspn(after + 1, DIGITS) == 3 && !strpbrk(after, "eE") && real != 0)
        return error_refuse(error, "%.80s is ambiguous; write a count with no separator", text);
    bool fits = real >= 0 && real < 0x1p64;
    *value = fits ? (uint64_t)real : 0;
    if (after[strspn(after, SPACES)] == '\0') { /* a double would lose the last of 64 bits */
        errno = 0;
        *value = c_strtou64(digits, NULL);
        fits = errno == 0;
    }
    if (!fits || *value < least || *value > most)
        return error_refuse(error, "%.80s is outside the limits, %" PRIu64 " to %" PRIu64, text,
                            least, most);
    return STATUS_OK;
}

Status number_read_size(const char *text, size_t least, size_t most, size_t *value, Error *error) {
    uint64_t count = 0;
    TRY(number_read_count(text, least, most, &count, error));
    *value = (size_t)count;
    return STATUS_OK;
}

static Status read_range(char *item, double *values, size_t capacity, size_t *count, Error *error) {
    double parts[3] = {0};
    size_t found = 0;
    for (const char *part; (part = string_next_field(&item, ":")); found++) {
        if (found == 3) return error_refuse(error, "a range is start:step:stop");
        TRY(number_read_real(part, &parts[found], error));
    }
    const double start = parts[0], step = found == 3 ? parts[1] : 1;
    const double stop = found > 1 ? parts[found - 1] : start;
    if (step == 0) return error_refuse(error, "the step of a range cannot be 0");
    const double steps = floor((stop - start) / step + 1e-9);
    if (steps < 0)
        return error_refuse(error,
                            "steps of %g never lead from %g to %g; a range is start:step:stop",
                            step, start, stop);
    if (steps >= (double)(capacity - *count))
        return error_refuse(error, "more values than the limit, %zu", capacity);
    if (found == 3 && steps == 0 && stop != start)
        return error_refuse(error,
                            "a step of %g passes the end, %g, at once; a range is start:step:stop",
                            step, stop);
    const double finest = found == 1 ? fabs(start) : fabs(step),
                 scale = finest > 1e-3 || finest == 0 ? 1e9 : pow(10, 6 - floor(log10(finest)));
    for (size_t i = 0; i <= (size_t)steps; i++) {
        const double value = start + (double)i * step;
        const bool kept = scale > 1e22 || (found == 1 && scale > 1e9) || fabs(value) * scale > 1e15;
        values[(*count)++] = (kept ? value : round(value * scale) / scale) + 0.0; /* not -0 */
    }
    return STATUS_OK;
}

/* `0,5,10` is a list. `0,5` could as well be a half, and so could the commas of `0,5 1,5` and
 * `0:0,5:3`, where something else already separates the values. `10,20` rises as a list does and
 * would be an odd decimal, so it only gets a note. */
static Status check_commas(const char *text, Error *error) {
    const char *between_digits = NULL;
    bool exponent = false; /* which has no decimals */
    for (const char *c = text; *c; c++) {
        if (*c == ',' && !exponent && c > text && ascii_is_digit(c[-1]) && ascii_is_digit(c[1]))
            between_digits = c;
        if (!ascii_is_digit(*c) && *c != '-' && *c != '+') exponent = *c == 'e' || *c == 'E';
    }
    const bool other_separators = strpbrk(text, " \t:;") != NULL;
    if (!between_digits || strchr(text, '.') ||
        (!other_separators && strchr(text, ',') != strrchr(text, ',')))
        return STATUS_OK;
    if (!other_separators && strlen(between_digits + 1) > 1 && between_digits[1] != '0' &&
        c_strtod(text, NULL) < c_strtod(between_digits + 1, NULL)) {
        error_note(error, "\"%.80s\" was read as two values; a decimal takes a point", text);
        return STATUS_OK;
    }
    return error_refuse(error,
                        "the comma in \"%.80s\" is ambiguous; write a decimal with a point (0.5), "
                        "or a list with a space after each comma (0, 5)",
                        text);
}

static Status read_items(char *text, double *values, size_t capacity, size_t *count, Error *error) {
    size_t kept = 0; /* spaces beside a colon separate nothing */
    for (size_t i = 0; text[i]; i++) {
        const size_t spaces = strspn(text + i, SPACES);
        const bool by_colon = text[i + spaces] == ':' || (kept > 0 && text[kept - 1] == ':');
        if (spaces > 0 && by_colon)
            i += spaces - 1;
        else
            text[kept++] = text[i];
    }
    text[kept] = '\0';
    for (char *item; (item = string_next_field(&text, ", \t"));)
        if (*item) TRY(read_range(item, values, capacity, count, error));
    return *count > 0 ? STATUS_OK : refuse_number("", error);
}

Status number_read_list(const char *text, double *values, size_t capacity, size_t *count,
                        Error *error) {
    char *copy = string_copy(text), *items = string_trim(copy);
    if (*items == '[' && string_ends_with(items, "]")) { /* as MATLAB and Python write a list */
        items[strlen(items) - 1] = '\0';
        items = string_trim(items + 1);
    }
    *count = 0;
    Status status = check_commas(items, error);
    if (status == STATUS_OK) status = read_items(items, values, capacity, count, error);
    free(copy);
    return status;
}

NumberText number_write(double value) {
    NumberText number;
    for (int digits = 15; digits <= 17; digits++) {
        c_snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (c_strtod(number.text, NULL) == value) break;
    }
    return number;
}
