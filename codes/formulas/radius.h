/* The maps by which Cube-Split and Grass-Lattice rescale a Gaussian vector z to a vector w of the
 * unit ball, in the same direction. */
#pragma once

#include "common/function_table.h"

/* |z|^2 has the gamma distribution of shape `dimension`, and |w|^2 is the same quantile of the beta
 * distribution with the parameters `dimension` and `columns`, which is 1 or 2. */
typedef struct {
    size_t dimension, columns;
} RadiusLaw;

/* 1 - |w|^2 for |z|^2 = `power`, to full relative precision; or 0 if it is below 1e-20. */
double radius_complement(RadiusLaw law, double power);

typedef struct {
    FunctionTable forward; /* |w| / |z|, at 1 + |z|^2 */
    FunctionTable inverse; /* |z| / |w|, at 1 / (1 - |w|^2) */
} RadiusMap;

/* Each serves |z|^2 up to `most_power`, and every w. Cube-Split has |w|^2 = tanh(|z|^2 / 4). */
RadiusMap radius_map_of_law(RadiusLaw law, double most_power);
RadiusMap radius_map_of_cube_split(double most_power);

/* A zeroed map may be destroyed. */
void radius_map_destroy(RadiusMap *map);
