/* One point, simulated in this process. */
#pragma once

#include "sim/estimate/point.h"
#include "tests/support/check.h"

typedef struct {
    Point point;
    Tally tally;
    Estimate bler, ber;
    double information, bit_information; /* bits per channel use */
} Outcome;

/* `keys` are the lines of a code section, with one SNR. */
Outcome simulate(const char *keys, ...) PRINTF_LIKE(1, 2);

static inline double standard_error(Estimate estimate) {
    return (estimate.high - estimate.low) / (2 * 1.96);
}

/* Within four standard errors, the estimate's and the reference's together. */
#define assert_agrees(estimate, reference, its_error)                                              \
    assert_near((estimate).value, reference, 4 * hypot(standard_error(estimate), its_error))

static inline double from_db(double decibels) { return pow(10, decibels / 10); }
