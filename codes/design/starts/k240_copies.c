/* Phase-rotated copies exp(i j step) G of the group k240, for four antennas. The product of two
 * copies that are an angle apart is set by the least |det(I - exp(i angle) g)| over g in G, which
 * depends only on g's eigenvalues, so the step is found from a few words. The last copy may be
 * incomplete. */
#include "codes/design/starts/start.h"
#include "codes/families/builders.h"

/* MAX_COPIES bounds the scan, whose work grows as its square. SCAN is the steps tried for each
 * copy, and the best of them is refined. */
enum { ANTENNAS = 4, ENTRIES = ANTENNAS * ANTENNAS, ORDER = 240 };
enum { MAX_COPIES = 16, SCAN = 128, HALVINGS = 40 };

static const double DETERMINANT_WORK = 120;

/* One word for each set of eigenvalues. */
typedef struct {
    const Complex *words[ORDER];
    size_t count;
} Classes;

/* |det(I - exp(i angle) word)|^2 */
static double separation(const Complex *word, double angle) {
    const Complex phase = complex_make(cos(angle), sin(angle));
    Complex gram[ENTRIES];
    for (size_t r = 0; r < ANTENNAS; r++)
        for (size_t c = 0; c < ANTENNAS; c++)
            gram[r * ANTENNAS + c] = (r == c ? 2 : 0) - phase * word[r * ANTENNAS + c] -
                                     conj(phase * word[c * ANTENNAS + r]);
    return matrix_gram_determinant(ANTENNAS, gram);
}

/* A separation is a trigonometric polynomial of degree M, so 2 M + 1 angles fix it. */
static bool are_alike(const Complex *a, const Complex *b) {
    for (int angle = 1; angle <= 2 * ANTENNAS + 1; angle++)
        if (fabs(separation(a, angle) - separation(b, angle)) > 1e-9) return false;
    return true;
}

static Classes classes_of(const Code *group) {
    Classes classes = {0};
    for (size_t g = 0; g < group->size; g++) {
        size_t i = 0;
        while (i < classes.count && !are_alike(classes.words[i], code_word(group, g))) i++;
        if (i == classes.count) classes.words[classes.count++] = code_word(group, g);
    }
    return classes;
}

typedef struct {
    double step, separation;
} PhaseStep;

static void try_step(const Classes *classes, size_t copies, double step, Budget *budget,
                     PhaseStep *best) {
    double least = INFINITY;
    for (size_t apart = 1; apart < copies; apart++)
        for (size_t i = 0; i < classes->count; i++) {
            budget->work += DETERMINANT_WORK;
            least = fmin(least, separation(classes->words[i], (double)apart * step));
            if (least <= best->separation + 1e-12) return;
        }
    *best = (PhaseStep){step, least};
}

/* A step and its negative are as good, so steps up to pi are all there are. */
static double best_step(const Code *group, size_t copies, Budget *budget) {
    const Classes classes = classes_of(group);
    double radius = M_PI / (double)(SCAN * copies);
    PhaseStep best = {0, -1};
    for (size_t i = 0; i <= SCAN * copies; i++)
        try_step(&classes, copies, (double)i * radius, budget, &best);
    for (size_t h = 0; h < HALVINGS; h++) {
        const double middle = best.step;
        radius /= 2;
        try_step(&classes, copies, middle - radius, budget, &best);
        try_step(&classes, copies, middle + radius, budget, &best);
    }
    return best.step;
}

static void draw_k240_copies(const Objective *objective, Random *random, Budget *budget,
                             Complex *words) {
    (void)random;
    Code group = named_k240();
    const double step = best_step(&group, (objective->size + ORDER - 1) / ORDER, budget);
    for (size_t l = 0; l < objective->size; l++) {
        const size_t copy = l / ORDER;
        const Complex phase = complex_make(cos((double)copy * step), sin((double)copy * step));
        for (size_t i = 0; i < ENTRIES; i++)
            words[ENTRIES * l + i] = phase * code_word(&group, l % ORDER)[i];
    }
    code_destroy(&group);
}

/* Up to three copies are behind the other starts. */
static bool k240_copies_suit(const Objective *objective) {
    return objective->rows == ANTENNAS && objective->antennas == ANTENNAS &&
           objective->criterion->has_product && objective->size > (size_t)3 * ORDER &&
           objective->size <= (size_t)MAX_COPIES * ORDER;
}

const StartKind START_K240_COPIES = {
    .draw = draw_k240_copies, .suits = k240_copies_suit, .constructed = true};
