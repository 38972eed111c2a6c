/* The distribution of a quadratic form of independent CN(0, 1) variables:
 *
 *     D = constant + sum_i (lambda_i |z_i|^2 + 2 Re(conj(beta_i) z_i)).
 *
 * Z(t), its moment-generating function, is the mean of exp(t D). */
#pragma once

#include <stddef.h>

/* `count` variables with the same lambda. */
typedef struct {
    double eigenvalue;
    double linear; /* the sum of their |beta|^2 */
    unsigned count;
} QuadraticTerm;

typedef struct {
    QuadraticTerm *terms;
    size_t count;
    double constant;
    double offset; /* what is left of the constant once the squares are completed */
} Quadratic;

/* log Z(t), for a t at which Z is finite. */
double quadratic_log_mgf(const Quadratic *quadratic, double t);

/* The t >= 0 that makes Z least. That Z is Chernoff's bound on the probability of D > 0. */
double quadratic_best_tilt(const Quadratic *quadratic);

/* The probability of D > 0, to about eight digits. If D is always 0, it is 1/2. */
double quadratic_tail(const Quadratic *quadratic);
