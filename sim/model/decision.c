#include "sim/model/decision.h"

#include "common/memory.h"

Decision decision_create(const Code *code, const LinkSetup *setup) {
    const Fading *fading = &setup->fading;
    const size_t rows = code_block_length(code);
    Decision decision = {
        .code = code,
        .setup = *setup,
        .receiver = receiver_get(setup->receiver),
        .antennas = antennas_create(fading, code->antennas, setup->receive_antennas),
        .time = doppler_factor(channel_model_get(fading->model)->spectrum, fading->doppler, rows),
        .rows = rows,
    };
    decision.gain_variables = decision.time.coefficient_count * code->antennas;
    decision.variables = decision.gain_variables + rows;
    return decision;
}

void decision_destroy(Decision *decision) {
    antennas_destroy(&decision->antennas);
    doppler_destroy(&decision->time);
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

bool decision_follows_chain(const Code *code, const LinkSetup *setup) {
    return setup->frame_blocks > 1 && !is_isotropic(code->antennas, setup) &&
           !code_is_diagonal(code) &&
           (fading_is_time_varying(&setup->fading) || !has_equal_gaps(code));
}

bool decision_sees_only_gaps(Dimensions dimensions, const LinkSetup *setup) {
    return !fading_is_time_varying(&setup->fading) && is_isotropic(dimensions.antennas, setup) &&
           setup_gap_factor(setup, dimensions, 1) > 0;
}

double decision_lead_cost(Dimensions dimensions, const LinkSetup *setup) {
    const Receiver *receiver = receiver_get(setup->receiver);
    const bool moves = fading_is_time_varying(&setup->fading);
    const double m = (double)dimensions.antennas, n = (double)setup->receive_antennas,
                 t = (double)dimensions_block_length(dimensions);
    const double order = 2 * (receiver->knows_gains && moves ? (double)dimensions.rows : m),
                 variables = t + m * (moves ? fmin(t, 5 + 2 * t * setup->fading.doppler) : 1);
    const double each = 200 + order * order * (40 + 8 * order + 2 * variables);
    return 300 + each * (setup->fading.receive_correlation > 0 ? n : 1) + 2 * n * order * variables;
}
