#include "sim/model/quadratic.h"

#include "common/matrix.h"

#include <math.h>

double quadratic_log_mgf(const Quadratic *quadratic, double t) {
    double sum = t * quadratic->constant;
    for (const QuadraticTerm *term = quadratic->terms; term < quadratic->terms + quadratic->count;
         term++) {
        const double denominator = 1 - t * term->eigenvalue;
        sum += t * t * term->linear / denominator - term->count * log(denominator);
    }
    return sum;
}

typedef struct {
    double slope, curvature;
} Derivatives;

/* Of log Z(t) - pole_order log t. */
static Derivatives derivatives_at(const Quadratic *quadratic, double pole_order, double t) {
    Derivatives at = {quadratic->constant, 0};
    if (pole_order > 0)
        at = (Derivatives){quadratic->constant - pole_order / t, pole_order / (t * t)};
    for (const QuadraticTerm *term = quadratic->terms; term < quadratic->terms + quadratic->count;
         term++) {
        const double inverse = 1 / (1 - t * term->eigenvalue), tilted = term->eigenvalue * inverse;
        at.slope += term->count * tilted + term->linear * t * inverse * (1 + inverse);
        at.curvature +=
            term->count * tilted * tilted + 2 * term->linear * inverse * inverse * inverse;
    }
    return at;
}

/* The minimum of that convex function, by Newton's method within a shrinking bracket. A metric is
 * scaled as a log-likelihood, so 1/2 is the usual answer. If D cannot be positive there is no
 * minimum, and any large t will do. */
static double minimize(const Quadratic *quadratic, double pole_order) {
    double low = 0, high = 1e30;
    for (size_t i = 0; i < quadratic->count; i++)
        if (quadratic->terms[i].eigenvalue * high > 1) high = 1 / quadratic->terms[i].eigenvalue;
    double t = fmin(0.5, high / 2);
    for (int step = 0; step < 200; step++) {
        const Derivatives at = derivatives_at(quadratic, pole_order, t);
        if (at.slope * at.slope <= 1e-10 * at.curvature) break;
        *(at.slope < 0 ? &low : &high) = t;
        const double next = t - at.slope / at.curvature;
        t = next > low && next < high ? next : fmin((low + high) / 2, 16 * t);
    }
    return t;
}

double quadratic_best_tilt(const Quadratic *quadratic) {
    return derivatives_at(quadratic, 0, 0).slope < 0 ? minimize(quadratic, 0) : 0;
}

static Complex reciprocal(Complex z) { return conj(z) * (1 / complex_power(z)); }

static Complex integer_power(Complex base, unsigned exponent) {
    Complex result = exponent & 1 ? base : 1;
    while (exponent >>= 1) {
        base *= base;
        if (exponent & 1) result *= base;
    }
    return result;
}

/* The path s(u) = t + width (bend (cosh u - 1) + i sinh u), through the saddle point of Z(s) / s.
 */
typedef struct {
    const Quadratic *quadratic;
    double t, width, bend;
} Contour;

/* Z(s) s'(u) / s, over its modulus at u = 0. `growth` is exp(u). */
static Complex integrand(const Contour *contour, double growth) {
    const Quadratic *quadratic = contour->quadratic;
    const double t = contour->t, cosh_u = (growth + 1 / growth) / 2, sinh_u = growth - cosh_u;
    const Complex step = contour->width * complex_make(contour->bend * (cosh_u - 1), sinh_u),
                  s = t + step;
    Complex value = t * reciprocal(s) * complex_make(contour->bend * sinh_u, cosh_u),
            exponent = step * quadratic->constant, product = 1;
    for (const QuadraticTerm *term = quadratic->terms, *end = term + quadratic->count; term < end;
         term++) {
        const double denominator = 1 - t * term->eigenvalue;
        const Complex inverse = reciprocal(denominator - step * term->eigenvalue);
        product *= denominator * inverse;
        if (term->linear > 0)
            exponent += term->linear / denominator * step * (t + s * denominator) * inverse;
        if (term + 1 < end && term[1].count == term->count) continue;
        value *= integer_power(product, term->count);
        product = 1;
    }
    return exponent == 0 ? value : value * cexp(exponent);
}

/* The trapezoid rule converges geometrically here, so when halving the step moves the sum by 3e-5,
 * the new sum is good to about the square of that. Returns NAN if the integrand grows on the way,
 * since cancellation would then spoil the sum. */
static double integrate(const Contour *contour) {
    enum { MOST_NODES = 100, MOST_HALVINGS = 8 };
    double step = 0.4, sum = 0.5, growth = 1;
    size_t nodes = 0;
    for (double size = 1, factor = exp(step); size > 1e-20 && nodes < MOST_NODES; nodes++) {
        const Complex value = integrand(contour, growth *= factor);
        size = complex_power(value);
        if (contour->bend != 0 && !(size < 1e3)) return NAN;
        sum += cimag(value);
    }
    for (int halving = 0; halving < MOST_HALVINGS; halving++, nodes *= 2) {
        const double coarser = sum, factor = exp(step);
        step /= 2;
        growth = exp(step);
        for (size_t i = 0; i < nodes; i++) {
            sum += cimag(integrand(contour, growth));
            growth *= factor;
        }
        if (fabs(sum - 2 * coarser) <= 3e-5 * fabs(sum)) break;
    }
    return sum * step;
}

/* The inverse Laplace transform of Z(s) / s. Far from the real axis Z(s) turns as exp(offset s), so
 * the path leans to the side where that decays. */
double quadratic_tail(const Quadratic *quadratic) {
    if (quadratic->count == 0)
        return quadratic->constant > 0 ? 1 : quadratic->constant < 0 ? 0 : 0.5;
    const double t = minimize(quadratic, 1), at_saddle = exp(quadratic_log_mgf(quadratic, t));
    if (at_saddle == 0) return 0;
    Contour contour = {quadratic, t, 1 / sqrt(derivatives_at(quadratic, 1, t).curvature),
                       quadratic->offset == 0 ? 0 : copysign(0.4, -quadratic->offset)};
    double integral = integrate(&contour);
    if (isnan(integral)) {
        contour.bend = 0;
        integral = integrate(&contour);
    }
    return fmin(1, fmax(0, at_saddle * contour.width / (M_PI * t) * integral));
}
