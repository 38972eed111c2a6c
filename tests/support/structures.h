/* Random codes of every structure, at awkward shapes. */
#pragma once

#include "codes/design/core/moves.h"
#include "codes/design/criteria/candidate.h"
#include "codes/design/criteria/objective.h"
#include "codes/design/design.h"
#include "codes/measures/distance.h"
#include "codes/measures/prediction.h"
#include "tests/support/check.h"

static const SearchSpace EVERY_SPACE[] = {
    {STRUCTURE_FREE, {1, {7}}},     {STRUCTURE_AKBL, {2, {5, 3}}},
    {STRUCTURE_AKBL, {2, {1, 4}}},  {STRUCTURE_AKBLCM, {3, {3, 2, 4}}},
    {STRUCTURE_AB, {1, {9}}},       {STRUCTURE_ABC, {1, {11}}},
    {STRUCTURE_ABC, {1, {2}}},      {STRUCTURE_AKBK, {1, {8}}},
    {STRUCTURE_AKBKCK, {1, {19}}},  {STRUCTURE_CKXAB, {2, {3, 5}}},
    {STRUCTURE_ABXCD, {2, {5, 4}}}, {STRUCTURE_AKB, {1, {6}}},
    {STRUCTURE_CYCLIC, {1, {10}}},
};

static inline size_t rows_for(const SearchSpace *space, size_t antennas) {
    return space->structure == STRUCTURE_AKB ? 2 * antennas + 1 : antennas;
}

static inline Code code_in_space(const SearchSpace *space, size_t antennas, size_t rows,
                                 uint64_t seed) {
    if (space->structure == STRUCTURE_FREE)
        return code_at_random(antennas, rows, shape_size(&space->shape), seed);
    Code generators = code_at_random(rows, rows, MAX_GENERATORS, seed);
    const Code code =
        code_generate(space->structure, &space->shape, antennas, rows, generators.words);
    code_destroy(&generators);
    return code;
}

static inline Objective objective_for(const Code *code, CriterionKind criterion) {
    return criterion_objective(&(DesignRequest){code->antennas,
                                                code->size,
                                                code_is_square(code) ? 0 : code->rows,
                                                criterion,
                                                {3, 14},
                                                2,
                                                .receive_antennas = 2});
}

/* The keys that this model reads, with 0 for the others. */
static inline ChannelSettings channel_in_model(unsigned index, ChannelSettings keys) {
    const ChannelModel *model = channel_model_get(index);
    return (ChannelSettings){index,
                             channel_model_reads(model, "doppler") ? keys.doppler : 0,
                             channel_model_reads(model, "k_factor") ? keys.k_factor : 0,
                             0,
                             model->takes_correlation ? keys.transmit_correlation : 0,
                             model->takes_correlation ? keys.receive_correlation : 0};
}

/* The exact predictions at SNRs in dB. */
static inline Status prediction_compute(const Code *code, size_t receive_antennas,
                                        const double *snr_db, size_t count, const Workers *workers,
                                        Prediction *predictions) {
    double factors[MAX_SNRS];
    for (size_t s = 0; s < count; s++)
        factors[s] = distance_snr_factor(code->antennas, code_block_length(code), snr_db[s]);
    return prediction_at_factors(code, receive_antennas, factors, count, true, workers,
                                 predictions);
}
