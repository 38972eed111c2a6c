#include "sim/api/label_bits.h"

#include <inttypes.h>

static size_t digit_width(const Code *code, size_t digit) {
    return (size_t)(64 - __builtin_clzll(code_radix(code, digit) - 1));
}

size_t label_bit_count(const Code *code) {
    size_t count = 0;
    for (size_t d = 0; d < code_digits(code); d++) count += digit_width(code, d);
    return count;
}

Status label_bits_read(const Code *code, size_t count, const uint8_t *bits, uint32_t *digits,
                       Error *error) {
    for (size_t i = 0; i < count; i++)
        for (size_t d = 0; d < code_digits(code); d++) {
            const size_t width = digit_width(code, d);
            uint32_t value = 0;
            for (size_t k = 0; k < width; k++, bits++) {
                if (*bits > 1)
                    return error_refuse(
                        error, "label %zu (counting from 0) has a bit of %d, and bits are 0 or 1",
                        i, *bits);
                value = 2 * value + *bits;
            }
            if (value >= code_radix(code, d))
                return error_refuse(error,
                                    "the first %zu bits of label %zu (counting from 0) are %" PRIu32
                                    ", and the code has only 0 to %zu there",
                                    width, i, value, code_radix(code, d) - 1);
            *digits++ = value;
        }
    return STATUS_OK;
}

void label_bits_write(const Code *code, size_t count, const uint32_t *digits, uint8_t *bits) {
    for (size_t i = 0; i < count; i++)
        for (size_t d = 0; d < code_digits(code); d++, digits++)
            for (size_t k = digit_width(code, d); k-- > 0;) *bits++ = *digits >> k & 1;
}
