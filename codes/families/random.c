#include "common/random.h"

#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "common/bounds.h"

/* Gram-Schmidt turns a Gaussian matrix into an isotropic one (Mezzadri, "How to generate random
 * matrices from the classical compact groups"). It runs twice, since once leaves an error in
 * proportion to the condition number. */
static void draw_word(Random *random, size_t rows, size_t antennas, Complex *word) {
    for (size_t i = 0; i < rows * antennas; i++) word[i] = random_gaussian(random);
    matrix_orthonormalize(rows, antennas, word, NULL);
    matrix_orthonormalize(rows, antennas, word, NULL);
}

Status random_build(char *const *parameters, Code *code, Error *error) {
    /* No stream of the designer's, whose starts would otherwise repeat these words. */
    static const uint64_t STREAM = UINT64_MAX;
    size_t antennas = 0, size = 0, seed = 1;
    TRY(parameter_read("M", parameters[0], 1, MAX_TRANSMIT_ANTENNAS, &antennas, error));
    TRY(parameter_read("L", parameters[1], 2, MAX_WORDS, &size, error));
    size_t rows = antennas;
    if (parameters[2])
        TRY(parameter_read("T", parameters[2], antennas, MAX_BLOCK_LENGTH, &rows, error));
    if (parameters[3]) TRY(parameter_read("seed", parameters[3], 0, SIZE_MAX, &seed, error));
    *code = code_create(antennas, rows, size);
    Random random = random_create(seed, STREAM);
    for (size_t l = 0; l < size; l++) draw_word(&random, rows, antennas, code_word(code, l));
    return STATUS_OK;
}
