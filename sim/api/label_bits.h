/* Labels as arrays of bits, one to a byte and the highest first. Each digit has the fewest bits
 * that hold all its values. */
#pragma once

#include "codes/code.h"

size_t label_bit_count(const Code *code);

/* Reads `count` labels into code_digits digits each. Refuses a byte that is no bit, and bits that
 * are no label, which can be only if L is no power of two. */
Status label_bits_read(const Code *code, size_t count, const uint8_t *bits, uint32_t *digits,
                       Error *error);

void label_bits_write(const Code *code, size_t count, const uint32_t *digits, uint8_t *bits);
