/* The generators are those of G. Han and J. Rosenthal, "A Numerical Approach for Designing Unitary
 * Space Time Codes with Large Diversity", arXiv math/0211134. */
#include "codes/families/builders.h"
#include "codes/measures/distance.h"
#include "common/memory.h"

#include <math.h>
#include <string.h>

/* The product of the 2 x 2 matrices P and Q in the order that `letters`, as "QPQ", gives. */
static void multiply_letters(const char *letters, const Complex *p, const Complex *q,
                             Complex *word) {
    matrix_identity(2, 2, word);
    for (; *letters; letters++) {
        Complex product[4];
        matrix_multiply(2, 2, 2, word, *letters == 'P' ? p : q, product);
        memcpy(word, product, sizeof product);
    }
}

/* The words (PQ)^j X, for j below `order` and X in `cosets`. */
static Code group_of(const Complex *p, const Complex *q, size_t order, const char *const *cosets,
                     size_t count) {
    Code code = code_create(2, 2, order * count);
    code.symmetry = (Symmetry){count, 1};
    Complex step[4];
    multiply_letters("PQ", p, q, step);
    for (size_t l = 0; l < code.size; l++) {
        if (l < count)
            multiply_letters(cosets[l], p, q, code_word(&code, l));
        else
            matrix_multiply(2, 2, 2, step, code_word(&code, l - count), code_word(&code, l));
        matrix_make_unitary(2, 2, code_word(&code, l));
    }
    return code;
}

/* Han and Rosenthal's Q is not unitary as printed; two of its exponents differ here. */
Code named_sl2f5(void) {
    static const char *const COSETS[] = {"",       "P",       "Q",        "QP",
                                         "QPQ",    "QPQP",    "QPQQ",     "QPQPQ",
                                         "QPQPQQ", "QPQPQQP", "QPQPQQPQ", "QPQPQQPQP"};
    Complex eta[5];
    for (size_t k = 0; k < 5; k++) eta[k] = complex_root_of_unity(k, 5) / sqrt(5);
    const Complex p[] = {eta[2] - eta[3], eta[1] - eta[4], eta[1] - eta[4], eta[3] - eta[2]};
    const Complex q[] = {eta[1] - eta[2], eta[2] - eta[0], eta[0] - eta[3], eta[4] - eta[3]};
    return group_of(p, q, 10, COSETS, COUNT_OF(COSETS));
}

/* The 24 Hurwitz units. P is the quaternion i, and PQ = (1 + i + j + k) / 2 has order 6. */
Code named_sl2f3(void) {
    static const char *const COSETS[] = {"", "P", "Q", "QPQ"};
    const Complex p[] = {I, 0, 0, -I};
    const Complex q[] = {0.5 - 0.5 * I, 0.5 - 0.5 * I, -0.5 - 0.5 * I, 0.5 + 0.5 * I};
    return group_of(p, q, 6, COSETS, COUNT_OF(COSETS));
}

/* The printed generators have four to seven digits, so each is made unitary before its powers. */
static Code powers_of(size_t order, Complex *a_and_b, size_t a_count, size_t b_count) {
    matrix_make_unitary(order, order, a_and_b);
    matrix_make_unitary(order, order, a_and_b + order * order);
    return code_generate(STRUCTURE_AKBL, &(Shape){2, {a_count, b_count}}, order, order, a_and_b);
}

Code named_g21_4(void) {
    Complex generators[18] = {0}, *a = generators, *b = generators + 9;
    a[0] = complex_root_of_unity(1, 21);
    a[4] = complex_root_of_unity(4, 21);
    a[8] = complex_root_of_unity(16, 21);
    b[1] = b[5] = 1;
    b[6] = complex_root_of_unity(7, 21);
    return powers_of(3, generators, 21, 3);
}

/* The icosian (x + y sqrt 5) / 4 as a block of a 4 x 4 word, and its image under the outer
 * automorphism of SL2(F5), which changes the sign of sqrt 5 and swaps two axes, as the next block
 * on the diagonal. */
static void twisted_pair(const double *x, const double *y, Complex *word) {
    for (size_t twist = 0; twist < 2; twist++) {
        double q[4];
        for (size_t i = 0; i < 4; i++) q[i] = (x[i] + (twist ? -1 : 1) * y[i] * sqrt(5)) / 4;
        const Complex a = complex_make(q[0], q[1 + twist]),
                      b = complex_make(q[2 - twist], twist ? -q[3] : q[3]);
        Complex *block = word + 10 * twist;
        block[0] = a;
        block[1] = b;
        block[4] = -conj(b);
        block[5] = conj(a);
    }
}

/* K(1,1,-1) of Shokrollahi, Hassibi, Hochwald and Sweldens: all products of two twisted pairs,
 * which generate SL2(F5), and of the matrix that swaps the blocks. */
Code named_k240(void) {
    enum { ORDER = 4, ENTRIES = ORDER * ORDER };
    Complex generators[3][ENTRIES] = {{0}, {0}, {[2] = -1, [7] = -1, [8] = 1, [13] = 1}};
    twisted_pair((const double[]){2, 2, 2, 2}, (const double[]){0, 0, 0, 0}, generators[0]);
    twisted_pair((const double[]){1, -1, 2, 0}, (const double[]){1, 1, 0, 0}, generators[1]);
    Code code = code_create(ORDER, ORDER, 240);
    matrix_identity(ORDER, ORDER, code.words);
    for (size_t made = 1, step = 0; made < code.size; step++) {
        Complex *word = code_word(&code, made);
        matrix_multiply(ORDER, ORDER, ORDER, generators[step % 3], code_word(&code, step / 3),
                        word);
        matrix_make_unitary(ORDER, ORDER, word);
        bool is_new = true;
        for (size_t l = 0; l < made && is_new; l++)
            is_new = distance_totals(&code, (Pair){l, made}).sum > 1e-6;
        made += is_new;
    }
    return code;
}

Code named_hr_sum_121(void) {
    Complex generators[] = {
        -0.9049 + 0.3265 * I, 0.1635 + 0.2188 * I,  0.0364 + 0.2707 * I, -0.8748 + 0.4002 * I,
        -0.1596 + 0.9767 * I, -0.1038 + 0.0994 * I, 0.0833 - 0.1171 * I, -0.9432 + 0.2995 * I,
    };
    return powers_of(2, generators, 11, 11);
}

Code named_hr_25db_121(void) {
    Complex generators[] = {
        -0.3018715 + 0.8863567 * I, 0.1337423 - 0.3245896 * I,  -0.3487261 - 0.040441897 * I,
        -0.9215508 - 0.1658271 * I, -0.9599144 - 0.1577551 * I, 0.2074585 + 0.1031435 * I,
        -0.2074221 + 0.1032166 * I, -0.9598588 + 0.1580936 * I,
    };
    return powers_of(2, generators, 11, 11);
}

Code named_hr_5db_3(void) {
    const Complex words[] = {
        1,
        0,
        0,
        1,
        -0.4530000 - 0.7804689 * I,
        0.2197119 - 0.3706563 * I,
        -0.1733377 - 0.3944787 * I,
        -0.5439448 + 0.7200449 * I,
        -0.4475155 + 0.7358245 * I,
        -0.1243078 + 0.4927877 * I,
        0.1862253 + 0.4728766 * I,
        -0.5378253 - 0.6726454 * I,
    };
    Code code = code_create(2, 2, 3);
    memcpy(code.words, words, sizeof words);
    for (size_t l = 0; l < code.size; l++) matrix_make_unitary(2, 2, code_word(&code, l));
    return code;
}

Code named_hr_product_63(void) {
    Complex generators[] = {
        0.9415 + 0.3155 * I, 0.0573 - 0.0222 * I,  0.0496 + 0.0882 * I, 0.0160 - 0.0555 * I,
        0.4005 + 0.9136 * I, 0.0326 - 0.0212 * I,  0.0579 + 0.0855 * I, -0.0312 - 0.0099 * I,
        0.1384 - 0.9844 * I, 0.0175 + 0.0095 * I,  0.9997 + 0.0111 * I, 0.0079 + 0.0042 * I,
        0.0086 + 0.0100 * I, -0.0082 + 0.0040 * I, 0.9999 + 0.0036 * I, -0.4836 + 0.8750 * I,
        0.0004 - 0.0198 * I, -0.0045 - 0.0126 * I,
    };
    return powers_of(3, generators, 21, 3);
}
