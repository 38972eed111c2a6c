/* What the receiver observes for one decision, as a linear function of independent CN(0, 1)
 * variables.
 *
 * It observes T rows: for a square code, the previous received block and then the present one. Each
 * receive antenna has `variables` of its own. The first `gain_variables` make its gains, M for each
 * coefficient of the Doppler process, in the order of channel/doppler.h. The last T are its noise.
 */
#pragma once

#include "channel/antennas.h"
#include "sim/model/setup.h"

typedef struct {
    const Code *code;
    LinkSetup setup;
    const Receiver *receiver;
    Antennas antennas;
    DopplerProcess doppler; /* over the T rows; it has one coefficient if the gains are constant */
    size_t rows, gain_variables, variables;
} ObservationModel;

/* Keeps a pointer to the code. */
ObservationModel observation_model_create(const Code *code, const LinkSetup *setup);
void observation_model_destroy(ObservationModel *model);

/* Whether a differential decision's error probability depends on the previous block S. It does not
 * if S H is distributed as H, or S is diagonal, or the gains are constant and each pair's gaps are
 * equal, as in SU(2). */
bool depends_on_previous_block(const Code *code, const LinkSetup *setup);

/* Whether a pair's error probability depends only on its gaps, and so not on which word is sent. */
bool depends_only_on_gaps(Dimensions dimensions, const LinkSetup *setup);

/* Draws `count` previous blocks, each M x M, to be freed. Each is the product of as many random
 * words as precede one position in the frame, and any run of them has its positions spread evenly.
 * The same arguments give the same blocks. */
Complex *previous_blocks_draw(const Code *code, size_t frame_blocks, size_t count,
                              const Workers *workers);
