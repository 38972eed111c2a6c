/* Exact predictions, from every symmetry class of pairs in double precision. Memory grows with L.
 */
#pragma once

#include "codes/measures/prediction.h"

/* As prediction_at_factors. The results are meaningless if the workers were stopped. */
void all_pairs_predict(const Code *code, size_t receive_antennas, const double *factors,
                       size_t count, const Workers *workers, Prediction *predictions);

/* About the seconds that this takes on one core. */
double all_pairs_seconds(Dimensions dimensions, Symmetry symmetry, size_t count);
