/* A spherical code in four dimensions, whose points (a, b) are the words [a, b; -b*, a*] of SU(2).
 * Their product is half their least distance. The sphere is cut into the nested tori |a| = cos(h),
 * |b| = sin(h), and each is covered with rings of points, every other ring turned by half a step.
 */
#include "codes/design/starts/start.h"

/* With fewer words than MIN_WORDS, climbs from random quaternions can be afforded. OFFSETS is the
 * heights tried for the first torus. */
enum { MIN_WORDS = 2000, OFFSETS = 32, HALVINGS = 30 };

typedef struct {
    size_t points, rings; /* points in each ring */
    bool swapped;         /* whether a ring runs along b, not a */
} Cover;

/* The most points on a circle with neighbours at least `chord` apart. */
static size_t circle_holds(double radius, double chord) {
    return chord > 2 * radius ? 1 : (size_t)(M_PI / asin(chord / (2 * radius)));
}

/* Rings are even in number, so that the stagger closes, or there is one. Fewer points than a ring
 * holds can make room for more rings. */
static Cover cover_torus(double height, double distance) {
    Cover best = {0};
    for (int swapped = 0; swapped < 2; swapped++) {
        const double along = swapped ? sin(height) : cos(height);
        const double across = swapped ? cos(height) : sin(height);
        const size_t most = circle_holds(along, distance);
        for (size_t points = most; 2 * points > most; points--) {
            const double stagger = 2 * along * sin(M_PI / (double)(2 * points));
            size_t pairs = circle_holds(across, distance);
            if (stagger < distance) {
                const double chord = sqrt(distance * distance - stagger * stagger);
                const size_t staggered = circle_holds(across, chord) / 2;
                if (staggered < pairs) pairs = staggered;
            }
            const size_t rings = pairs ? 2 * pairs : 1;
            if (points * rings > best.points * best.rings) best = (Cover){points, rings, swapped};
        }
    }
    return best;
}

static void write_word(double height, const Cover *cover, size_t index, Complex *word) {
    const size_t ring = index / cover->points, point = index % cover->points;
    const Complex along = complex_root_of_unity(2 * point + ring % 2, 2 * cover->points);
    const Complex across = complex_root_of_unity(ring, cover->rings);
    word[0] = cos(height) * (cover->swapped ? across : along);
    word[1] = sin(height) * (cover->swapped ? along : across);
    word[2] = -conj(word[1]);
    word[3] = conj(word[0]);
}

/* Whether `size` points fit, with the first torus at `offset` times the spacing of the tori. Writes
 * them unless `words` is NULL. */
static bool lay_out(size_t size, double distance, double offset, Complex *words) {
    const double spacing = 2 * asin(distance / 2);
    size_t count = 0;
    for (size_t torus = 0; count < size; torus++) {
        const double height = ((double)torus + offset) * spacing;
        if (height > M_PI / 2) return false;
        const Cover cover = cover_torus(height, distance);
        for (size_t i = 0; words && i < cover.points * cover.rings && count + i < size; i++)
            write_word(height, &cover, i, words + 4 * (count + i));
        count += cover.points * cover.rings;
    }
    return true;
}

static void draw_tori(const Objective *objective, Random *random, Budget *budget, Complex *words) {
    /* L cubes of side d fill the sphere's volume, 2 pi^2. Half of d always fits, and 1.5 d never.
     */
    const double side = cbrt(2 * M_PI * M_PI / (double)objective->size), work = 300 / (side * side);
    double best = side / 2, best_offset = 0;
    for (size_t i = 0; i < OFFSETS; i++) {
        const double offset = i == 0 ? 0 : random_uniform(random);
        double fits = side / 2, fails = 1.5 * side;
        for (size_t h = 0; h < HALVINGS && budget_tick(budget, work); h++) {
            const double distance = (fits + fails) / 2;
            *(lay_out(objective->size, distance, offset, NULL) ? &fits : &fails) = distance;
            budget->work += work;
        }
        if (fits <= best) continue;
        best = fits;
        best_offset = offset;
    }
    lay_out(objective->size, best, best_offset, words);
}

static bool tori_suit(const Objective *objective) {
    return start_is_for_u2_product(objective) && objective->size >= MIN_WORDS;
}

const StartKind START_TORI = {.draw = draw_tori, .suits = tori_suit, .constructed = true};
