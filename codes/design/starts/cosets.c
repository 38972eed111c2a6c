/* Cosets G V_j of a binary polyhedral group G, for any V_j = exp(i angle_j) q_j in U(2), with q_j a
 * unit quaternion. Two cosets have the product sqrt(margin / 2), where the margin is the least
 * |cos(angle_j - angle_k) - <g, q_j q_k*>| over g in G. So the few V_j are cheap to anneal. The
 * last coset may be cut short. */
#include "codes/design/starts/polyhedral.h"
#include "codes/design/starts/start.h"

/* Set empirically: more cosets than MAX_COSETS fall behind other starts, and so do fewer words than
 * MIN_WORDS. A run takes STEPS for each coset, and a draw has up to RUNS. */
enum { MAX_COSETS = 8, MIN_WORDS = 37, STEPS = 4000, RUNS = 240 };

/* The temperatures, in units of the margin, and the longest usual step at a temperature of 1. Set
 * empirically, as are the chances of each move. */
static const double HOT = 0.012, COLD = 1e-4, STEP_RADIUS = 30;

typedef struct {
    double angle;
    Complex a, b; /* the quaternion [a, b; -b*, a*] */
} Representative;

typedef struct {
    Representative representatives[MAX_COSETS];
    double margin;
} Cosets;

/* Of g and -g, which are both in G, only one is kept. */
typedef struct {
    Complex a[LARGEST_ORDER / 2], b[LARGEST_ORDER / 2];
    size_t count;
    double own_margin;
} HalfGroup;

static double dot(Complex a, Complex b, Complex c, Complex d) {
    return creal(a) * creal(c) + cimag(a) * cimag(c) + creal(b) * creal(d) + cimag(b) * cimag(d);
}

static HalfGroup half_of(const Code *group) {
    HalfGroup half = {.own_margin = 2};
    for (size_t g = 0; g < group->size; g++) {
        const Complex *word = code_word(group, g);
        if (creal(word[0]) < 1 - 1e-9) half.own_margin = fmin(half.own_margin, 1 - creal(word[0]));
        size_t i = 0;
        while (i < half.count && dot(word[0], word[1], half.a[i], half.b[i]) > 1e-9 - 1) i++;
        if (i < half.count) continue;
        half.a[half.count] = word[0];
        half.b[half.count++] = word[1];
    }
    return half;
}

static double margin_between(const HalfGroup *half, const Representative *x,
                             const Representative *y) {
    const Complex a = x->a * conj(y->a) + x->b * conj(y->b), b = x->b * y->a - x->a * y->b;
    const double cosine = fabs(cos(x->angle - y->angle));
    double least = 2;
    for (size_t g = 0; g < half->count; g++) {
        const double margin = fabs(cosine - fabs(dot(a, b, half->a[g], half->b[g])));
        least = margin < least ? margin : least;
    }
    return least;
}

static double random_shift(Random *random, double radius) {
    return radius * (2 * random_uniform(random) - 1);
}

static void shift_quaternion(Random *random, double radius, Representative *representative) {
    double parts[4] = {creal(representative->a), cimag(representative->a), creal(representative->b),
                       cimag(representative->b)},
           power = 0;
    for (size_t i = 0; i < 4; i++) {
        parts[i] += random_shift(random, radius);
        power += parts[i] * parts[i];
    }
    if (power == 0) return;
    representative->a = complex_make(parts[0], parts[1]) / sqrt(power);
    representative->b = complex_make(parts[2], parts[3]) / sqrt(power);
}

/* Good codes often have cosets that differ by a phase alone, so some moves make such a pair. */
static Representative propose(const Representative *representatives, size_t count, size_t moved,
                              double temperature, Random *random) {
    const bool copies_another = random_bernoulli(random, 0.05);
    const bool jumps = copies_another || random_bernoulli(random, 0.1);
    const double radius = jumps ? M_PI_2 : STEP_RADIUS * temperature * random_uniform(random);
    Representative representative =
        representatives[copies_another ? random_below(random, count) : moved];
    if (!copies_another && random_bernoulli(random, 0.5))
        shift_quaternion(random, radius, &representative);
    representative.angle += random_shift(random, radius);
    return representative;
}

/* Metropolis's rule on the moved coset's least margin. Returns the best cosets that it met. */
static Cosets anneal(const HalfGroup *half, size_t count, Random *random, Budget *budget) {
    const double pair_work = 25 + 1.5 * (double)half->count;
    const double cooling = pow(COLD / HOT, 1.0 / STEPS);
    double margins[MAX_COSETS][MAX_COSETS] = {{0}}, temperature = HOT;
    Cosets now = {0};
    for (size_t j = 0; j < count; j++) now.representatives[j].a = 1;
    Cosets best = now;
    for (size_t step = 0; step < STEPS && budget_tick(budget, pair_work * MAX_COSETS); step++) {
        for (size_t j = 0; j < count; j++) {
            const Representative representative =
                propose(now.representatives, count, j, temperature, random);
            double floor = half->own_margin, row[MAX_COSETS] = {0};
            for (size_t k = 0; k < count; k++)
                if (k != j && margins[j][k] < floor) floor = margins[j][k];
            floor += temperature * log(1 - random_uniform(random));
            bool accepted = true;
            budget->work += 60;
            for (size_t k = 0; k < count && accepted; k++) {
                if (k == j) continue;
                row[k] = margin_between(half, &representative, &now.representatives[k]);
                accepted = row[k] >= floor;
                budget->work += pair_work;
            }
            if (!accepted) continue;
            now.representatives[j] = representative;
            for (size_t k = 0; k < count; k++) margins[j][k] = margins[k][j] = row[k];
        }
        now.margin = half->own_margin;
        for (size_t j = 0; j < count; j++)
            for (size_t k = 0; k < j; k++)
                now.margin = margins[j][k] < now.margin ? margins[j][k] : now.margin;
        if (now.margin > best.margin) best = now;
        temperature *= cooling;
    }
    return best;
}

static void write_words(const Code *group, const Cosets *cosets, size_t size, Complex *words) {
    for (size_t l = 0; l < size; l++) {
        const Representative *representative = &cosets->representatives[l / group->size];
        const Complex phase = complex_make(cos(representative->angle), sin(representative->angle));
        const Complex matrix[4] = {phase * representative->a, phase * representative->b,
                                   -phase * conj(representative->b),
                                   phase * conj(representative->a)};
        matrix_multiply(2, 2, 2, code_word(group, l % group->size), matrix, words + 4 * l);
    }
}

/* The groups take turns: the smaller ones win where they do, but in few of their runs. */
static void draw_cosets(const Objective *objective, Random *random, Budget *budget,
                        Complex *words) {
    double best = -1;
    for (size_t run = 0; run < RUNS; run++) {
        if (run >= POLYHEDRAL_GROUPS && !budget_allows(budget, budget->limit)) return;
        Code group = polyhedral_group(run % POLYHEDRAL_GROUPS);
        const size_t count = (objective->size + group.size - 1) / group.size;
        if (count > 1 && count <= MAX_COSETS) {
            const HalfGroup half = half_of(&group);
            const Cosets cosets = anneal(&half, count, random, budget);
            if (cosets.margin > best) {
                best = cosets.margin;
                write_words(&group, &cosets, objective->size, words);
            }
        }
        code_destroy(&group);
    }
}

static bool cosets_suit(const Objective *objective) {
    return start_is_for_u2_product(objective) && objective->size >= MIN_WORDS &&
           objective->size <= (size_t)MAX_COSETS * LARGEST_ORDER;
}

const StartKind START_COSETS = {.draw = draw_cosets, .suits = cosets_suit, .constructed = true};
