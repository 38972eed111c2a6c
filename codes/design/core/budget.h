/* How much an attempt may do. Work is counted, not timed, so that a seed repeats; a unit is about a
 * nanosecond of a recent core. The formulas for work throughout the designer are rough operation
 * counts, with factors set empirically. Changing one changes the code that a seed gives. */
#pragma once

#include "common/clock.h"
#include "common/workers.h"

#include <math.h>
#include <stdbool.h>

typedef struct {
    double work, limit;
    bool halted;                 /* by a signal or the time limit */
    bool (*poll)(void *context); /* tells whether to halt; may be NULL */
    void *context;
    double next_poll; /* the work at which budget_halted polls again */
    double unpolled;  /* the work that budget_tick has seen since it polled */
    double halted_at; /* by clock_seconds */
    bool abandoned;   /* a pass was left unfinished, so later results are invalid */
} Budget;

/* An effort of 1 is about six seconds of one core. */
static const double WORK_PER_EFFORT = 6e9, WORK_PER_SECOND = 1e9;

static const double POLL_WORK = 1e6;    /* a millisecond: the poll itself then costs nothing */
static const double HALT_SECONDS = 0.2; /* enough to score a last code of a few thousand words */

static inline void budget_poll(Budget *budget) {
    if (budget->halted || !budget->poll || !budget->poll(budget->context)) return;
    budget->halted = true;
    budget->halted_at = clock_seconds();
}

/* Whether the search must stop. It polls once in POLL_WORK of counted work. */
static inline bool budget_halted(Budget *budget) {
    if (budget->work >= budget->next_poll && !budget->halted) {
        budget->next_poll = budget->work + POLL_WORK;
        budget_poll(budget);
    }
    return budget->halted;
}

/* Called before each step of a pass over words or pairs; returns whether to take it. A pass may go
 * on for HALT_SECONDS after a halt, so that a short one is finished; then the budget is abandoned.
 * `work` only paces the polls, and is not counted. */
static inline bool budget_tick(Budget *budget, double work) {
    budget->unpolled += work;
    if (budget->unpolled < POLL_WORK) return true;
    budget_poll(budget);
    budget->abandoned = budget->halted && clock_seconds() > budget->halted_at + HALT_SECONDS;
    if (!budget->abandoned) budget->unpolled = 0;
    return !budget->abandoned;
}

/* For work that is not counted: whether it is stopped, or clock_seconds has passed `deadline`. */
static inline bool time_is_up(const Workers *workers, double deadline) {
    return workers_stopped(workers) || (deadline < INFINITY && clock_seconds() > deadline);
}

/* Whether the work may go on until it has reached `until`. */
static inline bool budget_allows(Budget *budget, double until) {
    return !budget_halted(budget) && budget->work < until;
}
