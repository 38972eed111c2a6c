#include "codes/design/criteria/words.h"

#include "codes/design/core/moves.h"

static void add_noise(const Objective *objective, Random *random, double deviation, Complex *word) {
    for (size_t i = 0; i < objective->rows * objective->antennas; i++)
        word[i] += deviation * random_gaussian(random);
}

void word_draw(const Objective *objective, Random *random, Complex *word) {
    if (!objective->nonunitary) {
        move_draw(random, objective->rows, objective->antennas, word);
        return;
    }
    for (size_t i = 0; i < objective->rows * objective->antennas; i++) word[i] = 0;
    add_noise(objective, random, 1 / sqrt((double)objective->rows), word);
}

void word_step(const Objective *objective, Random *random, double deviation, Complex *word) {
    if (objective->nonunitary)
        add_noise(objective, random, 2 * deviation, word);
    else
        move_step(random, objective->rows, objective->antennas, deviation, word);
}

double words_normalize(const Objective *objective, Complex *words) {
    const size_t entries = objective->size * objective->rows * objective->antennas;
    double total = 0;
    for (size_t i = 0; i < entries; i++) total += complex_power(words[i]);
    const double factor = sqrt((double)(objective->size * objective->antennas) / total);
    for (size_t i = 0; i < entries; i++) words[i] *= factor;
    return factor;
}
