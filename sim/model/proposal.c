#include "sim/model/proposal.h"

#include "codes/measures/pair_table.h"
#include "common/parallel.h"

#include <float.h>
#include <stdlib.h>

/* A segment takes 24 bytes, so the table stays near 50 MB. */
enum {
    MOST_SEGMENTS = 1 << 21,
    LONGEST_SEGMENT = (uint64_t)MAX_WORDS * MAX_WORDS / MOST_SEGMENTS + PAIR_TILE
};

/* Below so many classes of pairs, the bounds take a millisecond without the vector pass. */
enum { FEWEST_FOR_VECTORS = 1 << 15 };

/* Successive classes of pairs with the same first word, starting with the one that follows (first,
 * after). */
typedef struct {
    uint32_t first, after;
    double log_total; /* of B, over their members */
} Segment;

struct Proposal {
    const ObservationModel *model;
    PairTable table;   /* zeroed unless the vector pass is used; a Pair then indexes the table */
    Symmetry symmetry; /* the classes within which B is the same */
    size_t directions; /* 2 if the reversed pairs have segments of their own, after the others */
    size_t length;     /* classes in a segment */
    size_t count;      /* segments in one direction */
    size_t *starts;    /* by first word, its first segment */
    Segment *segments;
    double *cumulative; /* of their totals, over the largest */

    double snr_db, power; /* the first is NAN until it is tuned */
    double log_score_bound;
};

Symmetry proposal_symmetry(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup) {
    return pair_bound_depends_only_on_gaps(dimensions, setup) || setup->cyclic
               ? symmetry
               : (Symmetry){dimensions.size, 1};
}

/* A receiver that knows the gains sees only the difference of the two words. */
static size_t directions_of_bounds(Dimensions dimensions, const LinkSetup *setup) {
    return pair_bound_depends_only_on_gaps(dimensions, setup) ||
                   receiver_get(setup->receiver)->knows_gains
               ? 1
               : 2;
}

static double scalar_seconds(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup) {
    return 1e-9 * pair_bound_cost(dimensions, setup) *
           (double)directions_of_bounds(dimensions, setup) *
           (double)pairs_count(proposal_symmetry(dimensions, symmetry, setup), dimensions.size);
}

static double vector_seconds(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup) {
    return setup_has_closed_form(setup, dimensions) &&
                   pairs_count(symmetry, dimensions.size) >= FEWEST_FOR_VECTORS
               ? 2 * pair_pass_seconds(dimensions)
               : INFINITY;
}

double proposal_tuning_seconds(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup) {
    return fmin(scalar_seconds(dimensions, symmetry, setup),
                vector_seconds(dimensions, symmetry, setup));
}

static void lay_out_segments(Proposal *proposal) {
    const size_t size = proposal->model->code->size,
                 firsts = pairs_first_count(proposal->symmetry, size),
                 step = proposal->table.code ? PAIR_TILE : 1;
    const uint64_t classes = proposal->directions * pairs_count(proposal->symmetry, size);
    const size_t length = proposal->length = (classes / MOST_SEGMENTS / step + 1) * step;
    size_t *starts = proposal->starts = memory_allocate(firsts + 1, sizeof *starts);
    for (size_t first = 0; first < firsts; first++)
        starts[first + 1] =
            starts[first] +
            (pairs_starting_at(proposal->symmetry, size, first) + length - 1) / length;
    proposal->count = starts[firsts];
    proposal->segments = memory_reserve(proposal->directions * proposal->count, sizeof(Segment));
    proposal->cumulative = memory_reserve(proposal->directions * proposal->count, sizeof(double));
    for (size_t first = 0; first < firsts; first++)
        for (size_t i = starts[first]; i < starts[first + 1]; i++) {
            const Pair after =
                pairs_skip(proposal->symmetry, (Pair){first, first}, (i - starts[first]) * length);
            for (size_t direction = 0; direction < proposal->directions; direction++)
                proposal->segments[direction * proposal->count + i] =
                    (Segment){(uint32_t)first, (uint32_t)after.second, 0};
        }
}

Proposal *proposal_create(const ObservationModel *model, const Workers *workers) {
    const Code *code = model->code;
    const Dimensions dimensions = code_dimensions(code);
    const LinkSetup *setup = &model->setup;
    Proposal *proposal = memory_allocate(1, sizeof *proposal);
    *proposal = (Proposal){.model = model,
                           .symmetry = proposal_symmetry(dimensions, code->symmetry, setup),
                           .directions = directions_of_bounds(dimensions, setup),
                           .snr_db = NAN};
    if (vector_seconds(dimensions, code->symmetry, setup) <
        scalar_seconds(dimensions, code->symmetry, setup)) {
        proposal->table = pair_table_create(code, workers);
        proposal->symmetry = (Symmetry){code->size, 1};
    }
    lay_out_segments(proposal);
    if (!workers_stopped(workers)) return proposal;
    proposal_destroy(proposal);
    return NULL;
}

void proposal_destroy(Proposal *proposal) {
    if (!proposal) return;
    pair_table_destroy(&proposal->table);
    free(proposal->starts);
    free(proposal->segments);
    free(proposal->cumulative);
    free(proposal);
}

/* For each class of a segment, B times its members, over exp(log_unit). */
typedef struct {
    size_t count;
    double log_unit, sum;
    _Alignas(64) double weights[LONGEST_SEGMENT];
} SegmentWeights;

static void weigh_by_vectors(const Proposal *proposal, const Segment *segment,
                             SegmentWeights *found) {
    const ObservationModel *model = proposal->model;
    const double r = setup_gap_factor(&model->setup, code_dimensions(model->code), proposal->power);
    found->count = size_min(proposal->length, model->code->size - 1 - segment->after);
    found->log_unit = pair_table_chernoff_bounds(
        &proposal->table, (Pair){segment->first, segment->after + 1}, found->count, r,
        (unsigned)model->antennas.receive, found->weights, &found->sum);
}

static void weigh_one_by_one(const Proposal *proposal, PairBound *bound, const Segment *segment,
                             const Workers *workers, SegmentWeights *found) {
    const size_t size = proposal->model->code->size;
    const bool reversed = segment >= proposal->segments + proposal->count;
    found->count = 0;
    found->log_unit = -DBL_MAX;
    for (Pair pair = {segment->first, segment->after};
         found->count < proposal->length && pairs_next(proposal->symmetry, size, &pair) &&
         !(workers && workers_stopped(workers));) {
        const double log_bound = pair_bound_log(
            bound, proposal->power, reversed ? (Pair){pair.second, pair.first} : pair, workers);
        found->weights[found->count++] = log_bound;
        found->log_unit = fmax(found->log_unit, log_bound);
    }
    found->sum = 0;
    Pair pair = {segment->first, segment->after};
    for (size_t i = 0; i < found->count && pairs_next(proposal->symmetry, size, &pair); i++)
        found->sum += found->weights[i] = (double)pairs_members(proposal->symmetry, size, pair) *
                                          exp(found->weights[i] - found->log_unit);
}

/* Gives the same bits each time. `workers` may be NULL. */
static void weigh(const Proposal *proposal, PairBound *bound, const Segment *segment,
                  const Workers *workers, SegmentWeights *found) {
    if (proposal->table.code)
        weigh_by_vectors(proposal, segment, found);
    else
        weigh_one_by_one(proposal, bound, segment, workers, found);
}

typedef struct {
    const Proposal *proposal;
    const Workers *workers;
    size_t firsts;
} Tuning;

/* A task's first words take each segment of rivals together, while it is in the cache. */
static void sum_segments(void *context, size_t task, size_t thread) {
    (void)thread;
    const Tuning *tuning = context;
    const Proposal *proposal = tuning->proposal;
    if (workers_stopped(tuning->workers)) return;
    const size_t *starts = proposal->starts, begin = task * PAIR_ROWS,
                 end = size_min(begin + PAIR_ROWS, tuning->firsts);
    size_t longest = 0;
    for (size_t first = begin; first < end; first++)
        longest = size_max(longest, starts[first + 1] - starts[first]);
    PairBound *bound = pair_bound_create(proposal->model);
    SegmentWeights found;
    for (size_t k = 0; k < longest && !workers_stopped(tuning->workers); k++)
        for (size_t first = begin; first < end; first++)
            for (size_t i = starts[first] + k, direction = 0;
                 i < starts[first + 1] && direction < proposal->directions; direction++) {
                Segment *segment = &proposal->segments[direction * proposal->count + i];
                weigh(proposal, bound, segment, tuning->workers, &found);
                segment->log_total = found.log_unit + log(found.sum);
            }
    pair_bound_destroy(bound);
}

bool proposal_tune(Proposal *proposal, double snr_db, const Workers *workers) {
    if (proposal->snr_db == snr_db) return true;
    progress_update(workers->progress, NAN, "bounding the pairs for importance sampling");
    const Code *code = proposal->model->code;
    proposal->power = signal_power(code_dimensions(code), snr_db);
    proposal->snr_db = NAN;
    Tuning tuning = {proposal, workers, pairs_first_count(proposal->symmetry, code->size)};
    parallel_for(workers, (tuning.firsts + PAIR_ROWS - 1) / PAIR_ROWS, sum_segments, &tuning);
    if (workers_stopped(workers)) return false;
    const size_t count = proposal->directions * proposal->count;
    double largest = -DBL_MAX, sum = 0;
    for (size_t i = 0; i < count; i++) largest = fmax(largest, proposal->segments[i].log_total);
    for (size_t i = 0; i < count; i++)
        proposal->cumulative[i] = sum += exp(proposal->segments[i].log_total - largest);
    proposal->log_score_bound =
        largest + log(sum * 2 / (double)proposal->directions / (double)code->size);
    proposal->snr_db = snr_db;
    return true;
}

double proposal_log_score_bound(const Proposal *proposal) { return proposal->log_score_bound; }

static const Segment *draw_segment(const Proposal *proposal, Random *random) {
    const size_t count = proposal->directions * proposal->count;
    const double *cumulative = proposal->cumulative,
                 target = fmin(random_uniform(random), 1 - 1e-15) * cumulative[count - 1];
    size_t index = 0;
    for (size_t left = count; left > 1; left -= left / 2)
        index += cumulative[index + left / 2 - 1] <= target ? left / 2 : 0;
    return &proposal->segments[index];
}

/* Returns the class's place in its segment, and the logarithm of B times its members. */
static size_t draw_class(const Proposal *proposal, PairBound *workspace, const Segment *segment,
                         Random *random, double *log_total) {
    *log_total = segment->log_total;
    if (proposal->length == 1) return 0;
    SegmentWeights found;
    found.weights[0] = 0; /* clang-tidy cannot see that no segment is empty */
    weigh(proposal, workspace, segment, NULL, &found);
    size_t drawn = 0;
    double left = random_uniform(random) * found.sum;
    for (size_t i = 0; i < found.count && left >= 0; i++) {
        drawn = found.weights[i] > 0 ? i : drawn;
        left -= found.weights[i];
    }
    *log_total = found.log_unit + log(found.weights[drawn]);
    return drawn;
}

Pair proposal_draw(const Proposal *proposal, PairBound *workspace, Random *random,
                   double *log_bound) {
    const Segment *segment = draw_segment(proposal, random);
    const size_t place = draw_class(proposal, workspace, segment, random, log_bound);
    Pair pair = pairs_skip(proposal->symmetry, (Pair){segment->first, segment->after}, place + 1);
    const size_t members = pairs_members(proposal->symmetry, proposal->model->code->size, pair);
    if (members > 1) {
        pair = pairs_member(proposal->symmetry, pair, random_below(random, members));
        *log_bound -= log((double)members);
    }
    if (proposal->table.code)
        pair = (Pair){proposal->table.words[pair.first], proposal->table.words[pair.second]};
    const bool reversed = proposal->directions == 1
                              ? random_bernoulli(random, 0.5)
                              : segment >= proposal->segments + proposal->count;
    return reversed ? (Pair){pair.second, pair.first} : pair;
}
