/* One curve at one SNR: what has been found, and when that is enough.
 *
 * A point is a fixed sequence of chunks of batches. They are added up in order, and the stop rule
 * is asked after each, so the outcome does not depend on who ran them or on how many were run
 * ahead. */
#pragma once

#include "codes/measures/prediction.h"
#include "sim/estimate/statistics.h"
#include "sim/link/rounding.h"

/* A variance from fewer frames with errors is itself off by over 20%. */
enum { LEAST_FRAMES_WITH_ERRORS = 50 };

/* An information below this share of log L need not be known more closely than one of this size.
 * One that is exactly 0, as of PSK with no phase reference, would never be precise. */
#define NEGLIGIBLE_INFORMATION 1e-7

typedef enum { ESTIMATOR_AUTO, ESTIMATOR_PLAIN, ESTIMATOR_IMPORTANCE, ESTIMATOR_NONE } Estimator;

const char *estimator_name(size_t index); /* a NameList */

typedef enum {
    STOP_UNFINISHED,
    STOP_PRECISION,
    STOP_MIN_ERRORS,
    STOP_BLOCKS,
    STOP_MAX_BLOCKS,
    STOP_MAX_SECONDS,
    STOP_PREDICTED,
    STOP_SKIPPED,    /* by stop_below or for rounding; earlier counts are kept, but not shown */
    STOP_LOOSE_BOUND /* the score bound keeps the interval wide, even at max_blocks */
} Stop;

const char *stop_name(size_t index); /* a NameList */

typedef struct {
    double snr_db;
    Estimator estimator;    /* ESTIMATOR_AUTO until one is chosen */
    double log_score_bound; /* the bound is the tallies' unit; 0 for plain counts */
    uint64_t batches;       /* in `complete` */
    Tally complete;         /* the chunks that ran in full */
    Tally partial;          /* what a cap cut short; it is run again if the cap moves */
    double seconds;
    Stop stop;
    bool old; /* as release 1 or 2 stored it: see sim/old_points.h */
    bool predicted;
    Prediction prediction;
    bool errors_propagate; /* as in the stop rule; set when it is run or resumed */
} Point;

/* What a curve asks of each of its points. A goal or cap of 0 is none. */
typedef struct {
    double precision, max_seconds;
    uint64_t min_errors, blocks, block_limit;
    unsigned bits;        /* in a word, or an outer code's K; 0 if L is no power of two */
    double entropy;       /* log L, if an information is wanted */
    unsigned information; /* which ones, as in LinkSetup */

    /* A rare burst may then fill a frame while other errors abound, so the intervals allow for
     * frames not seen, as they do for scores. */
    bool errors_propagate;
} StopRule;

Tally point_tally(const Point *point);

/* Makes this score bound the unit of the sums, as when an old point goes on. */
void point_set_score_bound(Point *point, double log_score_bound);

/* These need at least one block. `bits` are those of a word; 0 gives the BLER. */
Estimate point_bler(const Point *point);
Estimate point_ber(const Point *point, unsigned bits);

/* An information over log L, or NAN unless the rule wants it; and half the width of its 95%
 * interval. */
double point_information(const Point *point, const StopRule *rule, InformationKind kind);
double point_information_margin(const Point *point, const StopRule *rule, InformationKind kind);

/* That share, with an interval that also holds where few frames were counted. */
Estimate point_information_interval(const Point *point, const StopRule *rule, InformationKind kind);

/* The BLER's interval if a frame that was not drawn could be wrong throughout. */
Estimate point_bler_with_bursts(const Point *point);

/* One block's variance over the BLER, which is 1 - BLER for independent counts. A relative
 * precision needs this times (1.96 / precision)^2 / BLER blocks. It is defined even if the point
 * has had no errors. */
double point_variance_over_bler(const Point *point, double precision);

/* Half the 95% interval of the rate's logarithm; of the BLER if `bits` is 0. */
double point_log_margin(const Point *point, unsigned bits);

/* Why the point should stop now, or STOP_UNFINISHED. */
Stop point_check_stop(const Point *point, const StopRule *rule);

/* Sets a stored point's stop by the present rule. Its partial tally is dropped unless the cap that
 * cut it still holds. */
void point_resume(Point *point, const StopRule *rule);

/* A guess at the blocks that the point will have in the end. */
double point_blocks_needed(const Point *point, const StopRule *rule);

/* All that the points of one curve share, as the estimators see it. */
typedef struct {
    const char *name; /* with the seed, it picks the random streams */
    const char *id;   /* for messages */
    uint64_t seed;
    Dimensions dimensions;
    Symmetry symmetry;   /* once there is a code */
    double rate;         /* information bits per channel use */
    double uncoded_rate; /* the same, as if there were no outer code */
    LinkSetup setup;
    StopRule rule;
    Rounding rounding; /* once there is a code to simulate */
} Experiment;

/* The blocks that one lane of a batch counts. A trial of importance sampling is one block, whatever
 * the frame, and so is an outer code's codeword. */
static inline size_t experiment_lane_blocks(const Experiment *experiment, Estimator estimator) {
    return estimator == ESTIMATOR_IMPORTANCE || setup_is_coded(&experiment->setup)
               ? 1
               : experiment->setup.frame_blocks;
}

/* As point_information, in bits per channel use. */
static inline double experiment_information(const Experiment *experiment, const Point *point,
                                            InformationKind kind) {
    return experiment->uncoded_rate * point_information(point, &experiment->rule, kind);
}

/* As link_block_cost. */
static inline double experiment_block_cost(const Experiment *experiment, Estimator estimator) {
    return link_block_cost(experiment->dimensions, &experiment->setup,
                           estimator == ESTIMATOR_IMPORTANCE);
}
