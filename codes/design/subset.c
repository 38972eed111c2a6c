/* Words repel one another by a Chernoff term at an SNR that suits the subset's spacing, which
 * weighs sum and product together. Words are chosen greedily, and then swapped under annealing to
 * lower the total. On a link they repel by their Bhattacharyya bound.
 *
 * The exponent, the SNR factor and the annealing schedule were set empirically. A steeper repulsion
 * follows the nearest pair more closely, and is harder to anneal. */
#include "codes/design/subset.h"

#include "codes/design/core/budget.h"
#include "codes/design/link_distances.h"
#include "codes/measures/distance.h"
#include "codes/measures/pair_table.h"
#include "common/random.h"

#include <stdlib.h>
#include <string.h>

/* Above this, the passes over the words are made in single precision, on the vector paths. */
enum { MAX_WORDS_IN_DOUBLE = 1024 };

/* The energies are running sums, in which a larger term would leave a rounding error that matters.
 */
static const double MAX_LOG_REPULSION = 10;

typedef struct {
    const Code *code;
    double r;
    size_t *order;  /* the chosen words first */
    double *energy; /* each word's total repulsion from the other chosen words */
    const Workers *workers;
    double deadline;
    PairTable table;          /* zeroed for a small code */
    LinkDistances *link;      /* or NULL */
    double steepness, offset; /* on a link the repulsion is exp(offset - steepness distance) */
} Selection;

static bool is_halted(const Selection *selection) {
    return time_is_up(selection->workers, selection->deadline);
}

/* The vector paths need an integer. */
static double repulsion_exponent(const Selection *selection) {
    const double exponent = 8 / (double)selection->code->antennas;
    return selection->table.code ? ceil(exponent) : exponent;
}

static double repulsion(const Selection *selection, size_t a, size_t b) {
    if (selection->link)
        return exp(
            fmin(MAX_LOG_REPULSION,
                 selection->offset - selection->steepness * link_distance(selection->link, a, b)));
    const double base = distance_chernoff_base(selection->code, (Pair){a, b}, selection->r);
    return pow(base, -repulsion_exponent(selection));
}

EACH_INSTRUCTION_SET
static void repulsions_of_tile(const PairTile *tile, size_t order, double r, int exponent,
                               double *restrict values) {
    double bases[PAIR_TILE] = {0};
    for (size_t k = order; k-- > 0;)
        for (size_t i = 0; i < PAIR_TILE; i++) bases[i] = (bases[i] + tile->value[k][i]) * r;
    for (size_t i = 0; i < PAIR_TILE; i++) values[i] = bases[i] = 1 / (1 + bases[i]);
    for (int power = 1; power < exponent; power++)
        for (size_t i = 0; i < PAIR_TILE; i++) values[i] *= bases[i];
}

static void add_repulsion(const Selection *selection, size_t word, double sign) {
    const PairTable *table = &selection->table;
    const size_t size = selection->code->size;
    for (size_t l = 0; !table->code && l < size && !is_halted(selection); l++)
        if (l != word) selection->energy[l] += sign * repulsion(selection, word, l);
    for (size_t first = 0; table->code && first < size && !is_halted(selection);
         first += PAIR_TILE) {
        PairTile tile;
        double values[PAIR_TILE];
        table->kernel->fill(table, table->positions[word], first, false, &tile);
        repulsions_of_tile(&tile, table->order, selection->r, (int)repulsion_exponent(selection),
                           values);
        for (size_t i = 0; i < size_min(PAIR_TILE, size - first); i++)
            if (table->words[first + i] != word)
                selection->energy[table->words[first + i]] += sign * values[i];
    }
}

static void swap_positions(const Selection *selection, size_t a, size_t b) {
    const size_t word = selection->order[a];
    selection->order[a] = selection->order[b];
    selection->order[b] = word;
}

/* Returns the total energy. After a halt the remaining words are chosen at random. */
static double choose_greedily(const Selection *selection, size_t size) {
    double total = 0;
    size_t position = 0;
    for (; position < size && !is_halted(selection); position++) {
        size_t best = position;
        for (size_t i = position; i < selection->code->size; i++)
            if (selection->energy[selection->order[i]] < selection->energy[selection->order[best]])
                best = i;
        swap_positions(selection, position, best);
        total += selection->energy[selection->order[position]];
        add_repulsion(selection, selection->order[position], 1);
    }
    for (Random random = random_create(1, 1); position < size; position++)
        swap_positions(selection, position,
                       position + random_below(&random, selection->code->size - position));
    return total;
}

/* A swap costs two passes over the words, so their number is capped; lower on a link, which has
 * several rounds. */
static void anneal(const Selection *selection, size_t size, double total, size_t *best) {
    const size_t words = selection->code->size, moves = size_min(4000 * words, 2000000);
    size_t swaps_left = size_max(size, (size_t)((selection->link ? 2e6 : 1e7) / (double)words));
    const double first_temperature = 0.3 * total / (double)size * fmin(1, 256 / (double)words);
    double least = total;
    Random random = random_create(1, 0);
    for (size_t move = 0; move < moves && swaps_left > 0 && !is_halted(selection); move++) {
        const size_t out = random_below(&random, size),
                     in = size + random_below(&random, words - size);
        const size_t leaving = selection->order[out], coming = selection->order[in];
        const double change = selection->energy[coming] - repulsion(selection, leaving, coming) -
                              selection->energy[leaving];
        const double temperature = first_temperature * (1 - (double)move / (double)moves);
        if (change > -1e-12 * total - temperature * log(1 - random_uniform(&random))) continue;
        add_repulsion(selection, leaving, -1);
        add_repulsion(selection, coming, 1);
        swap_positions(selection, out, in);
        swaps_left--;
        total += change;
        if (total >= least) continue;
        least = total;
        memcpy(best, selection->order, size * sizeof *best);
    }
}

static Selection selection_create(const Code *code, double deadline, const Workers *workers) {
    return (Selection){code, .order = memory_allocate(code->size, sizeof(size_t)),
                       .energy = memory_allocate(code->size, sizeof(double)), .workers = workers,
                       .deadline = deadline};
}

/* Each word's energy must hold what it costs by itself. Writes the `size` chosen words. */
static void choose(const Selection *selection, size_t size, size_t *chosen) {
    for (size_t l = 0; l < selection->code->size; l++) selection->order[l] = l;
    double *own = memory_copy(selection->energy, selection->code->size, sizeof *own),
           total = choose_greedily(selection, size);
    /* The temperature follows the repulsion alone. */
    for (size_t i = 0; i < size; i++) total -= own[selection->order[i]];
    free(own);
    memcpy(chosen, selection->order, size * sizeof *chosen);
    anneal(selection, size, total, chosen);
}

/* Frees the selection and `chosen`. */
static Status keep_chosen(Selection *selection, size_t *chosen, size_t size, Code *code) {
    const bool stopped = workers_stopped(selection->workers);
    const bool late = !stopped && is_halted(selection);
    if (!stopped) code_keep_words(code, chosen, size);
    if (late) code_add_origin(code, "the time limit cut the search for the subset short");
    pair_table_destroy(&selection->table);
    free(chosen);
    free(selection->order);
    free(selection->energy);
    return stopped ? STATUS_INTERRUPTED : STATUS_OK;
}

Status subset_select(Code *code, size_t size, double deadline, const Workers *workers) {
    const size_t dimension = code_manifold_dimension(code->antennas, code->rows);
    Selection selection = selection_create(code, deadline, workers);
    selection.r = 8 / fmin(0.5, pow((double)size, -2 / (double)dimension));
    if (code->size > MAX_WORDS_IN_DOUBLE) selection.table = pair_table_create(code, workers);
    size_t *chosen = memory_allocate(size, sizeof *chosen);
    choose(&selection, size, chosen);
    return keep_chosen(&selection, chosen, size, code);
}

static double mean_power(const Code *code, const size_t *chosen, size_t size) {
    double sum = 0;
    for (size_t i = 0; i < size; i++) sum += code_word_power(code, chosen[i]);
    return sum / (double)size;
}

/* Minus the logarithm of the sum of the chosen pairs' bounds, each raised to `steepness`, when the
 * words are scaled to this mean power. The link keeps that scale. */
static double link_merit(const Selection *selection, const size_t *chosen, size_t size,
                         double power, double steepness) {
    const Workers timed = workers_within(selection->workers, selection->deadline - clock_seconds());
    const double own = mean_power(selection->code, chosen, size);
    if (own == 0) return -INFINITY;
    link_distances_set_gain(selection->link, power / own, &timed);
    double least = INFINITY, sum = 0;
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < i && !is_halted(selection); j++) {
            const double exponent =
                steepness * link_distance(selection->link, chosen[i], chosen[j]);
            sum = exponent < least ? 1 + sum * exp(exponent - least) : sum + exp(least - exponent);
            least = fmin(least, exponent);
        }
    return is_halted(selection) ? -INFINITY : least - log(sum);
}

/* Each round chooses afresh, with a repulsion of 1 for the best subset so far. Its bounds are
 * softened to no less than exp(-exponent), since annealing fails on a steeper repulsion. A subset
 * of weak words is sent with more gain, so each word also pays for its power: a multiple of what
 * that power, spread over the best subset, would take off the repulsion. */
static void choose_on_link(Selection *selection, size_t size, size_t *best) {
    static const struct {
        double exponent, price;
    } ROUNDS[] = {{6, 0}, {12, 1}, {24, 1}, {24, 0.5}, {24, 2}, {100, 0.7}, {100, 1.4}};
    const double STEP = 1e-4;
    const Code *code = selection->code;
    size_t *chosen = memory_allocate(size, sizeof *chosen);
    for (size_t i = 0; i < size; i++) best[i] = i * code->size / size;
    /* Zero words alone have no scale. */
    while (mean_power(code, best, size) == 0) best[0] = (best[0] + 1) % code->size;
    double merit = link_merit(selection, best, size, 1, 1);
    for (size_t i = 0; i < COUNT_OF(ROUNDS) && !is_halted(selection); i++) {
        selection->steepness = ROUNDS[i].exponent / fmax(merit, ROUNDS[i].exponent);
        const double stronger = link_merit(selection, best, size, 1 + STEP, selection->steepness);
        selection->offset = link_merit(selection, best, size, 1, selection->steepness);
        const double price = ROUNDS[i].price * (stronger - selection->offset) /
                             (STEP * (double)size * mean_power(code, best, size));
        if (is_halted(selection)) break;
        for (size_t l = 0; l < code->size; l++)
            selection->energy[l] = code->nonunitary ? price * code_word_power(code, l) : 0;
        choose(selection, size, chosen);
        const double found = link_merit(selection, chosen, size, 1, 1);
        /* A first choice that was cut short is still better than none. */
        if (found > merit || (i == 0 && is_halted(selection) && mean_power(code, chosen, size) > 0))
            memcpy(best, chosen, size * sizeof *best);
        merit = fmax(merit, found);
        if (!code->nonunitary && i > 0 && selection->steepness == 1) break;
    }
    free(chosen);
}

Status subset_select_for_link(Code *code, size_t size, const DesignRequest *request,
                              double deadline, const Workers *workers) {
    const Workers timed = workers_within(workers, deadline - clock_seconds());
    LinkDistances link = link_distances_create(code, request, &timed);
    Selection selection = selection_create(code, deadline, workers);
    selection.link = &link;
    size_t *chosen = memory_allocate(size, sizeof *chosen);
    choose_on_link(&selection, size, chosen);
    const double scale = 1 / sqrt(mean_power(code, chosen, size));
    link_distances_destroy(&link);
    TRY(keep_chosen(&selection, chosen, size, code));
    for (size_t i = 0; code->nonunitary && i < size * code_entries(code); i++)
        code->words[i] *= scale;
    link_distances_record(code, "the subset was", request);
    return STATUS_OK;
}
