/* Counts and sums over some simulated blocks. Frames are independent; the blocks and bits in one
 * are not, so sums and squares are taken frame by frame. A trial of importance sampling is a frame
 * of one block, and its sums are of scores, in units of the score bound. With an outer code, a
 * codeword is a frame of one block. */
#pragma once

#include <stdint.h>

typedef struct {
    double sum, squares;
} Moments;

/* Each is log L less a mean entropy, given the block: of the word, or of each bit, added up. A set
 * of them has a bit for each. */
typedef enum { INFORMATION_MUTUAL, INFORMATION_BIT, INFORMATION_KINDS } InformationKind;

static inline const char *information_name(InformationKind kind) {
    return kind == INFORMATION_BIT ? "bit" : "mutual";
}

typedef struct {
    uint64_t blocks, frames;
    uint64_t block_errors, bit_errors, frames_with_errors;
    Moments of_blocks, of_bits;            /* the wrong ones */
    Moments of_entropy[INFORMATION_KINDS]; /* in nats */
    uint64_t
        ml_errors; /* block errors that the detector has shown the full search would make too */
} Tally;

static inline void moments_add(Moments *moments, Moments more) {
    moments->sum += more.sum;
    moments->squares += more.squares;
}

static inline void moments_count(Moments *moments, double value) {
    moments_add(moments, (Moments){value, value * value});
}

static inline void tally_add(Tally *tally, const Tally *more) {
    tally->blocks += more->blocks;
    tally->frames += more->frames;
    tally->block_errors += more->block_errors;
    tally->bit_errors += more->bit_errors;
    tally->frames_with_errors += more->frames_with_errors;
    tally->ml_errors += more->ml_errors;
    moments_add(&tally->of_blocks, more->of_blocks);
    moments_add(&tally->of_bits, more->of_bits);
    for (int kind = 0; kind < INFORMATION_KINDS; kind++)
        moments_add(&tally->of_entropy[kind], more->of_entropy[kind]);
}

/* A frame of one block, with so many wrong `bits`. If it has any, it scores `weight`. */
static inline void tally_add_trial(Tally *tally, double weight, unsigned bits) {
    tally->blocks++;
    tally->frames++;
    if (!bits) return;
    tally->block_errors++;
    tally->frames_with_errors++;
    tally->bit_errors += bits;
    moments_count(&tally->of_blocks, weight);
    moments_count(&tally->of_bits, weight * bits);
}
