/* The likeliest words between the received blocks Y_0 ... Y_n of one window, by sphere decoding
 * (Pauli and Lampe). With S_0 = I and S_t = Psi_t S_(t-1), they minimise the sum over t of
 *
 *     ||Y_t - Psi_t R_t||^2 / v_t,    R_t = S_(t-1) (the sum over k of p_k S_(t-k)^* Y_(t-k)),
 *
 * where p is the predictor of order t and v_t its error variance. Term t depends only on the first
 * t words and is never negative. So a depth-first search, which tries each node's words from the
 * best down and turns back at the cost of the best whole sequence so far, is exact.
 *
 * Windows differ a thousandfold in their work, so each is searched alone, with words in the lanes.
 */
#pragma once

#include "codes/transmitter_kernel.h"
#include "decoder/predictor.h"

/* The state of the search at one depth t, given the words before. */
typedef struct {
    Vector *metrics; /* Re tr(Psi^* Y_t R_t^*) by label; -infinity once that word was tried */
    double base;     /* the sum of terms up to t, for a metric of 0 */
    double slope;    /* what a unit of metric takes from that: 2 / v_t */
    Complex *signal, *estimate; /* S_t, M x M, and S_t^* Y_t, M x N, for the word being tried */
} TreeLevel;

typedef struct {
    const Codebook *book;
    size_t receive_antennas;
    size_t vectors;              /* that hold a number for each word: whole groups */
    Vector *words;               /* [group][entry of the codebook][GROUP] */
    Complex *blocks;             /* Y_0 ... Y_n, each M x N; the caller fills them in */
    Complex *gains, *prediction; /* M x N: the sum in R_t, and R_t */
    TreeLevel levels[MAX_WINDOW];
    uint32_t path[MAX_WINDOW];     /* [t - 1]: the label being tried at depth t */
    size_t stop_poll_nodes, nodes; /* between checks for a stop, and since the last */
} TreeSearch;

/* For windows of up to `window` blocks. Keeps a pointer to the codebook, of a square code. */
static inline TreeSearch tree_search_create(const Codebook *book, size_t receive_antennas,
                                            size_t window) {
    enum { GROUP_WORDS = GROUP * VECTOR_LANES };
    enum { STOP_POLL_WORK = 1 << 20 }; /* multiply-adds: at most about a millisecond */
    const size_t order = book->antennas, entries = order * receive_antennas,
                 groups = (book->size + GROUP_WORDS - 1) / GROUP_WORDS,
                 node_work =
                     groups * GROUP_WORDS * book->stride + entries * (12 * order + 2 * window);
    TreeSearch search = {book, receive_antennas, groups * GROUP,
                         .stop_poll_nodes = 1 + STOP_POLL_WORK / node_work};
    search.words = memory_allocate(search.vectors * book->stride, sizeof(Vector));
    for (size_t l = 0; l < book->size; l++)
        for (size_t k = 0; k < book->stride; k++)
            search.words[(l / GROUP_WORDS * book->stride + k) * GROUP + l / VECTOR_LANES % GROUP]
                        [l % VECTOR_LANES] = book->table[l * book->stride + k];
    search.blocks = memory_allocate(window * entries, sizeof(Complex));
    search.gains = memory_allocate(entries, sizeof(Complex));
    search.prediction = memory_allocate(entries, sizeof(Complex));
    for (size_t t = 0; t < window; t++) {
        search.levels[t].metrics = memory_reserve(search.vectors, sizeof(Vector));
        search.levels[t].signal = memory_allocate(order * order, sizeof(Complex));
        search.levels[t].estimate = memory_allocate(entries, sizeof(Complex));
    }
    matrix_identity(order, order, search.levels[0].signal);
    return search;
}

static inline void tree_search_destroy(TreeSearch *search) {
    free(search->words);
    free(search->blocks);
    free(search->gains);
    free(search->prediction);
    for (size_t t = 0; t < MAX_WINDOW; t++) {
        free(search->levels[t].metrics);
        free(search->levels[t].signal);
        free(search->levels[t].estimate);
    }
}

/* Runs over the columns j in which row i of a word, and so of any S, may be nonzero. */
#define EACH_COLUMN(j, i)                                                                          \
    for (size_t j = diagonal ? (i) : 0; (j) < (diagonal ? (i) + 1 : order); (j)++)

/* Takes the word of this label at depth t. `order` is M, passed so that it can be a constant. */
ALWAYS_INLINE void tree_step(TreeSearch *search, size_t order, size_t t, uint32_t label) {
    const bool diagonal = search->book->diagonal;
    const size_t columns = search->receive_antennas;
    const Real *word = search->book->table + label * search->book->stride;
    const Complex *previous = search->levels[t - 1].signal,
                  *block = search->blocks + t * order * columns;
    Complex *restrict signal = search->levels[t].signal, *restrict estimate =
                                                             search->levels[t].estimate;
    for (size_t i = 0; i < order; i++) EACH_COLUMN(j, i) {
            Complex sum = 0;
            EACH_COLUMN(k, i) {
                const Real *entry = word + 2 * (diagonal ? i : i * order + k);
                sum += complex_make(entry[0], entry[1]) * previous[k * order + j];
            }
            signal[i * order + j] = sum;
        }
    for (size_t i = 0; i < order; i++)
        for (size_t n = 0; n < columns; n++) {
            Complex sum = 0;
            EACH_COLUMN(k, i) sum += conj(signal[k * order + i]) * block[k * columns + n];
            estimate[i * columns + n] = sum;
        }
}

/* Finds R_t, and writes Y_t R_t^* as the codebook lays out a word. Returns ||Y_t||^2 + ||R_t||^2.
 */
ALWAYS_INLINE double tree_observe(TreeSearch *search, size_t order, size_t t, const double *weights,
                                  Real *features) {
    const bool diagonal = search->book->diagonal;
    const size_t columns = search->receive_antennas, entries = order * columns;
    const Complex *signal = search->levels[t - 1].signal, *block = search->blocks + t * entries;
    Complex *restrict gains = search->gains, *restrict prediction = search->prediction;
    for (size_t i = 0; i < entries; i++) {
        Complex sum = 0;
        for (size_t k = 1; k <= t; k++) sum += weights[k] * search->levels[t - k].estimate[i];
        gains[i] = sum;
    }
    double energy = 0;
    for (size_t i = 0; i < order; i++)
        for (size_t n = 0; n < columns; n++) {
            Complex sum = 0;
            EACH_COLUMN(k, i) sum += signal[i * order + k] * gains[k * columns + n];
            prediction[i * columns + n] = sum;
            energy += complex_power(sum) + complex_power(block[i * columns + n]);
        }
    for (size_t i = 0; i < order; i++) EACH_COLUMN(j, i) {
            Complex sum = 0;
            for (size_t n = 0; n < columns; n++)
                sum += block[i * columns + n] * conj(prediction[j * columns + n]);
            *features++ = (Real)creal(sum);
            *features++ = (Real)cimag(sum);
        }
    return energy;
}

#undef EACH_COLUMN

/* Scores every word at depth t, after words whose terms add up to `cost`. */
ALWAYS_INLINE void tree_expand(TreeSearch *search, size_t order, size_t t,
                               const Predictor *predictor, double cost) {
    Real features[2 * MAX_GRAM_ENTRIES];
    TreeLevel *level = &search->levels[t];
    level->slope = 2 / predictor->error_variance;
    level->base =
        cost + level->slope / 2 * tree_observe(search, order, t, predictor->weights, features);
    const size_t length = search->book->stride, vectors = search->vectors;
    const Vector *words = search->words;
    Vector *metrics = level->metrics;
    for (size_t first = 0; first < vectors; first += GROUP) {
        Vector sums[GROUP] = {{0}};
        for (size_t k = 0; k < length; k++, words += GROUP) {
            EACH_VECTOR sums[v] = vector_multiply_add(words[v], vector_of(features[k]), sums[v]);
        }
        EACH_VECTOR metrics[first + v] = sums[v];
    }
    for (size_t l = search->book->size; l < vectors * VECTOR_LANES; l++)
        ((Real *)metrics)[l] = -INFINITY;
}

/* Takes the best word not yet tried at a level, and gives the sum of terms up to it. Returns false
 * if that would not be below `radius`. Ties go to the lowest label. */
static inline bool tree_next_word(TreeLevel *level, size_t vectors, double radius, uint32_t *label,
                                  double *cost) {
    Vector tops[GROUP];
    EACH_VECTOR tops[v] = level->metrics[v];
    for (size_t first = GROUP; first < vectors; first += GROUP) {
        EACH_VECTOR tops[v] = vector_max(tops[v], level->metrics[first + v]);
    }
    EACH_VECTOR tops[0] = vector_max(tops[0], tops[v]);
    const Real top = vector_largest(tops[0]);
    *cost = level->base - level->slope * top;
    if (!(*cost < radius)) return false;
    size_t v = 0;
    while (!vector_equal_bits(level->metrics[v], vector_of(top))) v++;
    const unsigned lane =
        (unsigned)__builtin_ctz(vector_equal_bits(level->metrics[v], vector_of(top)));
    level->metrics[v][lane] = -INFINITY;
    *label = (uint32_t)(v * VECTOR_LANES + lane);
    return true;
}

NEVER_INLINE void tree_descend(TreeSearch *search, size_t t, const Predictor *predictor,
                               double cost) {
    WITH_SMALL_CONSTANT(order, search->book->antennas, {
        if (t > 1) tree_step(search, order, t - 1, search->path[t - 2]);
        tree_expand(search, order, t, predictor, cost);
    })
}

/* Writes the labels of the `count` likeliest words, given the first count + 1 of search->blocks.
 * Returns false if it was stopped, which at a low SNR may be the only way that it ends. */
static inline bool tree_search_run(TreeSearch *search, const Predictors *predictors, size_t count,
                                   const Workers *workers, uint32_t *labels) {
    memcpy(search->levels[0].estimate, search->blocks,
           search->book->antennas * search->receive_antennas * sizeof(Complex));
    tree_descend(search, 1, &predictors->of_order[1], 0);
    double radius = INFINITY, cost = 0;
    for (size_t t = 1; t > 0;) {
        if (++search->nodes >= search->stop_poll_nodes) {
            search->nodes = 0;
            if (workers_stopped(workers)) return false;
        }
        if (!tree_next_word(&search->levels[t], search->vectors, radius, &search->path[t - 1],
                            &cost)) {
            t--;
        } else if (t == count) {
            memcpy(labels, search->path, count * sizeof *labels);
            radius = cost;
            t--;
        } else {
            t++;
            tree_descend(search, t, &predictors->of_order[t], cost);
        }
    }
    return true;
}
