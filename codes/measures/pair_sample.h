/* A weighted sample of a large code's pairs, which serves for sums at every SNR.
 *
 * The closest pairs are all kept, the next as many one in two, the next twice as many one in four,
 * and so on, where a pair ranks by its best place at five SNRs. The choice is made by diagonals of
 * the table, in which every word takes part equally. */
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
    bool unranked; /* too many pairs are closer than single precision can tell */
} PairSample;

/* Useless, but still to be destroyed, if the workers were stopped. */
PairSample pair_sample_create(const PairTable *table, size_t receive_antennas,
                              const Workers *workers);
void pair_sample_destroy(PairSample *sample);

/* The sum of the error probabilities over unordered pairs, and its standard error, which is
 * infinite if the closest pairs may have been missed. */
double pair_sample_sum(const PairSample *sample, double r, const Workers *workers,
                       double *standard_error);
