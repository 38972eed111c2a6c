/* A square pair's Chernoff bound over every previous block S, for constant gains.
 *
 * Given the gains H, the mean of exp(t D) over the noise is c exp(-tr(H^* S^* G S H)), where the
 * eigenvalues of G rise with the pair's gaps. Its mean over H has a determinant from the scattered
 * part and an exponent from the direct path. Each is largest when S turns the channel's strongest
 * direction onto the least gap, the second onto the second, and so on (Fiedler's and von Neumann's
 * inequalities). With only transmit correlation or only a direct path, some S attains the bound. */
#pragma once

#include "channel/antennas.h"

typedef struct WorstRotation WorstRotation;

WorstRotation *worst_rotation_create(const Antennas *antennas, const Fading *fading);
void worst_rotation_destroy(WorstRotation *worst);

/* The bound's logarithm. `gaps` are the pair's M, in any order, and `power` is signal_power. The
 * receiver is the coherent one or else the noncoherent one. */
double worst_rotation_log_bound(const WorstRotation *worst, const double *gaps, double power,
                                bool coherent);

/* The eigenvalues of the transmit correlation, the largest first. */
const double *worst_rotation_transmit_powers(const WorstRotation *worst);
