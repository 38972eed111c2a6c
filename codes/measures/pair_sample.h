/* A stratified sample of a large code's pairs, for estimating sums at any SNR.
 *
 * Level 0 is the closest pairs, which are all kept. Level k has about 2^(k-1) times as many, of
 * which one in 2^k is kept. A pair's level follows its best rank at five SNRs. Sampling is by
 * diagonals of the PairTable, in which every word takes part equally. */
#pragma once

#include "codes/measures/pair_table.h"
#include "codes/measures/pairwise.h"

enum { MAX_SAMPLE_LEVELS = 24 };

typedef struct {
    PairList *lists; /* a pair's tag is its level */
    size_t list_count;
    double weights[MAX_SAMPLE_LEVELS]; /* the pairs that one of each level stands for */
    double pairs;                      /* unordered, in the code */
    size_t receive_antennas;
    bool unresolved; /* too many pairs are closer than single precision can tell */
} PairSample;

/* Useless, but still to be destroyed, if the workers were stopped. */
PairSample pair_sample_create(const PairTable *table, size_t receive_antennas,
                              const Workers *workers);
void pair_sample_destroy(PairSample *sample);

/* The sum of the error probabilities over unordered pairs, and its standard error, which is
 * infinite if the closest pairs may have been missed. */
double pair_sample_sum(const PairSample *sample, double r, const Workers *workers,
                       double *standard_error);
