/* Three of the four predictions for a large code, exactly, from each word's Pareto front of rivals.
 * A rival whose coefficients e_k are all at least another's is the likeliest at no SNR. */
#pragma once

#include "codes/measures/pair_table.h"
#include "codes/measures/prediction.h"

/* Fills in all but the union bounds. Meaningless if the workers were stopped. */
void rivals_predict(const PairTable *table, size_t receive_antennas, const double *factors,
                    size_t count, const Workers *workers, Prediction *predictions);
