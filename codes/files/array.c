#include "codes/files/array.h"

#include "codes/files/validate.h"
#include "common/c_locale.h"
#include "common/memory.h"
#include "common/text.h"

#include <string.h>

static const char *const ORDERS[] = {"L",     "LxT",   "TxL",   "LxTxM", "TxMxL",
                                     "LxMxT", "MxTxL", "TxLxM", "MxLxT"};

static bool has_parts(const Array *array) {
    return array->real && !array->words_known && array->rank >= 2 &&
           array->rank <= MAX_ARRAY_RANK && array->lengths[array->rank - 1] == 2;
}

/* The axes that need a letter: all but that of the parts, and leading ones of length 1 while there
 * are more than three. */
static size_t lettered_axes(const Array *array, bool parts) {
    if (array->rank > MAX_ARRAY_RANK) return array->rank;
    size_t first = 0;
    while (array->rank - parts - first > 3 && array->lengths[first] == 1) first++;
    return array->rank - parts - first;
}

static size_t stride_of(const Array *array, size_t axis) {
    size_t stride = 1;
    for (size_t other = 0; other < array->rank; other++)
        if (array->column_major ? other < axis : other > axis) stride *= array->lengths[other];
    return stride;
}

static size_t letters_in(const char *order) { return (strlen(order) + 1) / 2; }

/* NULL if the array has too many axes, or none. */
static const char *usual_order(const Array *array, bool *parts) {
    *parts = lettered_axes(array, false) > 3 && has_parts(array);
    switch (lettered_axes(array, *parts)) {
    case 1: return "L";
    case 2: return array->words_last ? "TxL" : "LxT";
    case 3: return array->words_last ? "TxMxL" : "LxTxM";
    default: return NULL;
    }
}

/* The letters of `order` go to the last axes. */
static Reading make_reading(const Array *array, const char *order, bool parts) {
    bool usual_parts = false;
    const char *usual = usual_order(array, &usual_parts);
    Reading reading = {.size = 1, .rows = 1, .antennas = 1};
    reading.usual = usual && strcmp(order, usual) == 0 && parts == usual_parts;
    c_snprintf(reading.axes, sizeof reading.axes, "%.5s%s", order, parts ? "x2" : "");
    if (parts) reading.imaginary_stride = stride_of(array, array->rank - 1);
    for (size_t i = 0; i < letters_in(order); i++) {
        const size_t axis = array->rank - parts - letters_in(order) + i;
        const size_t length = array->lengths[axis], stride = stride_of(array, axis);
        switch (order[2 * i]) {
        case 'L': reading.size = length, reading.word_stride = stride; break;
        case 'T': reading.rows = length, reading.row_stride = stride; break;
        default: reading.antennas = length, reading.column_stride = stride;
        }
    }
    return reading;
}

static Status check_limits(const Array *array, const Reading *reading, bool nonunitary,
                           Error *error) {
    Dimensions dimensions = {reading->antennas, reading->rows, reading->size, nonunitary};
    if (code_check_limits(dimensions, error) == STATUS_OK) return STATUS_OK;
    dimensions.nonunitary = true;
    if (code_check_limits(dimensions, &(Error){0}) == STATUS_OK)
        error_append(error, "; " VALIDATE_KEY_ADVICE);
    Text shape = {0};
    for (size_t a = 0; a < array->rank; a++)
        text_append(&shape, "%s%zu", a ? " x " : "", array->lengths[a]);
    error_prefix(error, "%s, read as %s", text_string(&shape), reading->axes);
    text_destroy(&shape);
    return STATUS_BAD_INPUT;
}

static bool order_suits(const Array *array, const char *order, bool parts) {
    if (array->rank > MAX_ARRAY_RANK || letters_in(order) + parts > array->rank ||
        (parts && !has_parts(array)))
        return false;
    for (size_t a = 0; a < array->rank - parts - letters_in(order); a++)
        if (array->lengths[a] != 1) return false;
    return !array->words_known || string_ends_with(order, "L");
}

Status array_reading(const Array *array, const char *axes, bool nonunitary, Reading *reading,
                     Error *error) {
    bool parts = false;
    const char *usual = usual_order(array, &parts);
    if (!usual)
        return error_refuse(error, "the array has %zu axes; a code is %s", array->rank,
                            array->words_last ? "T x M x L" : "L x T x M");
    *reading = make_reading(array, usual, parts);
    if (!axes) return check_limits(array, reading, nonunitary, error);
    parts = string_ends_with(axes, "x2");
    for (size_t i = 0; i < COUNT_OF(ORDERS); i++) {
        if (!order_suits(array, ORDERS[i], parts)) continue;
        const Reading named = make_reading(array, ORDERS[i], parts);
        if (!string_matches(named.axes, axes)) continue;
        *reading = named;
        return check_limits(array, reading, nonunitary, error);
    }
    return error_refuse(error,
                        "@%.20s does not name the %zu axes of the array; give a letter to each, "
                        "as in @%s",
                        axes, array->rank, reading->axes);
}

size_t array_readings(const Array *array, Reading readings[MAX_READINGS]) {
    size_t count = 0;
    for (size_t i = 0; i < 2 * COUNT_OF(ORDERS); i++) {
        const char *order = ORDERS[i % COUNT_OF(ORDERS)], *column = strchr(order, 'M');
        const bool parts = i >= COUNT_OF(ORDERS);
        if (!order_suits(array, order, parts) || letters_in(order) != lettered_axes(array, parts))
            continue;
        const Reading reading = make_reading(array, order, parts);
        Error ignored = {0};
        if (code_check_limits((Dimensions){reading.antennas, reading.rows, reading.size},
                              &ignored) != STATUS_OK ||
            (reading.rows == reading.antennas && column && strchr(column, 'T')))
            continue;
        readings[count++] = reading;
        if (!reading.usual) continue;
        readings[count - 1] = readings[0];
        readings[0] = reading;
    }
    return count;
}

Status array_check(const Array *array, Error *error) {
    Reading readings[MAX_READINGS];
    return array_readings(array, readings) ? STATUS_OK
                                           : array_reading(array, NULL, false, readings, error);
}

void array_word(const Array *array, const Reading *reading, size_t index, Complex *word) {
    for (size_t t = 0; t < reading->rows; t++)
        for (size_t m = 0; m < reading->antennas; m++, word++) {
            const size_t offset =
                index * reading->word_stride + t * reading->row_stride + m * reading->column_stride;
            *word = array->element(array->context, offset);
            if (!reading->imaginary_stride) continue;
            const Complex next = array->element(array->context, offset + reading->imaginary_stride);
            *word = complex_make(creal(*word), creal(next));
        }
}

Code array_gather(const Array *array, const Reading *reading) {
    Code code = code_create(reading->antennas, reading->rows, reading->size);
    for (size_t l = 0; l < code.size; l++) array_word(array, reading, l, code_word(&code, l));
    return code;
}

size_t array_long_axes(const Array *array) {
    size_t count = 0;
    for (size_t a = 0; a < size_min(array->rank, MAX_ARRAY_RANK); a++)
        count += array->lengths[a] > 1;
    return count;
}
