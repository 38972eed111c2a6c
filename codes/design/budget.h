/* How much an attempt may do. Work is counted, not timed, so that a seed repeats; a unit is about a
 * nanosecond of a recent core. */
#pragma once

#include <stdbool.h>

typedef struct {
    double work, limit;
    bool halted;                 /* by a signal or the time limit */
    bool (*poll)(void *context); /* tells whether to halt; may be NULL */
    void *context;
    double next_poll;
} Budget;

static inline bool budget_halted(Budget *budget) {
    if (budget->work >= budget->next_poll && !budget->halted) {
        budget->next_poll = budget->work + 1e6;
        budget->halted = budget->poll && budget->poll(budget->context);
    }
    return budget->halted;
}

/* Whether the work may go on until it has reached `until`. */
static inline bool budget_allows(Budget *budget, double until) {
    return !budget_halted(budget) && budget->work < until;
}
