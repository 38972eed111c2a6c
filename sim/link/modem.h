/* The link's two ends, on a caller's own blocks. They work in double precision. */
#pragma once

#include "common/cpu.h"
#include "common/workers.h"
#include "sim/model/setup.h"

typedef struct ModemCache ModemCache;

/* A block is T rows. A differential frame is a reference block and `frame_blocks` more, of M rows
 * each. Rows have M columns as sent, and N as received. */
typedef struct {
    const Code *code;
    LinkSetup setup;
    KernelKind kernel;
    double snr_db;
    size_t count;        /* of labels */
    size_t frame_blocks; /* divides `count`; 0 for block modulation */
    const Workers *workers;
    ModemCache *cache; /* the code's */
} Modem;

/* Each label has code_digits digits. Only a listed code's are checked. */
Status modem_modulate(const Modem *modem, const uint32_t *labels, Complex *sent, Error *error);

/* Gives the likeliest labels, unless `labels` is NULL, and then the log-likelihood ratios of their
 * bits. Refuses values that are not finite, or whose products would leave the range of a double. */
Status modem_receive(const Modem *modem, const Complex *received, uint32_t *labels, double *ratios,
                     Error *error);

/* The rest is for the kernel. */

/* The first of the T rows that carry label number `index`. */
static inline size_t modem_first_row(const Modem *modem, size_t index) {
    return modem->frame_blocks ? (index + index / modem->frame_blocks) * modem->code->antennas
                               : index * code_block_length(modem->code);
}

/* Modulation if `sent` is set, and else reception. */
typedef struct {
    const Modem *modem;
    const uint32_t *labels;
    Complex *sent;
    const Complex *received;
    uint32_t *decided;
    double *ratios;
    /* N x N, or NULL: turns the caller's receive antennas into those of channel/antennas.h. */
    const double *rotation;
} ModemJob;

/* A block's absolute real and imaginary parts add up to 0, or to a sum in this range. */
#define MODEM_SMALLEST 1e-100
#define MODEM_LARGEST 1e100

static inline bool modem_block_fits(const Complex *block, size_t entries) {
    double size = 0;
    for (size_t i = 0; i < entries; i++) size += fabs(creal(block[i])) + fabs(cimag(block[i]));
    return size == 0 || (size >= MODEM_SMALLEST && size <= MODEM_LARGEST);
}
