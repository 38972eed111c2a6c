/* Decision-feedback differential detection (Schober and Lampe). Block t is decided against
 *
 *     the sum over 0 < k < W of p_k S_(t-1) S_(t-k)^* Y_(t-k),
 *
 * where p is the predictor, Y are the received blocks, and S are the blocks that the decisions so
 * far would have sent. The genie feeds back the words sent instead. Keeping each S^* Y, a noisy
 * estimate of the gains, makes the matrix products the same for any window. */
#pragma once

#include "decoder/detector_kernel.h"

typedef struct {
    Transmitter encoder; /* turns the words fed back into S */
    Decoder *decoder;
    Predictors predictors;
    const Batch *signal; /* S_(t-1) */
    size_t taken;        /* data blocks of this frame: t - 1 */
    Batch estimates;     /* a ring: S_i^* Y_i is matrix number i modulo W */
    Batch adjoint, older, prediction;
} Feedback;

static inline void *feedback_create(const DetectorSetup *setup) {
    const Codebook *book = setup->decoder->table->book;
    const size_t rows = book->rows, columns = setup->receive_antennas;
    Feedback *feedback = memory_allocate(1, sizeof *feedback);
    feedback->decoder = setup->decoder;
    feedback->predictors.window = setup->window;
    feedback->encoder = transmitter_create(book, NULL);
    feedback->estimates = batch_create(setup->window.blocks * rows, columns, false);
    feedback->adjoint = codebook_batch(book);
    feedback->older = batch_create(rows, columns, false);
    feedback->prediction = batch_create(rows, columns, false);
    return feedback;
}

static inline void feedback_destroy(void *state) {
    Feedback *feedback = state;
    transmitter_destroy(&feedback->encoder);
    free(feedback->estimates.entries);
    free(feedback->adjoint.entries);
    free(feedback->older.entries);
    free(feedback->prediction.entries);
    free(feedback);
}

static inline void feedback_begin(void *state, double rho) {
    Feedback *feedback = state;
    predictors_tune(&feedback->predictors, rho);
    feedback->signal = transmitter_begin(&feedback->encoder);
    feedback->taken = 0;
}

static inline Batch feedback_estimate(const Feedback *feedback, size_t block) {
    const size_t rows = feedback->older.rows;
    return batch_rows(&feedback->estimates, block % feedback->predictors.window.blocks * rows,
                      rows);
}

/* Stores S^* Y for the block before the one to be decided. */
static inline void feedback_remember(Feedback *feedback, const Batch *reference) {
    const Batch *signal = feedback->signal, estimate = feedback_estimate(feedback, feedback->taken);
    Batch adjoint = feedback->adjoint;
    adjoint.diagonal = signal->diagonal;
    for (size_t i = 0; i < batch_entries(signal); i++) {
        const Entry *mirrored =
            &signal->entries[signal->diagonal ? i
                                              : i % signal->rows * signal->rows + i / signal->rows];
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            adjoint.entries[i].re.vector[v] = mirrored->re.vector[v];
            adjoint.entries[i].im.vector[v] = -mirrored->im.vector[v];
        }
    }
    batch_multiply(&adjoint, reference, &estimate);
}

/* The sum of `count` matrices of the result's shape, each times its real weight. */
static inline void batch_combine(const Entry *const *terms, const Real *weights, size_t count,
                                 const Batch *result) {
    for (size_t i = 0; i < batch_entries(result); i++)
        for (size_t first = 0; first < BATCH_VECTORS; first += GROUP) {
            Vector re[GROUP] = {{0}}, im[GROUP] = {{0}};
            for (size_t k = 0; k < count; k++) {
                EACH_VECTOR {
                    re[v] += weights[k] * terms[k][i].re.vector[first + v];
                    im[v] += weights[k] * terms[k][i].im.vector[first + v];
                }
            }
            EACH_VECTOR {
                result->entries[i].re.vector[first + v] = re[v];
                result->entries[i].im.vector[first + v] = im[v];
            }
        }
}

/* The prediction's size does not change the decision. It is scaled so that from one block it is
 * that block, or its negative, exactly. */
static inline void feedback_predict(Feedback *feedback, const Batch *reference) {
    const size_t order = size_min(feedback->taken + 1, feedback->predictors.window.blocks - 1);
    const double *exact = feedback->predictors.of_order[order].weights;
    double largest = DBL_MIN;
    for (size_t k = 1; k <= order; k++)
        if (fabs(exact[k]) > largest) largest = fabs(exact[k]);
    const Entry *terms[MAX_WINDOW] = {reference->entries};
    Real weights[MAX_WINDOW] = {0};
    for (size_t k = 0; k < order; k++) {
        weights[k] = (Real)(exact[k + 1] / largest);
        if (k > 0) terms[k] = feedback_estimate(feedback, feedback->taken - k).entries;
    }
    const Batch *prediction = &feedback->prediction;
    batch_combine(terms, weights, 1, prediction);
    if (order == 1) return;
    batch_combine(terms + 1, weights + 1, order - 1, &feedback->older);
    for (size_t i = 0; i < prediction->rows; i++)
        batch_multiply_row(feedback->signal, i, &feedback->older, ADD,
                           prediction->entries + i * prediction->columns);
}

/* `fed_back` may be `decided`. */
static inline size_t feedback_decide(Feedback *feedback, const Arrival *arrival,
                                     const Workers *workers, UintLanes *decided,
                                     const UintLanes *fed_back) {
    feedback_remember(feedback, arrival->reference);
    feedback_predict(feedback, arrival->reference);
    decoder_observe(feedback->decoder, arrival->received, &feedback->prediction);
    decoder_decide(feedback->decoder, workers, decided);
    feedback->signal = transmitter_send(&feedback->encoder, fed_back);
    feedback->taken++;
    return 1;
}

static inline size_t feedback_take(void *state, const Arrival *arrival, const Workers *workers,
                                   UintLanes *decided) {
    return feedback_decide(state, arrival, workers, decided, decided);
}

static inline size_t genie_feedback_take(void *state, const Arrival *arrival,
                                         const Workers *workers, UintLanes *decided) {
    return feedback_decide(state, arrival, workers, decided, arrival->sent);
}

static const Detector FEEDBACK_DETECTOR = {
    .create = feedback_create,
    .destroy = feedback_destroy,
    .begin = feedback_begin,
    .take = feedback_take,
};

static const Detector GENIE_FEEDBACK_DETECTOR = {
    .create = feedback_create,
    .destroy = feedback_destroy,
    .begin = feedback_begin,
    .take = genie_feedback_take,
};
