#include "codes/files/array.h"

#include "codes/files/validate.h"
#include "common/c_locale.h"
#include "common/memory.h"
#include "common/text.h"

#include <string.h>

static const char *const ORDERS[] = {"L",     "LxT",   "TxL",   "LxTxM", "TxMxL",
                                     "LxMxT", "MxTxL", "TxLxM", "MxLxT"};

static bool has_real_imaginary_axis(const Array *array) {
    return array->real && !array->words_known && array->rank >= 2 &&
           array->rank <= MAX_ARRAY_RANK && array->lengths[array->rank - 1] == 2;
}

/* How many axes need a letter: all but a real/imaginary axis, and leading ones of length 1 while
 * there are more than three. */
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
static const char *default_order(const Array *array, bool *parts) {
    *parts = lettered_axes(array, false) > 3 && has_real_imaginary_axis(array);
    switch (lettered_axes(array, *parts)) {
    case 1: return "L";
    case 2: return array->words_last ? "TxL" : "LxT";
    case 3: return array->words_last ? "TxMxL" : "LxTxM";
    default: return NULL;
    }
}

/* The letters of `order` go to the last axes. */
static ArrayLayout make_layout(const Array *array, const char *order, bool parts) {
    bool default_parts = false;
    const char *is_default = default_order(array, &default_parts);
    ArrayLayout layout = {.size = 1, .rows = 1, .antennas = 1};
    layout.is_default = is_default && strcmp(order, is_default) == 0 && parts == default_parts;
    c_snprintf(layout.axes, sizeof layout.axes, "%.5s%s", order, parts ? "x2" : "");
    if (parts) layout.imaginary_stride = stride_of(array, array->rank - 1);
    for (size_t i = 0; i < letters_in(order); i++) {
        const size_t axis = array->rank - parts - letters_in(order) + i;
        const size_t length = array->lengths[axis], stride = stride_of(array, axis);
        switch (order[2 * i]) {
        case 'L': layout.size = length, layout.word_stride = stride; break;
        case 'T': layout.rows = length, layout.row_stride = stride; break;
        default: layout.antennas = length, layout.column_stride = stride;
        }
    }
    return layout;
}

static Status check_limits(const Array *array, const ArrayLayout *layout, bool nonunitary,
                           Error *error) {
    Dimensions dimensions = {layout->antennas, layout->rows, layout->size, nonunitary};
    if (code_check_limits(dimensions, error) == STATUS_OK) return STATUS_OK;
    dimensions.nonunitary = true;
    if (code_check_limits(dimensions, &(Error){0}) == STATUS_OK)
        error_append(error, "; " VALIDATE_KEY_ADVICE);
    Text shape = {0};
    for (size_t a = 0; a < array->rank; a++)
        text_append(&shape, "%s%zu", a ? " x " : "", array->lengths[a]);
    error_prefix(error, "%s, read as %s", text_string(&shape), layout->axes);
    text_destroy(&shape);
    return STATUS_BAD_INPUT;
}

static bool order_suits(const Array *array, const char *order, bool parts) {
    if (array->rank > MAX_ARRAY_RANK || letters_in(order) + parts > array->rank ||
        (parts && !has_real_imaginary_axis(array)))
        return false;
    for (size_t a = 0; a < array->rank - parts - letters_in(order); a++)
        if (array->lengths[a] != 1) return false;
    return !array->words_known || string_ends_with(order, "L");
}

Status array_layout(const Array *array, const char *axes, bool nonunitary, ArrayLayout *layout,
                    Error *error) {
    bool parts = false;
    const char *is_default = default_order(array, &parts);
    if (!is_default)
        return error_refuse(error, "the array has %zu axes; a code is %s", array->rank,
                            array->words_last ? "T x M x L" : "L x T x M");
    *layout = make_layout(array, is_default, parts);
    if (!axes) return check_limits(array, layout, nonunitary, error);
    parts = string_ends_with(axes, "x2");
    for (size_t i = 0; i < COUNT_OF(ORDERS); i++) {
        if (!order_suits(array, ORDERS[i], parts)) continue;
        const ArrayLayout named = make_layout(array, ORDERS[i], parts);
        if (!string_matches(named.axes, axes)) continue;
        *layout = named;
        return check_limits(array, layout, nonunitary, error);
    }
    return error_refuse(error,
                        "@%.20s does not name the %zu axes of the array; give a letter to each, "
                        "as in @%s",
                        axes, array->rank, layout->axes);
}

size_t array_layouts(const Array *array, ArrayLayout layouts[MAX_LAYOUTS]) {
    size_t count = 0;
    for (size_t i = 0; i < 2 * COUNT_OF(ORDERS); i++) {
        const char *order = ORDERS[i % COUNT_OF(ORDERS)], *column = strchr(order, 'M');
        const bool parts = i >= COUNT_OF(ORDERS);
        if (!order_suits(array, order, parts) || letters_in(order) != lettered_axes(array, parts))
            continue;
        const ArrayLayout layout = make_layout(array, order, parts);
        Error ignored = {0};
        if (code_check_limits((Dimensions){layout.antennas, layout.rows, layout.size}, &ignored) !=
                STATUS_OK ||
            (layout.rows == layout.antennas && column && strchr(column, 'T')))
            continue;
        layouts[count++] = layout;
        if (!layout.is_default) continue;
        layouts[count - 1] = layouts[0];
        layouts[0] = layout;
    }
    return count;
}

Status array_check(const Array *array, Error *error) {
    ArrayLayout layouts[MAX_LAYOUTS];
    return array_layouts(array, layouts) ? STATUS_OK
                                         : array_layout(array, NULL, false, layouts, error);
}

void array_word(const Array *array, const ArrayLayout *layout, size_t index, Complex *word) {
    for (size_t t = 0; t < layout->rows; t++)
        for (size_t m = 0; m < layout->antennas; m++, word++) {
            const size_t offset =
                index * layout->word_stride + t * layout->row_stride + m * layout->column_stride;
            *word = array->element(array->context, offset);
            if (!layout->imaginary_stride) continue;
            const Complex next = array->element(array->context, offset + layout->imaginary_stride);
            *word = complex_make(creal(*word), creal(next));
        }
}

Code array_gather(const Array *array, const ArrayLayout *layout) {
    Code code = code_create(layout->antennas, layout->rows, layout->size);
    for (size_t l = 0; l < code.size; l++) array_word(array, layout, l, code_word(&code, l));
    return code;
}

size_t array_long_axes(const Array *array) {
    size_t count = 0;
    for (size_t a = 0; a < size_min(array->rank, MAX_ARRAY_RANK); a++)
        count += array->lengths[a] > 1;
    return count;
}
