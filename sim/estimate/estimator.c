#include "sim/estimate/estimator.h"

#include "common/clock.h"
#include "common/cpu.h"
#include "common/hash.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A chunk is long enough to hide the cost of handing it out. A wave is short enough for progress
 * and saving to be timely, and long enough that ranks spend under 1% synchronising. */
static const double CHUNK_NANOSECONDS = 3e5, WAVE_SECONDS = 0.2;

/* The outer decoder's lanes run empty at the end of a chunk, which costs a third of a batch. */
static const double CODED_CHUNK_NANOSECONDS = 1e7;

/* Work under way may pass max_seconds by this much, so that a tiny cap still gives a rate. */
static const double OVERTIME_SECONDS = 0.1;
static const double PLAIN_ABOVE_BLER = 0.1; /* a BLER at which counting always wins */
enum { PRELIMINARY_BLOCKS = 2048 }; /* about a quarter of what the default precision needs */

/* Errors that the preliminary count expects at counting_threshold, to tell which side it is on. */
static const double PRELIMINARY_ERRORS = 10;

/* What `auto` may spend on one SNR's bounds, on one core, though counting to the cap is quicker. */
static const double MOST_TUNING_SECONDS = 100;

/* Frames with errors that give the rate, and so the time left, to about 25%. */
static const double ERRORS_FOR_TIME_LEFT = 16;

typedef enum {
    STREAM_PLAIN,
    STREAM_IMPORTANCE,
    STREAM_PLAIN_PRELIMINARY,
    STREAM_IMPORTANCE_PRELIMINARY
} StreamUse;

/* By the curve's name and the SNR's value, not their places in the file, so that adding either
 * leaves the other points as they were. */
static StreamKey key_for(const Experiment *experiment, double snr_db, StreamUse use) {
    const StreamKey root = stream_key(experiment->seed);
    const uint64_t nanodecibels = (uint64_t)llround((snr_db - MIN_SNR_DB) * 1e9);
    return stream_key_within(&root,
                             hash_bytes(HASH_START, experiment->name, strlen(experiment->name)),
                             4 * nanodecibels + use);
}

typedef struct {
    Engine *engine;
    const StopRule *rule;
    Wave wave;
    uint64_t batch_blocks;
    double blocks_per_second; /* sizes the waves only; at first a tenth of the formula's speed */
} WaveSchedule;

static WaveSchedule schedule_for(Engine *engine, const Experiment *experiment, const Point *point,
                                 const StopRule *rule, bool preliminary) {
    const bool importance = point->estimator == ESTIMATOR_IMPORTANCE;
    const uint64_t batch_blocks =
        BATCH_LANES * experiment_lane_blocks(experiment, point->estimator);
    const double cost = experiment_block_cost(experiment, point->estimator),
                 chunk = setup_is_coded(&experiment->setup) ? CODED_CHUNK_NANOSECONDS
                                                            : CHUNK_NANOSECONDS;
    const Wave wave = {
        point->snr_db,
        key_for(experiment, point->snr_db,
                (StreamUse)((preliminary ? STREAM_PLAIN_PRELIMINARY : STREAM_PLAIN) + importance)),
        importance,
        importance || experiment->setup.information ||
            !rounding_allows_single(&experiment->rounding, point->snr_db),
        rule->block_limit,
        .steady_batches = (uint64_t)(chunk / (cost * (double)batch_blocks)) + 1};
    return (WaveSchedule){engine, rule, wave, batch_blocks,
                          1e8 / cost * (double)engine_thread_count(engine)};
}

/* Enough chunks to finish, if that takes little time, and the same number for every thread. While
 * few errors make the need a rough guess, a wave grows the point at most about fivefold. */
static size_t wave_size(const WaveSchedule *schedule, const Point *point) {
    const StopRule *rule = schedule->rule;
    const double done = (double)point->complete.blocks;
    const double seconds = rule->max_seconds > 0
                               ? fmin(WAVE_SECONDS, rule->max_seconds - point->seconds)
                               : WAVE_SECONDS;
    double wanted =
        fmin(point_blocks_needed(point, rule) - done, seconds * schedule->blocks_per_second);
    if (!rule->blocks && point->complete.frames_with_errors < 30)
        wanted = fmin(wanted, 4 * done + 512);
    size_t chunks = 0;
    for (uint64_t batch = point->batches; batch * schedule->batch_blocks < rule->block_limit;
         chunks++) {
        if (chunks > 0 && chunks % engine_thread_count(schedule->engine) == 0 &&
            (double)(batch * schedule->batch_blocks) >= done + wanted)
            break;
        batch += chunk_batches(batch, schedule->wave.steady_batches);
    }
    return chunks;
}

/* Chunks count in order, until the stop rule holds. Once one has run out of time, what it and the
 * later ones found goes to the partial tally. */
static Status add_chunks(const WaveSchedule *schedule, const Chunk *chunks, Point *point) {
    bool out_of_time = false;
    for (size_t i = 0; i < schedule->wave.chunks && point->stop == STOP_UNFINISHED; i++) {
        if (chunks[i].end == CHUNK_INTERRUPTED) {
            point->partial = (Tally){0};
            return STATUS_INTERRUPTED;
        }
        out_of_time = out_of_time || chunks[i].end == CHUNK_OUT_OF_TIME;
        const uint64_t batches = chunk_batches(point->batches, schedule->wave.steady_batches);
        const bool complete =
            !out_of_time && chunks[i].tally.blocks == batches * schedule->batch_blocks;
        if (chunks[i].tally.blocks) point_set_score_bound(point, chunks[i].log_score_bound);
        point->batches += complete ? batches : 0;
        tally_add(complete ? &point->complete : &point->partial, &chunks[i].tally);
        if (!out_of_time) point->stop = point_check_stop(point, schedule->rule);
    }
    if (out_of_time) point->stop = STOP_MAX_SECONDS;
    return STATUS_OK;
}

static Status run_wave(WaveSchedule *schedule, Point *point, Error *error) {
    const double cap = schedule->rule->max_seconds;
    schedule->wave.first_batch = point->batches;
    schedule->wave.chunks = wave_size(schedule, point);
    schedule->wave.seconds = cap > 0 ? fmax(0, cap - point->seconds) + OVERTIME_SECONDS : INFINITY;
    Chunk *chunks = memory_allocate(schedule->wave.chunks, sizeof *chunks);
    const double began = clock_seconds(), before = (double)point->complete.blocks;
    Status status = engine_run(schedule->engine, &schedule->wave, chunks, error);
    if (status == STATUS_OK) status = add_chunks(schedule, chunks, point);
    free(chunks);
    const double seconds = clock_seconds() - began;
    schedule->blocks_per_second = ((double)point->complete.blocks - before) / fmax(seconds, 1e-6);
    point->seconds += seconds;
    if (point->stop == STOP_UNFINISHED) point->stop = point_check_stop(point, schedule->rule);
    return status;
}

/* NAN unless it is known to a factor of two. The blocks needed are inversely proportional to the
 * error rate, which few errors only bound, but a cap may settle the time all the same. */
static double seconds_left(const Point *point, const StopRule *rule, double blocks_per_second) {
    const Tally tally = point_tally(point);
    const double blocks = (double)tally.blocks, errors = (double)tally.frames_with_errors,
                 goal = rule->precision > 0 ? pow(Z_95 / rule->precision, 2)
                        : rule->min_errors  ? (double)rule->min_errors
                                            : INFINITY,
                 most = point_blocks_needed(point, rule),
                 least = errors >= ERRORS_FOR_TIME_LEFT
                             ? most
                             : fmin(most, blocks * goal / (2 * (double)tally.block_errors + 3)),
                 cap = rule->max_seconds > 0 ? rule->max_seconds - point->seconds : INFINITY,
                 longest = fmin(cap, (most - blocks) / blocks_per_second);
    return longest <= 2 * (least - blocks) / blocks_per_second ? longest : NAN;
}

/* The first wave may build tables and bounds, so the speed is measured from its end. */
static Status run_to_end(WaveSchedule *schedule, Point *point, const SaveCallback *callback,
                         Error *error) {
    double first_blocks = NAN, first_seconds = NAN;
    while (point->stop == STOP_UNFINISHED) {
        TRY(run_wave(schedule, point, error));
        const Tally tally = point_tally(point);
        if (isnan(first_blocks)) {
            first_blocks = (double)tally.blocks;
            first_seconds = point->seconds;
        }
        const double measured = point->seconds - first_seconds,
                     speed = ((double)tally.blocks - first_blocks) / measured;
        const bool timed =
            callback && measured > 2 * WAVE_SECONDS && point->stop == STOP_UNFINISHED;
        progress_update(engine_progress(schedule->engine),
                        timed ? seconds_left(point, schedule->rule, speed) : NAN,
                        "%s%.3g blocks, %" PRIu64 " errors", callback ? "" : "preliminary run, ",
                        (double)tally.blocks, tally.block_errors);
        if (callback) TRY(callback->save(callback->context, error));
    }
    return STATUS_OK;
}

/* A preliminary run may take a quarter of the point's time, and the point is charged for it. */
static Status run_preliminary(Engine *engine, const Experiment *experiment, uint64_t blocks,
                              Point *preliminary, Point *point, Error *error) {
    const StopRule rule = {
        .max_seconds = experiment->rule.max_seconds / 4, .blocks = blocks, .block_limit = blocks};
    WaveSchedule schedule = schedule_for(engine, experiment, preliminary, &rule, true);
    const Status status = run_to_end(&schedule, preliminary, NULL, error);
    point->seconds += preliminary->seconds;
    return status;
}

static double tuning_nanoseconds(const Experiment *experiment) {
    return 1e9 * proposal_tuning_seconds(experiment->dimensions, experiment->symmetry,
                                         &experiment->setup);
}

bool estimator_has_too_many_pairs(const Experiment *experiment) {
    return tuning_nanoseconds(experiment) >
           fmax(1e9 * MOST_TUNING_SECONDS, (double)experiment->rule.block_limit *
                                               experiment_block_cost(experiment, ESTIMATOR_PLAIN));
}

/* Errors come in bursts. Kish's formula, with (1 - BLER) / 10 as the correlation in a frame. */
static double design_effect(const Experiment *experiment, double bler) {
    return 1 + (double)(experiment->setup.frame_blocks - 1) * (1 - bler) / 10;
}

/* The BLER, over its design effect, above which counting is done before the pairs' bounds are. */
static double counting_threshold(const Experiment *experiment) {
    const double errors = pow(Z_95 / experiment->rule.precision, 2),
                 blocks = fmin((double)experiment->rule.block_limit,
                               tuning_nanoseconds(experiment) /
                                   experiment_block_cost(experiment, ESTIMATOR_PLAIN));
    return fmin(PLAIN_ABOVE_BLER, errors / blocks);
}

/* The work to a precision is the blocks that it needs times the cost of one. Preliminary runs, on
 * streams of their own, measure the first, and a formula gives the second. */
static Status choose_estimator(Engine *engine, const Experiment *experiment, Point *point,
                               Error *error) {
    Point plain = {point->snr_db, ESTIMATOR_PLAIN, .stop = STOP_UNFINISHED},
          sampled = {point->snr_db, ESTIMATOR_IMPORTANCE, .stop = STOP_UNFINISHED};
    const double threshold = counting_threshold(experiment);
    TRY(run_preliminary(engine, experiment,
                        (uint64_t)fmax(PRELIMINARY_BLOCKS, PRELIMINARY_ERRORS / threshold), &plain,
                        point, error));
    const Tally counts = point_tally(&plain);
    const double plain_bler = (double)counts.block_errors / fmax(1, (double)counts.blocks),
                 effect = design_effect(experiment, plain_bler);
    if (counts.blocks > 0 && plain_bler / effect < threshold)
        TRY(run_preliminary(engine, experiment, PRELIMINARY_BLOCKS, &sampled, point, error));
    const bool sampling_wins = point_tally(&sampled).blocks > 0 &&
                               point_variance_over_bler(&sampled, experiment->rule.precision) *
                                       experiment_block_cost(experiment, ESTIMATOR_IMPORTANCE) <
                                   (1 - point_bler(&sampled).value) * effect *
                                       experiment_block_cost(experiment, ESTIMATOR_PLAIN);
    point->estimator = sampling_wins ? ESTIMATOR_IMPORTANCE : ESTIMATOR_PLAIN;
    return STATUS_OK;
}

Status estimator_run(Engine *engine, const Experiment *experiment, Point *point,
                     const SaveCallback *callback, Error *error) {
    if (!pair_bound_exists(&experiment->setup) ||
        (point->estimator == ESTIMATOR_AUTO && estimator_has_too_many_pairs(experiment)))
        point->estimator = ESTIMATOR_PLAIN;
    if (point->estimator == ESTIMATOR_AUTO) TRY(choose_estimator(engine, experiment, point, error));
    WaveSchedule schedule = schedule_for(engine, experiment, point, &experiment->rule, false);
    point->partial = (Tally){0};
    point->errors_propagate = experiment->rule.errors_propagate;
    return run_to_end(&schedule, point, callback, error);
}
