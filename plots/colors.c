#include "plots/colors.h"

#include "common/c_locale.h"
#include "common/memory.h"
#include "plots/terminal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLACK = 0, WHITE = 0xFFFFFF, RECEIVER_KEY = X_AXES, NO_KEY };

/* No ramp comes near these, so they serve the curves beside one. */
static const char *const NEUTRALS[] = {"#000000", "#888888"};

/* Published points with no `like` have three markers before they need colours. */
enum { PUBLISHED = 0x303030, GREY_PUBLISHED = 3 };

/* Enough for a cross to show on the marker whose colour it takes; chosen by eye. */
static const double LIKE_DARKENING = 0.4;

typedef struct {
    size_t key;    /* an XAxis, RECEIVER_KEY or NO_KEY */
    size_t family; /* its first series */
    unsigned long hue;
} Member;

static unsigned long rgb_of(const char *color) {
    unsigned long rgb = 0;
    /* Bit 5 makes a letter small. */
    for (const char *c = color + 1; *c; c++)
        rgb = 16 * rgb + (unsigned long)(*c <= '9' ? *c - '0' : (*c | 0x20) - 'a' + 10);
    return rgb;
}

static unsigned long mix(unsigned long from, unsigned long to, double share) {
    unsigned long mixed = 0;
    for (int shift = 0; shift < 24; shift += 8)
        mixed |= (unsigned long)lround((1 - share) * (double)(from >> shift & 0xFF) +
                                       share * (double)(to >> shift & 0xFF))
                 << shift;
    return mixed;
}

/* Near Smith and van der Walt's plasma, less its palest part: it darkens evenly, also in grey and
 * to the colour-blind. */
static unsigned long ramp(double place) {
    static const unsigned long STOPS[] = {0xF5A623, 0xE16462, 0xB12A90, 0x6A00A8, 0x0D0887};
    const size_t last = COUNT_OF(STOPS) - 1;
    const double scaled = place * (double)last;
    const size_t below = size_min((size_t)scaled, last - 1);
    return mix(STOPS[below], STOPS[below + 1], scaled - (double)below);
}

/* A Bezier curve from a tint to a shade; unlike two straight pieces, it also serves black. The
 * reach is chosen by eye, so that the tint shows on white and the shade keeps its hue. */
static unsigned long shade(unsigned long hue, double place, size_t steps) {
    const double reach = steps == 2 ? 0.3 : 0.45;
    return mix(mix(mix(hue, WHITE, reach), hue, place), mix(hue, mix(hue, BLACK, reach), place),
               place);
}

static bool share_section(const Series *a, const Series *b) {
    return !a->published && !b->published && strcmp(a->name, b->name) == 0 &&
           strcmp(a->file, b->file) == 0;
}

/* The only key in which two curves of a section differ, or NO_KEY. */
static size_t differing_key(const Series *a, const Series *b) {
    if (!share_section(a, b)) return NO_KEY;
    size_t key = series_share_receiver(a, b) ? NO_KEY : RECEIVER_KEY;
    for (size_t k = 0; k < X_AXES; k++) {
        if (a->keys[k] == b->keys[k] || (isnan(a->keys[k]) && isnan(b->keys[k]))) continue;
        if (key != NO_KEY || !islessgreater(a->keys[k], b->keys[k])) return NO_KEY;
        key = k;
    }
    return key;
}

/* Receivers have no order, so they take shades only where sections need the hues. */
static size_t choose_key(const SeriesList *list, const Series *series) {
    size_t neighbours[NO_KEY + 1] = {0}, best = 0;
    bool alone = true;
    for (const Series *other = list->series; other < list->series + list->count; other++) {
        neighbours[differing_key(series, other)]++;
        alone &= other->published || share_section(series, other);
    }
    for (size_t k = 1; k < X_AXES; k++)
        if (neighbours[k] >= neighbours[best]) best = k;
    return neighbours[best] ? best : neighbours[RECEIVER_KEY] && !alone ? RECEIVER_KEY : NO_KEY;
}

static void find_families(const SeriesList *list, Member *members, SeriesColor *colors) {
    const Series *series = list->series;
    for (size_t i = 0; i < list->count; i++) members[i].key = choose_key(list, &series[i]);
    for (size_t i = 0; i < list->count; i++) {
        const size_t key = members[i].key;
        members[i].family = i;
        colors[i].steps = 1;
        for (size_t j = 0; key != NO_KEY && j < list->count; j++) {
            if (members[j].key != key || differing_key(&series[i], &series[j]) != key) continue;
            members[i].family = size_min(members[i].family, j);
            colors[i].steps++;
            colors[i].step +=
                key == RECEIVER_KEY ? j < i : series[j].keys[key] < series[i].keys[key];
        }
    }
}

static bool is_requested(const SeriesList *list, const char *color) {
    for (size_t i = 0; i < list->count; i++)
        if (string_matches(list->series[i].look.color, color)) return true;
    return false;
}

/* The next of the palette that no series has asked for, while there is one. */
static unsigned long next_hue(const SeriesList *list, size_t *used) {
    while (*used < PALETTE_SIZE && is_requested(list, palette_color(*used))) ++*used;
    return rgb_of(palette_color((*used)++));
}

/* Whether the curves that leave their colour open are one sweep of a number, and few others. */
static bool takes_ramp(const SeriesList *list, const Member *members, const SeriesColor *colors) {
    size_t sweeps = 0, others = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (list->series[i].published) continue;
        if (*list->series[i].look.color || members[i].family != i) continue;
        if (members[i].key == RECEIVER_KEY) return false;
        ++*(colors[i].steps > 1 ? &sweeps : &others);
    }
    for (size_t i = 0; i < others && i < COUNT_OF(NEUTRALS); i++)
        if (is_requested(list, NEUTRALS[i])) return false;
    return sweeps == 1 && others <= COUNT_OF(NEUTRALS);
}

/* The colour of the first curve of a series' `like`, or NULL. */
static const char *like_color(const SeriesList *list, size_t index, const SeriesColor *colors) {
    const char *like = list->series[index].like;
    for (size_t i = 0; like && i < index; i++)
        if (!list->series[i].published && strcmp(list->series[i].name, like) == 0)
            return colors[i].rgb;
    return NULL;
}

static void set_color(SeriesColor *color, unsigned long rgb) {
    c_snprintf(color->rgb, sizeof color->rgb, "#%06lX", rgb);
}

SeriesColor *colors_choose(const SeriesList *list) {
    SeriesColor *colors = memory_allocate(list->count, sizeof *colors);
    Member *members = memory_allocate(list->count, sizeof *members);
    find_families(list, members, colors);
    const bool ramped = takes_ramp(list, members, colors);
    size_t hues = 0, neutrals = 0, greys = 0;
    for (size_t i = 0; i < list->count; i++) {
        const Series *series = &list->series[i];
        SeriesColor *color = &colors[i];
        const char *like = like_color(list, i, colors);
        const double place = (double)color->step / (double)size_max(color->steps - 1, 1);
        if (*series->look.color) {
            set_color(color, rgb_of(series->look.color));
        } else if (like) {
            set_color(color, mix(rgb_of(like), BLACK, LIKE_DARKENING));
        } else if (series->published) {
            set_color(color, greys++ < GREY_PUBLISHED ? PUBLISHED : next_hue(list, &hues));
        } else if (ramped) {
            set_color(color, color->steps > 1 ? ramp(place) : rgb_of(NEUTRALS[neutrals++]));
        } else {
            Member *first = &members[members[i].family];
            if (first == &members[i]) first->hue = next_hue(list, &hues);
            set_color(color,
                      color->steps > 1 ? shade(first->hue, place, color->steps) : first->hue);
        }
    }
    free(members);
    return colors;
}
