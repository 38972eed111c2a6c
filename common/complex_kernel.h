/* Complex arithmetic on vectors, one number in each lane. */
#pragma once

#include "common/vector.h"

typedef struct {
    Vector re, im;
} ComplexLanes;

ALWAYS_INLINE Vector power_of(ComplexLanes a) { return a.re * a.re + a.im * a.im; }

ALWAYS_INLINE ComplexLanes plus(ComplexLanes a, ComplexLanes b) {
    return (ComplexLanes){a.re + b.re, a.im + b.im};
}
ALWAYS_INLINE ComplexLanes minus(ComplexLanes a, ComplexLanes b) {
    return (ComplexLanes){a.re - b.re, a.im - b.im};
}
ALWAYS_INLINE ComplexLanes scaled(ComplexLanes a, Vector by) {
    return (ComplexLanes){a.re * by, a.im * by};
}

ALWAYS_INLINE ComplexLanes times(ComplexLanes a, ComplexLanes b) {
    return (ComplexLanes){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* conj(a) b */
ALWAYS_INLINE ComplexLanes overlap(ComplexLanes a, ComplexLanes b) {
    return (ComplexLanes){a.re * b.re + a.im * b.im, a.re * b.im - a.im * b.re};
}
