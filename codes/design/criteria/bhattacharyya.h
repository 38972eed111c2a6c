/* The Bhattacharyya distance between the blocks that two words give on a link, and its gradient.
 * The matched receiver confuses the two with a mean probability of at most exp(-distance) / 2.
 *
 * With the covariances C and C' of link_model.h, their mean A and the difference v of the two
 * means, the distance is the sum over the receive antennas of
 *
 *     log det A - (log det C + log det C') / 2 + v^* A^-1 v / 4.
 *
 * What depends on one word is found once, as its *moments*: X, the lower triangle of
 * J o (X R X^*), and the sum of log det C at each SNR. Gradients are as in geometry.h, and one in
 * the moments is laid out like them. */
#pragma once

#include "codes/design/criteria/link_model.h"

enum {
    MAX_TRIANGLE_ENTRIES = MAX_BLOCK_LENGTH * (MAX_BLOCK_LENGTH + 1) / 2,
    MAX_MOMENT_ENTRIES =
        MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS + MAX_TRIANGLE_ENTRIES + MAX_DESIGN_SNRS,
};

static inline size_t moments_entries(const LinkModel *model) {
    return model->rows * model->antennas + model->rows * (model->rows + 1) / 2 + model->snr_count;
}

void moments_of_word(const LinkModel *model, const Complex *word, Complex *moments);

/* Adds to the word's gradient what the gradient in its moments implies, and overwrites the latter.
 */
void moments_backpropagate(const LinkModel *model, const Complex *moments, Complex *gradient,
                           Complex *word_gradient);

/* Between the words of these moments, at the model's SNR of index `snr`. */
double bhattacharyya_distance(const LinkModel *model, size_t snr, const Complex *first,
                              const Complex *second);

/* Adds `weight` times that distance's gradients in the two words' moments. */
void bhattacharyya_add_gradients(const LinkModel *model, size_t snr, const Complex *first,
                                 const Complex *second, double weight, Complex *first_gradient,
                                 Complex *second_gradient);

/* The work of one distance at each of the request's SNRs; see codes/design/core/budget.h. */
double bhattacharyya_work(const DesignRequest *request, Dimensions dimensions);
