/* Phase-rotated copies exp(i angle_j) G of a binary polyhedral group G in SU(2). Two words of
 * copies that are an angle apart have the product sqrt(margin / 2), with the margin |cos(angle) -
 * tr(g) / 2| for some g in G. So the angles are found from G's few traces alone: first as multiples
 * of one step, then freely. The last copy may be incomplete. */
#include "codes/design/starts/polyhedral.h"
#include "codes/design/starts/start.h"

#include <string.h>

/* MAX_COPIES bounds the scan, whose work grows as its square. SCAN is the steps tried for each
 * copy, so that the margin changes by under 0.004 from one to the next. */
enum { MAX_COPIES = 16, SCAN = 512, HALVINGS = 40 };

/* Tries at free angles, and draws for each angle. Set empirically on eight copies of SL2(F5). */
enum { TRIES = 2000, DRAWS = 100 };

typedef struct {
    double values[LARGEST_ORDER]; /* the distinct tr(g) / 2 */
    size_t count;
    double own_margin; /* the least 1 - tr(g) / 2 with g not I */
} Traces;

typedef struct {
    double step, margin; /* the product is sqrt(margin / 2) */
} PhaseStep;

static Traces traces_of(const Code *group) {
    Traces traces = {.own_margin = 2};
    for (size_t g = 0; g < group->size; g++) {
        const double value = creal(code_word(group, g)[0]);
        size_t i = 0;
        while (i < traces.count && fabs(traces.values[i] - value) > 1e-9) i++;
        if (i == traces.count) traces.values[traces.count++] = value;
        if (value < 1 - 1e-9) traces.own_margin = fmin(traces.own_margin, 1 - value);
    }
    return traces;
}

static PhaseStep evaluate_step(const Traces *traces, size_t copies, double step) {
    PhaseStep phase_step = {step, traces->own_margin};
    for (size_t apart = 1; apart < copies; apart++) {
        const double cosine = cos((double)apart * step);
        for (size_t i = 0; i < traces->count; i++)
            phase_step.margin = fmin(phase_step.margin, fabs(cosine - traces->values[i]));
    }
    return phase_step;
}

/* -I is in G, so steps up to a right angle are all there are. Each point of the scan that could
 * hide a better peak is refined. */
static PhaseStep best_step(const Traces *traces, size_t copies) {
    const double spacing = M_PI_2 / (double)(SCAN * copies);
    PhaseStep best = {0, -1};
    for (size_t i = 0; i <= SCAN * copies; i++) {
        PhaseStep phase_step = evaluate_step(traces, copies, (double)i * spacing);
        double radius = spacing / 2;
        for (size_t h = 0;
             h < HALVINGS && phase_step.margin + 2 * radius * (double)copies > best.margin; h++) {
            const PhaseStep below = evaluate_step(traces, copies, phase_step.step - radius);
            const PhaseStep above = evaluate_step(traces, copies, phase_step.step + radius);
            if (below.margin > phase_step.margin) phase_step = below;
            if (above.margin > phase_step.margin) phase_step = above;
            radius /= 2;
        }
        if (phase_step.margin > best.margin + 1e-12) best = phase_step;
    }
    return best;
}

static bool keeps_margin(const Traces *traces, const double *angles, size_t count, double margin) {
    for (size_t j = 0; j < count; j++) {
        const double cosine = cos(angles[count] - angles[j]);
        for (size_t i = 0; i < traces->count; i++)
            if (fabs(cosine - traces->values[i]) < margin - 1e-12) return false;
    }
    return true;
}

/* Places each copy at just the margin from a random earlier one, and tells if all found room. */
static bool pack_angles(const Traces *traces, size_t copies, double margin, Random *random,
                        double *angles) {
    size_t count = 1;
    angles[0] = 0;
    for (size_t draws = 0; count < copies && draws < DRAWS; draws++) {
        const double cosine = traces->values[random_below(random, traces->count)] - margin;
        if (cosine < -1) continue;
        angles[count] = angles[random_below(random, count)] + acos(cosine);
        if (!keeps_margin(traces, angles, count, margin)) continue;
        count++;
        draws = 0;
    }
    return count == copies;
}

/* Replaces angles that have the given margin by any that it finds with a wider one. */
static void free_angles(const Code *group, size_t copies, double margin, Random *random,
                        Budget *budget, double *angles) {
    const Traces traces = traces_of(group);
    const double work = 50 * DRAWS * (double)copies;
    for (size_t t = 0; t < TRIES && budget_tick(budget, work); t++) {
        const double wider = margin * (1 + random_log_uniform(random, 1e-6, 0.3));
        double drawn[MAX_COPIES];
        budget->work += work;
        if (wider > traces.own_margin || !pack_angles(&traces, copies, wider, random, drawn))
            continue;
        margin = wider;
        memcpy(angles, drawn, copies * sizeof *angles);
    }
}

static size_t copies_needed(const Code *group, size_t size) {
    return (size + group->size - 1) / group->size;
}

static void draw_copies(const Objective *objective, Random *random, Budget *budget,
                        Complex *words) {
    size_t chosen = POLYHEDRAL_GROUPS - 1;
    PhaseStep best = {0, -1};
    for (size_t i = 0; i < POLYHEDRAL_GROUPS; i++) {
        Code tried = polyhedral_group(i);
        const size_t copies = copies_needed(&tried, objective->size);
        const Traces traces = traces_of(&tried);
        code_destroy(&tried);
        if (copies > MAX_COPIES) continue;
        const PhaseStep phase_step = best_step(&traces, copies);
        budget->work += 100 * SCAN * (double)(copies * copies);
        if (phase_step.margin <= best.margin) continue;
        best = phase_step;
        chosen = i;
    }
    Code group = polyhedral_group(chosen);
    double angles[MAX_COPIES];
    for (size_t j = 0; j < MAX_COPIES; j++) angles[j] = (double)j * best.step;
    free_angles(&group, copies_needed(&group, objective->size), best.margin, random, budget,
                angles);
    for (size_t l = 0; l < objective->size; l++) {
        const double angle = angles[l / group.size];
        for (size_t i = 0; i < 4; i++)
            words[4 * l + i] =
                complex_make(cos(angle), sin(angle)) * code_word(&group, l % group.size)[i];
    }
    code_destroy(&group);
}

/* Codes of few words are left to the climbs from random ones, which are cheap there. */
static bool copies_suit(const Objective *objective) {
    return start_is_for_u2_product(objective) && objective->size > LARGEST_ORDER / 2 &&
           objective->size <= (size_t)MAX_COPIES * LARGEST_ORDER;
}

const StartKind START_COPIES = {.draw = draw_copies, .suits = copies_suit, .constructed = true};
