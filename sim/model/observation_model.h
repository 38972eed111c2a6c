/* All that is random in one decision, from the channel's description.
 *
 * A decision sees T rows: for a square code, the block before and the block itself. At each receive
 * antenna they depend on `variables` independent CN(0, 1) numbers: first the M coefficients of the
 * gains for each column of the time factor, in the order of channel/doppler.h, and then the T of
 * noise.
 */
#pragma once

#include "channel/antennas.h"
#include "sim/model/setup.h"

typedef struct {
    const Code *code;
    LinkSetup setup;
    const Receiver *receiver;
    Antennas antennas;
    DopplerProcess time; /* over the T rows, with independent coefficients; one coefficient if the
                            gains hold */
    size_t rows, gain_variables, variables;
} Decision;

/* Keeps a pointer to the code. */
Decision decision_create(const Code *code, const LinkSetup *setup);
void decision_destroy(Decision *decision);

/* Whether a decision depends on the block S that the differential chain sent before. It does not if
 * S H has the distribution of H, which holds however the gains move, or if S is diagonal. Nor does
 * it on still gains if each pair's gaps are equal, as in SU(2). */
bool decision_follows_chain(const Code *code, const LinkSetup *setup);

/* Whether a pair's error probability depends only on its gaps, and so not on which word is sent. */
bool decision_sees_only_gaps(Dimensions dimensions, const LinkSetup *setup);

/* About the nanoseconds that lead_find takes, by a fixed formula. */
double decision_lead_cost(Dimensions dimensions, const LinkSetup *setup);

/* `count` matrices of M x M, to be freed. Each is the product of as many random words as precede a
 * place in the frame. Any stretch of them has its places spread evenly.
 * The same arguments give the same blocks. */
Complex *chain_draw_blocks(const Code *code, size_t frame_blocks, size_t count,
                           const Workers *workers);
