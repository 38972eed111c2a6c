/* The link that criterion `link` designs for, in the terms that a word's likelihood needs.
 *
 * Given the signal matrix X, the receive antennas of channel/antennas.h are independent. Antenna n
 * sees T Gaussian rows of mean sqrt(a) X d_n and covariance I + a s_n J o (X R X^*). Here a is the
 * signal's power, d_n the direct path, s_n the scattered power, J the gains' correlation over the
 * rows, o the entrywise product and R the transmit correlation. The matched receiver reads the same
 * antennas and spectrum, but builds a square root of that covariance, which has no simple gradient.
 */
#pragma once

#include "codes/design/core/request.h"
#include "common/bounds.h"

/* Correlated antennas each have their own s_n. Past this many, neighbours share their mean. */
enum { MAX_ANTENNA_GROUPS = 32 };

/* Receive antennas of one s_n. */
typedef struct {
    double count;
    double scattered; /* s_n */
    bool has_direct;
    Complex direct[MAX_GRAM_ENTRIES]; /* M x M: the sum of d_n d_n^* */
} AntennaGroup;

typedef struct {
    size_t antennas, rows;                          /* M, T */
    bool square;                                    /* a word Psi is sent as [I; Psi] / sqrt(2) */
    double time_correlation[MAX_BLOCK_LENGTH];      /* J, by lag */
    Complex transmit_correlation[MAX_GRAM_ENTRIES]; /* R */
    size_t group_count, snr_count;
    AntennaGroup groups[MAX_ANTENNA_GROUPS];
    double powers[MAX_DESIGN_SNRS]; /* a, at each SNR */
} LinkModel;

/* For words of these dimensions on the request's channel, at its N and SNRs. To be freed. */
LinkModel *link_model_create(const DesignRequest *request, Dimensions dimensions);

/* At most how many groups that model has. It takes no time, where the model may take seconds. */
size_t link_model_most_groups(const DesignRequest *request);
