#include "sim/model/observation_model.h"

#include "common/memory.h"
#include "common/parallel.h"
#include "common/random.h"

#include <string.h>

ObservationModel observation_model_create(const Code *code, const LinkSetup *setup) {
    const Fading *fading = &setup->fading;
    const size_t rows = code_block_length(code);
    ObservationModel model = {
        .code = code,
        .setup = *setup,
        .receiver = receiver_get(setup->receiver),
        .antennas = antennas_create(fading, code->antennas, setup->receive_antennas),
        .doppler = setup_block_doppler(setup, code_dimensions(code)),
        .rows = rows,
    };
    model.gain_variables = model.doppler.coefficient_count * code->antennas;
    model.variables = model.gain_variables + rows;
    return model;
}

void observation_model_destroy(ObservationModel *model) {
    antennas_destroy(&model->antennas);
    doppler_destroy(&model->doppler);
}

/* Whether U H is like H, at each row, for every unitary U. With N >= M the direct path's rows are
 * orthogonal, so U can be undone among independent receive antennas. */
static bool is_isotropic(size_t antennas, const LinkSetup *setup) {
    const Fading *fading = &setup->fading;
    return antennas == 1 || (fading->transmit_correlation == 0 &&
                             (fading->direct == 0 || (setup->receive_antennas >= antennas &&
                                                      fading->receive_correlation == 0)));
}

/* Two 2 x 2 words of the same determinant differ by a multiple of a unitary matrix. */
static bool has_equal_gaps(const Code *code) {
    Complex first = 0;
    for (size_t l = 0; code->antennas == 2 && l < code->size; l++) {
        const Complex *word = code_word(code, l),
                      determinant = word[0] * word[3] - word[1] * word[2];
        if (l == 0) first = determinant;
        if (cabs(determinant - first) > 1e-13) return false;
    }
    return code->antennas == 2;
}

bool depends_on_previous_block(const Code *code, const LinkSetup *setup) {
    return setup->frame_blocks > 1 && !is_isotropic(code->antennas, setup) &&
           !code_is_diagonal(code) &&
           (fading_is_time_varying(&setup->fading) || !has_equal_gaps(code));
}

bool depends_only_on_gaps(Dimensions dimensions, const LinkSetup *setup) {
    return !fading_is_time_varying(&setup->fading) && is_isotropic(dimensions.antennas, setup) &&
           setup_gap_factor(setup, dimensions, 1) > 0;
}

typedef struct {
    const Code *code;
    size_t frame_blocks;
    const Workers *workers;
    Complex *blocks;
} PreviousBlockJob;

/* Multiples of the golden ratio, modulo 1, are evenly spread in any run of them. */
static void draw_block(void *context, size_t index, size_t thread) {
    (void)thread;
    const PreviousBlockJob *job = context;
    const Code *code = job->code;
    const size_t order = code->antennas;
    const size_t position =
        (size_t)(fmod(0.5 + (double)index * (sqrt(5) - 1) / 2, 1) * (double)job->frame_blocks);
    Random random = random_create(0, index);
    Complex *block = job->blocks + index * order * order, product[MAX_GRAM_ENTRIES];
    matrix_identity(order, order, block);
    for (size_t step = 0; step < position && !workers_stopped(job->workers); step++) {
        const Complex *word = code_word(code, random_below(&random, code->size));
        matrix_multiply(order, order, order, word, block, product);
        memcpy(block, product, order * order * sizeof *block);
    }
    matrix_make_unitary(order, order, block);
}

Complex *previous_blocks_draw(const Code *code, size_t frame_blocks, size_t count,
                              const Workers *workers) {
    PreviousBlockJob job = {code, frame_blocks, workers,
                            memory_allocate(count * code_entries(code), sizeof(Complex))};
    parallel_for(workers, count, draw_block, &job);
    return job.blocks;
}
