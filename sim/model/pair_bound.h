/* A proven bound B on a pair's Chernoff bound Z, whatever the previous block is. Importance
 * sampling draws pairs in proportion to B, so that no score exceeds the sum of B over L. */
#pragma once

#include "codes/measures/pairs.h"
#include "sim/model/observation_model.h"
#include "sim/model/quadratic.h"

/* A workspace. Each thread needs its own. */
typedef struct PairBound PairBound;

/* Whether any bound below 1 is known for this link. */
bool pair_bound_exists(const LinkSetup *setup);

/* Whether B depends only on the pair's gaps, and so not on which word is sent. */
bool pair_bound_depends_only_on_gaps(Dimensions dimensions, const LinkSetup *setup);

/* About the nanoseconds that pair_bound_log takes, by a fixed formula. */
double pair_bound_cost(Dimensions dimensions, const LinkSetup *setup);

/* The link must have a bound. Keeps a pointer to the model. */
PairBound *pair_bound_create(const ObservationModel *model);
void pair_bound_destroy(PairBound *bound);

/* log B, with the pair's first word sent. `power` is signal_power. Meaningless if the
 * workers, which may be NULL, were stopped. */
double pair_bound_log(PairBound *bound, double power, Pair pair, const Workers *workers);

/* The tilt at which a trial's Z is within B. That is the best one, but for the mutual information,
 * whose scores are bounded only at 1/2. */
double pair_bound_tilt(const LinkSetup *setup, const Quadratic *quadratic);
