/* One code block of 5G's LDPC code, 3GPP TS 38.212: redundancy version 0, and no CRC. */
#pragma once

#include "outer/outer_code.h"

enum { NR_MAX_INFORMATION_BITS = 8448 };

typedef struct {
    unsigned graph; /* 1 or 2 */
    size_t size;    /* Z; 0 if the graph cannot hold K bits */
    size_t set;     /* of lifting sizes, from 0 */
} NrLifting;

/* What the standard chooses for K information bits and E bits sent. */
NrLifting nr_lifting(size_t information_bits, size_t sent_bits);

/* The columns are the K information bits, and then the parity bits. Left out are the filler bits,
 * which are known zeros, and each check whose own parity bit is not sent, which tells nothing. The
 * bits sent are in the standard's order. Refuses E < K, and a K that the graph cannot hold. */
Status nr_ldpc_create(size_t information_bits, size_t sent_bits, OuterCode *code, Error *error);
