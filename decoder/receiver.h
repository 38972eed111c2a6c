/* The description of a receiver: what it observes, and each word's metric as a quadratic form of
 * that. It decides on the word of the largest metric. */
#pragma once

#include "channel/antennas.h"
#include "codes/code.h"
#include "common/bounds.h"
#include "common/text.h"

/* The ways in which the decoder computes a metric. */
typedef enum {
    /* Re tr(W^* A B^*): one real dot product with the word W. Noncoherent for a square code, with A
       and B the received block and the one before; coherent, with B the previous block sent times
       the gains. */
    METRIC_CROSS,
    /* ||Phi^* R||^2, as the dot product of Phi Phi^* with R R^*: T^2 numbers. */
    METRIC_GRAM,
    /* The same from Phi^* R, in 4 T M N operations: cheaper when T is much larger than M N. */
    METRIC_DIRECT,
    /* -sum_t |y_t - w_t G_t|^2. Coherent, when the words arrive with different energies: the
     * gains G_t change from row to row, or the words are not unitary. */
    METRIC_NEAREST,
    /* Any MetricForm, as the dot product of decoder/form_kernel.h. Its table changes with the SNR.
     */
    METRIC_FORM,
} MetricKind;

static inline bool metric_is_dot(MetricKind kind) {
    return kind != METRIC_DIRECT && kind != METRIC_NEAREST;
}

/* The multiply-adds that one word costs, if it is not diagonal, and its form is the same at all
 * antennas and has no linear term. */
size_t metric_cost(MetricKind kind, Dimensions dimensions, size_t receive_antennas);

/* The longest chain of additions in one metric, which sets its rounding error. */
size_t metric_sum_length(MetricKind kind, Dimensions dimensions, size_t receive_antennas);

/* A word's metric is the sum, over the receive antennas, of sign ||filter y - shift d||^2 +
 * constant. There y is the antenna's column of the observation, and d its mean gains. The
 * observation is T x N: for a square code, two successive received blocks. */
typedef struct {
    size_t rows; /* of the filter: at most T. This and the sign are the same in all forms. */
    double sign, constant;
    Complex filter[MAX_MATRIX_ENTRIES]; /* rows x T */
    /* rows x M. It is taken for 0, and need not be set, unless receiver_has_linear_term. */
    Complex shift[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
} MetricForm;

/* Row `row` of shift d, at one receive antenna. */
static inline Complex form_shift_at(const MetricForm *form, const Antennas *antennas, size_t row,
                                    size_t antenna) {
    Complex sum = 0;
    for (size_t m = 0; m < antennas->transmit; m++)
        sum += form->shift[row * antennas->transmit + m] *
               antennas->mean[m * antennas->receive + antenna];
    return sum;
}

/* The terms of METRIC_FORM's dot product, for each group of antennas that share a form. */
static inline size_t form_group_length(Dimensions dimensions, bool linear) {
    const size_t rows = dimensions_block_length(dimensions);
    return rows * rows + (linear ? 2 * rows * dimensions.antennas : 0) + 1;
}

/* What a form may depend on, besides the word. */
typedef struct {
    double power; /* a = rho T / M: a word is sent as sqrt(a) times its signal matrix */

    /* Only for a receiver that knows_statistics: */
    const Fading *fading;
    const Antennas *antennas;
    const DopplerProcess *doppler; /* doppler_factor of the T rows */
    size_t antenna;                /* the first of the group that the form is for */
} FormContext;

/* The rows of decoder/detectors/table_kernel.h. */
typedef enum {
    DETECTOR_MEMORYLESS,
    DETECTOR_FEEDBACK,
    DETECTOR_GENIE_FEEDBACK,
    DETECTOR_MULTIPLE_SYMBOL,
    DETECTOR_GREEDY,
    DETECTOR_REFINED,
    DETECTOR_QAM_ROWS,
} DetectorKind;

typedef struct {
    const char *name;

    /* How it turns received blocks into decisions. Any but the default needs `counts_only`. */
    DetectorKind detector;
    bool has_window; /* its detector has memory, of as many blocks as the key `window` says */
    bool propagates_errors; /* in a window past 2, a wrong decision misleads later ones */
    bool searches_tree;     /* the time of a decision has no useful bound */

    /* The formulas that it decodes with no list, a bit for each FormulaKind, and the detector that
     * does so. If that is `detector` too, it decodes no other code. */
    unsigned formulas;
    DetectorKind formula_detector;

    /* If set, it observes the gains too, and a word's metric is minus the squared distance from the
     * noiseless received block for that word. It then has no `form`. */
    bool knows_gains;

    /* If set, its form reads the channel's mean and covariance, has a shift, and may differ between
     * groups of receive antennas. */
    bool knows_statistics;

    /* Fills in one word's form. */
    void (*form)(const Code *code, size_t word, const FormContext *context, MetricForm *form);

    /* Optional: a faster MetricKind with the same decisions. Without it, METRIC_FORM is used. */
    MetricKind (*fast_metric)(Dimensions dimensions, size_t receive_antennas);

    /* Optional: in independent Rayleigh block fading, the r that gives a pair's error probability
     * from its gaps, as in codes/measures/pairwise.h; or 0 if the gaps do not settle it. */
    double (*gap_factor)(Dimensions dimensions, double power);

    /* Optional: refuses a code or modulation that it cannot decode. `code` is NULL if it is still
     * to be designed. */
    Status (*check)(Dimensions dimensions, const Code *code, bool differential, Error *error);

    /* Optional: refuses a channel that it cannot decode in frames of so many data blocks. */
    Status (*check_channel)(const Fading *fading, size_t frame_blocks, Error *error);

    /* Whether `form` is the log-likelihood: of the context's channel if it `knows_statistics`, and
     * otherwise of independent Rayleigh block fading. */
    bool is_likelihood;

    /* Set if it has neither predictions nor importance sampling, which both assume that the form
     * alone decides each block. */
    bool counts_only;
} Receiver;

const Receiver *receiver_get(size_t index);
const char *receiver_name(size_t index); /* a NameList */

/* Whether it decodes even a listed code through the formula. */
static inline bool receiver_needs_formula(const Receiver *receiver) {
    return receiver->formulas && receiver->detector == receiver->formula_detector;
}

/* Appends the names of those that decode this formula with no list, as "greedy or refined". */
void receivers_join_for_formula(FormulaKind kind, Text *names);

/* The receiver that does the work of number `index` on this channel. Every likelihood receiver is
 * the noncoherent one in independent Rayleigh block fading, and has its closed forms there. */
unsigned receiver_on_channel(unsigned index, const Fading *fading);

static inline bool receiver_has_linear_term(const Receiver *receiver, const Fading *fading) {
    return receiver->knows_statistics && fading->direct > 0;
}

/* Whether it may tell a word X from X U, for a unitary U. */
static inline bool receiver_sees_rotations(const Receiver *receiver, const Fading *fading) {
    return receiver->knows_gains ||
           (receiver->knows_statistics && (fading->direct > 0 || fading->transmit_correlation > 0));
}

/* How the decoder computes this receiver's metric. */
MetricKind receiver_metric(const Receiver *receiver, Dimensions dimensions, size_t receive_antennas,
                           bool time_varying);
