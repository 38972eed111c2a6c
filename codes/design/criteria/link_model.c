#include "codes/design/criteria/link_model.h"

#include "channel/antennas.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

/* Antennas that are neighbours in the order of s_n. */
typedef struct {
    size_t end;
    double weight, scattered; /* the total weight, and the weighted mean of s_n */
} Run;

/* Ward's criterion, in the logarithm of s_n. A power below the floor is none at any SNR. */
static double merging_cost(const Run *a, const Run *b) {
    const double FLOOR = 1e-16, ratio = log((a->scattered + FLOOR) / (b->scattered + FLOOR));
    return ratio == 0 || a->weight + b->weight == 0
               ? 0
               : a->weight * b->weight / (a->weight + b->weight) * ratio * ratio;
}

/* Merges runs while that is free, or they are more than `most`. Returns how many are left. */
static size_t merge_runs(Run *runs, size_t count, size_t most) {
    for (; count > 1; count--) {
        size_t best = 0;
        double least = INFINITY;
        for (size_t i = 0; i + 1 < count && least > 0; i++) {
            const double cost = merging_cost(&runs[i], &runs[i + 1]);
            if (cost < least) least = cost, best = i;
        }
        if (least > 0 && count <= most) break;
        Run *a = &runs[best], *b = a + 1;
        a->weight += b->weight;
        if (b->weight > 0) a->scattered += (b->scattered - a->scattered) * b->weight / a->weight;
        a->end = b->end;
        memmove(b, b + 1, (count - best - 2) * sizeof *b);
    }
    return count;
}

static void add_direct_path(const Antennas *antennas, size_t n, AntennaGroup *group) {
    const size_t order = antennas->transmit;
    const Complex *column = antennas->mean + n;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j < order; j++) {
            group->direct[i * order + j] +=
                column[i * antennas->receive] * conj(column[j * antennas->receive]);
            group->has_direct |= group->direct[i * order + j] != 0;
        }
}

static double direct_power(const Antennas *antennas, size_t n) {
    double power = 0;
    for (size_t m = 0; m < antennas->transmit; m++)
        power += complex_power(antennas->mean[m * antennas->receive + n]);
    return power;
}

typedef enum { PART_SCATTERED = 1, PART_DIRECT = 2 } Parts;

/* Adds up to `most` groups, which carry these parts of every antenna. */
static void add_groups(const Antennas *antennas, const Fading *fading, unsigned parts, size_t most,
                       LinkModel *model) {
    Run *runs = memory_allocate(antennas->receive, sizeof *runs);
    for (size_t n = 0; n < antennas->receive; n++)
        runs[n] = (Run){n + 1, parts & PART_SCATTERED ? 1 : direct_power(antennas, n),
                        pow(fading->scattered * antennas->receive_amplitudes[n], 2)};
    const size_t count = merge_runs(runs, antennas->receive, most);
    for (size_t i = 0, n = 0; i < count; i++) {
        AntennaGroup *group = &model->groups[model->group_count++];
        group->count = parts & PART_SCATTERED ? runs[i].weight : 0;
        group->scattered = runs[i].scattered;
        for (; parts & PART_DIRECT && n < runs[i].end; n++) add_direct_path(antennas, n, group);
    }
    free(runs);
}

/* Merged antennas need one mean of s_n for the covariance, and another for the direct path. */
static void group_antennas(const Antennas *antennas, const Fading *fading, LinkModel *model) {
    if (fading->direct == 0 || fading->receive_correlation == 0 ||
        antennas->receive <= MAX_ANTENNA_GROUPS) {
        add_groups(antennas, fading, PART_SCATTERED | PART_DIRECT, MAX_ANTENNA_GROUPS, model);
        return;
    }
    add_groups(antennas, fading, PART_SCATTERED, MAX_ANTENNA_GROUPS / 2, model);
    add_groups(antennas, fading, PART_DIRECT, MAX_ANTENNA_GROUPS / 2, model);
}

LinkModel *link_model_create(const DesignRequest *request, Dimensions dimensions) {
    const size_t order = dimensions.antennas, rows = dimensions_block_length(dimensions);
    const Fading fading = fading_describe(&request->channel, order, request->receive_antennas);
    LinkModel *model = memory_allocate(1, sizeof *model);
    model->antennas = order;
    model->rows = rows;
    model->square = dimensions_square(dimensions);
    model->snr_count = request->design_snr_count;
    for (size_t i = 0; i < model->snr_count; i++)
        model->powers[i] = pow(10, request->design_snr_db[i] / 10) * (double)rows / (double)order;
    const DopplerSpectrum *spectrum = channel_model_get(fading.model)->spectrum;
    for (size_t lag = 0; lag < rows; lag++)
        model->time_correlation[lag] =
            fading_is_time_varying(&fading)
                ? spectrum->autocorrelation(2 * M_PI * fading.doppler * (double)lag)
                : 1;
    Antennas antennas = antennas_create(&fading, order, request->receive_antennas);
    const double *factor = antennas.transmit_factor;
    for (size_t i = 0; i < order * order; i++)
        for (size_t k = 0; k < order; k++)
            model->transmit_correlation[i] +=
                factor[i / order * order + k] * factor[i % order * order + k];
    group_antennas(&antennas, &fading, model);
    antennas_destroy(&antennas);
    return model;
}

size_t link_model_most_groups(const DesignRequest *request) {
    const Fading fading = fading_describe(&request->channel, 1, request->receive_antennas);
    return size_min(MAX_ANTENNA_GROUPS, antennas_most_groups(&fading, request->receive_antennas));
}
