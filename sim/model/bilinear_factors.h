/* A rival's lead at one receive antenna, from the receiver's description, as
 * Re(p^* q) + constant. Both sides, p and q, are linear in the gains and the noise. */
#pragma once

#include "sim/model/observation_model.h"

/* The rows of p come first, then those of q. */
typedef struct {
    size_t length;   /* of p, and of q */
    Complex *slopes; /* 2 length x variables, for an antenna whose spread is 1 */
    Complex *means;  /* N x 2 length */
    double constant;

    Complex *on_gains; /* scratch: one row's coefficient on each of the T x M gains */
    MetricForm *forms; /* scratch: the word sent's, and the rival's */
} Sides;

Sides sides_create(const Decision *decision);
void sides_destroy(Sides *sides);

/* The arguments are those of lead_find. */
void sides_find(Sides *sides, const Decision *decision, double power, size_t sent, size_t rival,
                const Complex *before);
