#include "codes/measures/all_pairs.h"

#include "codes/measures/distance.h"
#include "codes/measures/pairwise.h"
#include "common/parallel.h"

#include <math.h>
#include <stdlib.h>

/* A pass finds each pair's gaps once for this many SNRs, and keeps a number for each word, SNR and
 * thread. Chosen to cover a usual sweep in one pass; no result depends on it. */
enum { SNRS_PER_PASS = 32 };

/* What one thread has seen at one SNR. */
typedef struct {
    double chernoff;   /* the largest */
    double *likeliest; /* for each word, the largest P(l, l') */
    double floor;      /* no entry of `likeliest` is below this */
    size_t updates;    /* since the floor was found */
} Extremes;

/* What one thread works with. */
typedef struct {
    double *likeliest; /* by SNR and word */
    Extremes seen[SNRS_PER_PASS];
} Scratch;

typedef struct {
    const Code *code;
    const Workers *workers;
    size_t receive_antennas, count;
    double r[SNRS_PER_PASS];
    double *row_sums;  /* by SNR and first word; added up in order, whoever computed them */
    Scratch **scratch; /* by thread; NULL until the thread takes a row */
} Pass;

static double larger(double a, double b) { return a > b ? a : b; }

/* The floor spares nearly every class of a structured code the visit to its members. */
static void raise_members(const Code *code, Pair pair, size_t members, double probability,
                          Extremes *seen) {
    for (size_t k = 0; k < members; k++) {
        const Pair member = pairs_member(code->symmetry, pair, k);
        seen->likeliest[member.first] = larger(seen->likeliest[member.first], probability);
        seen->likeliest[member.second] = larger(seen->likeliest[member.second], probability);
    }
    seen->updates += members;
    if (seen->updates < code->size) return;
    seen->updates = 0;
    seen->floor = INFINITY;
    for (size_t l = 0; l < code->size; l++)
        if (seen->likeliest[l] < seen->floor) seen->floor = seen->likeliest[l];
}

static void add_batch(const Pass *pass, const GapBatch *batch, const Pair *pairs, Extremes *seen) {
    const Code *code = pass->code;
    size_t members[PAIRWISE_BATCH];
    for (size_t i = 0; i < batch->count; i++)
        members[i] = pairs_members(code->symmetry, code->size, pairs[i]);
    for (size_t s = 0; s < pass->count; s++) {
        double chernoff[PAIRWISE_BATCH], exact[PAIRWISE_BATCH], sum = 0;
        pairwise_probabilities(batch, PAIRWISE_GAPS, pass->receive_antennas, pass->r[s], chernoff,
                               exact);
        for (size_t i = 0; i < batch->count; i++) {
            sum += (double)members[i] * exact[i];
            if (chernoff[i] > seen[s].chernoff) seen[s].chernoff = chernoff[i];
            if (exact[i] > seen[s].floor)
                raise_members(code, pairs[i], members[i], exact[i], &seen[s]);
        }
        pass->row_sums[s * code->size + pairs[0].first] += sum;
    }
}

static Scratch *find_scratch(const Pass *pass, size_t thread) {
    if (pass->scratch[thread]) return pass->scratch[thread];
    const size_t size = pass->code->size;
    Scratch *scratch = pass->scratch[thread] = memory_allocate(1, sizeof *scratch);
    scratch->likeliest = memory_allocate(pass->count * size, sizeof *scratch->likeliest);
    for (size_t s = 0; s < pass->count; s++)
        scratch->seen[s].likeliest = scratch->likeliest + s * size;
    return scratch;
}

static void add_row(void *context, size_t first, size_t thread) {
    const Pass *pass = context;
    const Code *code = pass->code;
    Scratch *scratch = find_scratch(pass, thread);
    GapBatch batch;
    batch.antennas = code->antennas;
    Pair pairs[PAIRWISE_BATCH], pair = {first, first};
    for (bool more = true; more && !workers_stopped(pass->workers);) {
        batch.count = 0;
        while (batch.count < PAIRWISE_BATCH &&
               (more = pairs_next(code->symmetry, code->size, &pair))) {
            double gaps[MAX_TRANSMIT_ANTENNAS];
            distance_gaps(code, pair, gaps);
            for (size_t m = 0; m < code->antennas; m++) batch.gaps[m][batch.count] = gaps[m];
            pairs[batch.count++] = pair;
        }
        if (batch.count > 0) add_batch(pass, &batch, pairs, scratch->seen);
    }
}

static Prediction summarize(const Pass *pass, size_t s) {
    const size_t size = pass->code->size, threads = (size_t)pass->workers->threads;
    Prediction p = {0};
    for (size_t t = 0; t < threads; t++)
        if (pass->scratch[t])
            p.diversity_function = larger(p.diversity_function, pass->scratch[t]->seen[s].chernoff);
    for (size_t l = 0; l < size; l++) {
        double likeliest = 0;
        for (size_t t = 0; t < threads; t++)
            if (pass->scratch[t])
                likeliest = larger(likeliest, pass->scratch[t]->seen[s].likeliest[l]);
        p.exact_diversity_function = larger(p.exact_diversity_function, likeliest);
        p.lower_bound += likeliest / (double)size;
        p.union_bound += 2 * pass->row_sums[s * size + l] / (double)size;
    }
    return p;
}

static void release_pass(void *context) {
    Pass *pass = context;
    for (int t = 0; t < pass->workers->threads; t++) {
        if (!pass->scratch[t]) continue;
        free(pass->scratch[t]->likeliest);
        free(pass->scratch[t]);
    }
    free(pass->scratch);
    free(pass->row_sums);
}

static void run_pass(Pass *pass, Prediction *predictions) {
    const Code *code = pass->code;
    pass->scratch = memory_allocate((size_t)pass->workers->threads, sizeof(Scratch *));
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, release_pass, pass);
    pass->row_sums = memory_allocate(pass->count * code->size, sizeof *pass->row_sums);
    parallel_for(pass->workers, pairs_firsts(code->symmetry, code->size), add_row, pass);
    for (size_t s = 0; s < pass->count; s++) predictions[s] = summarize(pass, s);
    memory_pop_cleanup(&cleanup);
    release_pass(pass);
}

void all_pairs_predict(const Code *code, size_t receive_antennas, const double *factors,
                       size_t count, const Workers *workers, Prediction *predictions) {
    for (size_t done = 0; done < count && !workers_stopped(workers); done += SNRS_PER_PASS) {
        Pass pass = {code, workers, receive_antennas, size_min(SNRS_PER_PASS, count - done)};
        for (size_t s = 0; s < pass.count; s++) pass.r[s] = factors[done + s];
        run_pass(&pass, predictions + done);
    }
}

double all_pairs_seconds(Dimensions dimensions, Symmetry symmetry, size_t count) {
    const double antennas = (double)dimensions.antennas,
                 passes = ceil((double)count / SNRS_PER_PASS);
    const double gram =
        dimensions.rows <= 2 ? 8 : 3 * (double)dimensions.rows * antennas * antennas;
    const double eigenvalues = dimensions.antennas > 2 ? 100 * antennas * antennas : 0;
    const double each = gram + passes * (gram + eigenvalues) + 6 * antennas * (double)count;
    return 1e-9 * each * (double)pairs_count(symmetry, dimensions.size);
}
