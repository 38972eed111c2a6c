#include "sim/model/worst_rotation.h"

#include "common/hermitian.h"
#include "common/memory.h"

#include <gsl/gsl_sort.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Receive antennas of the same receive_amplitudes. The arrays run over the transmit correlation's
 * eigenvectors, the strongest first. */
typedef struct {
    double count;
    double scattered[MAX_TRANSMIT_ANTENNAS]; /* the power at each antenna */
    double direct[MAX_TRANSMIT_ANTENNAS];    /* the power at all of them together */
} AntennaGroup;

struct WorstRotation {
    size_t order, receive_antennas, group_count;
    double transmit_powers[MAX_TRANSMIT_ANTENNAS];
    double direct_powers[MAX_TRANSMIT_ANTENNAS]; /* eigenvalues of mean mean^*, largest first */
    AntennaGroup groups[];                       /* the strongest first */
};

/* The eigenvalues of a a^*, the largest first, with their eigenvectors as rows. One that is only
 * rounding becomes 0. */
static void decompose(size_t order, size_t columns, const Complex *a, double *values,
                      Complex *vectors) {
    Complex gram[MAX_GRAM_ENTRIES] = {0}, unsorted[MAX_GRAM_ENTRIES];
    double found[MAX_TRANSMIT_ANTENNAS];
    size_t descending[MAX_TRANSMIT_ANTENNAS];
    for (size_t i = 0; i < order * order; i++)
        for (size_t k = 0; k < columns; k++)
            gram[i] += a[i / order * columns + k] * conj(a[i % order * columns + k]);
    hermitian_eigen(order, gram, found, unsorted);
    gsl_sort_largest_index(descending, order, found, 1, order);
    for (size_t i = 0; i < order; i++) {
        values[i] = found[descending[i]] > 1e-14 * found[descending[0]] ? found[descending[i]] : 0;
        memcpy(vectors + i * order, unsorted + descending[i] * order, order * sizeof *vectors);
    }
}

WorstRotation *worst_rotation_create(const Antennas *antennas, const Fading *fading) {
    const size_t order = antennas->transmit, receive = antennas->receive;
    WorstRotation *worst = memory_allocate(1, sizeof *worst + receive * sizeof(AntennaGroup));
    worst->order = order;
    worst->receive_antennas = receive;
    Complex root[MAX_GRAM_ENTRIES], directions[MAX_GRAM_ENTRIES];
    decompose(order, receive, antennas->mean, worst->direct_powers, directions);
    for (size_t i = 0; i < order * order; i++) root[i] = antennas->transmit_factor[i];
    decompose(order, order, root, worst->transmit_powers, directions);
    for (size_t n = 0; n < receive; n++) {
        worst->group_count +=
            n == 0 || antennas->receive_amplitudes[n] != antennas->receive_amplitudes[n - 1];
        AntennaGroup *group = &worst->groups[worst->group_count - 1];
        group->count++;
        for (size_t k = 0; k < order; k++) {
            Complex along = 0;
            for (size_t m = 0; m < order; m++)
                along += conj(directions[k * order + m]) * antennas->mean[m * receive + n];
            group->direct[k] += complex_power(along);
            group->scattered[k] = pow(fading->scattered * antennas->receive_amplitudes[n], 2) *
                                  worst->transmit_powers[k];
        }
    }
    return worst;
}

void worst_rotation_destroy(WorstRotation *worst) { free(worst); }

const double *worst_rotation_transmit_powers(const WorstRotation *worst) {
    return worst->transmit_powers;
}

/* `weights` are the eigenvalues of G, the least first. The direct path's exponent has two lower
 * bounds: with all scattering taken as the strongest, and with all weights taken as the least. */
static double log_mean_over_gains(const WorstRotation *worst, const double *weights) {
    double log_determinant = 0, by_strongest = 0, by_least = 0;
    for (const AntennaGroup *group = worst->groups; group < worst->groups + worst->group_count;
         group++) {
        double determinant = 1;
        for (size_t m = 0; m < worst->order; m++) {
            determinant *= 1 + group->scattered[m] * weights[m];
            by_least += group->direct[m] * weights[0] / (1 + group->scattered[m] * weights[0]);
        }
        log_determinant += group->count * log(determinant);
    }
    for (size_t m = 0; m < worst->order; m++)
        by_strongest +=
            worst->direct_powers[m] * weights[m] / (1 + worst->groups->scattered[0] * weights[m]);
    return -log_determinant - fmax(by_strongest, by_least);
}

/* At the tilt t on the metric ||Phi^* R||^2. */
static double log_noncoherent(const WorstRotation *worst, const double *gaps, double power,
                              double t) {
    double weights[MAX_TRANSMIT_ANTENNAS] = {0}, noise = 1;
    for (size_t m = 0; m < worst->order; m++) {
        noise *= 1 - t * t * gaps[m];
        weights[m] = power * t * (1 - t) * gaps[m] / (1 - t * t * gaps[m]);
    }
    return log_mean_over_gains(worst, weights) - (double)worst->receive_antennas * log(noise);
}

/* Every t in (0, 1) gives a bound, so a golden-section search need not find the very best. */
static double least_noncoherent(const WorstRotation *worst, const double *gaps, double power) {
    enum { STEPS = 12 };
    const double golden = (3 - sqrt(5)) / 2;
    double near_end = 0, far_end = 1, best = golden,
           least = log_noncoherent(worst, gaps, power, best);
    for (int step = 0; step < STEPS; step++) {
        const double t = best + golden * (far_end - best),
                     value = log_noncoherent(worst, gaps, power, t);
        if (value < least) {
            near_end = best;
            best = t;
            least = value;
        } else {
            far_end = near_end;
            near_end = t;
        }
    }
    return fmin(0, least);
}

double worst_rotation_log_bound(const WorstRotation *worst, const double *gaps, double power,
                                bool coherent) {
    double sorted[MAX_TRANSMIT_ANTENNAS] = {0};
    memcpy(sorted, gaps, worst->order * sizeof *gaps);
    gsl_sort(sorted, 1, worst->order);
    if (!coherent) return least_noncoherent(worst, sorted, power);
    for (size_t m = 0; m < worst->order; m++) sorted[m] *= power / 2;
    return log_mean_over_gains(worst, sorted);
}
