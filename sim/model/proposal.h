/* Draws the word sent and its rival for importance sampling: every ordered pair, in proportion to
 * its bound B of sim/model/pair_bound.h. A trial that scores Z exp(-t D) / (L p) for a D >= 0 then
 * scores at most b, the sum of B over L.
 *
 * A table of all pairs would grow with L^2. This one keeps the totals of at most a few million
 * segments of pairs, and works through the chosen segment again at each draw. */
#pragma once

#include "common/random.h"
#include "sim/model/pair_bound.h"

typedef struct Proposal Proposal;

/* The link must have a bound. Keeps a pointer to the model. Returns NULL if the workers were
 * stopped. */
Proposal *proposal_create(const ObservationModel *model, const Workers *workers);
void proposal_destroy(Proposal *proposal);

/* Bounds every pair at one SNR. Returns false if the workers were stopped. */
bool proposal_tune(Proposal *proposal, double snr_db, const Workers *workers);

/* What the link leaves of the code's symmetry. A cyclic code keeps it on any channel, since its
 * words only shift each row's phase. */
Symmetry proposal_symmetry(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup);

/* About the seconds that this takes on one core, by a fixed formula. */
double proposal_tuning_seconds(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup);

/* log b */
double proposal_log_score_bound(const Proposal *proposal);

/* The pair, the word sent first, and its log B. `workspace` is of the same model. */
Pair proposal_draw(const Proposal *proposal, PairBound *workspace, Random *random,
                   double *log_bound);
