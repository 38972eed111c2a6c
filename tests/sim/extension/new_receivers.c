/* Receivers that the library lacks. tests/tests.mk adds their rows to a copy of the table. */
#include "decoder/receiver.h"
#include "tests/sim/extension/new_rows.h"

extern const Receiver RECEIVER_NONCOHERENT;

/* Differential detection with a phase offset: -||y_2 - exp(i offset) W y_1||^2. */
static void offset_form(const Code *code, size_t word, const FormContext *context,
                        MetricForm *form) {
    (void)context;
    const size_t order = code->antennas;
    const Complex rotation = complex_make(cos(PHASE_OFFSET), sin(PHASE_OFFSET));
    *form = (MetricForm){.rows = order, .sign = -1};
    for (size_t i = 0; i < order; i++) {
        Complex *row = form->filter + i * 2 * order;
        for (size_t j = 0; j < order; j++)
            row[j] = -rotation * code_word(code, word)[i * order + j];
        row[order + i] = 1;
    }
}

const Receiver RECEIVER_OFFSET = {.name = "offset", .form = offset_form};

const Receiver RECEIVER_COUNTED = {.name = "counted", .form = offset_form, .counts_only = true};

static void noncoherent_form(const Code *code, size_t word, const FormContext *context,
                             MetricForm *form) {
    RECEIVER_NONCOHERENT.form(code, word, context, form);
}

static double noncoherent_gap_factor(Dimensions dimensions, double power) {
    return RECEIVER_NONCOHERENT.gap_factor(dimensions, power);
}

/* The noncoherent receiver without its fast_metric. */
const Receiver RECEIVER_SLOW = {
    .name = "slow",
    .form = noncoherent_form,
    .gap_factor = noncoherent_gap_factor,
    .is_likelihood = true,
};

/* Takes the direct path for the whole channel: -||y - X d||^2. */
static void direct_form(const Code *code, size_t word, const FormContext *context,
                        MetricForm *form) {
    const size_t rows = code_block_length(code);
    *form = (MetricForm){.rows = rows, .sign = -1};
    matrix_identity(rows, rows, form->filter);
    code_signal_matrix(code, word, form->shift);
    for (size_t i = 0; i < rows * code->antennas; i++) form->shift[i] *= sqrt(context->power);
}

const Receiver RECEIVER_DIRECT = {.name = "direct", .knows_statistics = true, .form = direct_form};
