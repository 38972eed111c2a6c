/* A rival's lead over the word sent, D = m_rival - m_sent, as a quadratic form of a decision's
 * variables. The predictions and importance sampling both come from it. */
#pragma once

#include "sim/model/observation_model.h"
#include "sim/model/quadratic.h"

/* A workspace. Each thread needs its own. */
typedef struct Lead Lead;

/* `tilts` says whether lead_tilt will be called. Keeps a pointer to the decision. */
Lead *lead_create(const Decision *decision, bool tilts);
void lead_destroy(Lead *lead);

/* `power` is signal_power. `before` is the M x M block that the chain sent before, or NULL for the
 * identity. The result lasts until the next call. */
const Quadratic *lead_find(Lead *lead, double power, size_t sent, size_t rival,
                           const Complex *before);

/* Turns a draw of the variables, N x decision->variables, into a draw from their density times
 * exp(t D) / Z(t), for the pair last found. Returns D there. */
double lead_tilt(const Lead *lead, double t, Complex *variables);
