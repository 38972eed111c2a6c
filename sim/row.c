#include "sim/row.h"

#include "common/file.h"

#define AT(field) offsetof(Row, field)

static bool asks_bit_information(const Curve *curve) {
    return curve->settings->bit_information == ANSWER_YES;
}

static bool bounds_ml(const Curve *curve) {
    return receiver_get(curve->settings->receiver)->detector == DETECTOR_REFINED;
}

static bool is_coded(const Curve *curve) { return setup_is_coded(&curve->experiment.setup); }

static const Column COLUMNS[] = {
    {"code", AT(code), COLUMN_TEXT, 0},
    {"label", AT(label), COLUMN_TEXT, 0},
    {"snr_db", AT(snr_db), COLUMN_REAL, 0},
    {"ebn0_db", AT(ebn0_db), COLUMN_REAL, 10},
    {"receive_antennas", AT(receive_antennas), COLUMN_COUNT, 0},
    {"estimator", AT(estimator), COLUMN_TEXT, 0},
    {"blocks", AT(blocks), COLUMN_COUNT, 0},
    {"block_errors", AT(block_errors), COLUMN_COUNT, 0},
    {"bler", AT(bler.value), COLUMN_REAL, 10},
    {"bler_low", AT(bler.low), COLUMN_REAL, 10},
    {"bler_high", AT(bler.high), COLUMN_REAL, 10},
    {"bits", AT(bits), COLUMN_COUNT, 0},
    {"bit_errors", AT(bit_errors), COLUMN_COUNT, 0},
    {"ber", AT(ber.value), COLUMN_REAL, 10},
    {"ber_low", AT(ber.low), COLUMN_REAL, 10},
    {"ber_high", AT(ber.high), COLUMN_REAL, 10},
    {"diversity_function", AT(prediction.diversity_function), COLUMN_REAL, 8},
    {"exact_diversity_function", AT(prediction.exact_diversity_function), COLUMN_REAL, 8},
    {"lower_bound", AT(prediction.lower_bound), COLUMN_REAL, 8},
    {"union_bound", AT(prediction.union_bound), COLUMN_REAL, 8},
    {"mutual_information", AT(mutual_information), COLUMN_REAL, 10},
    {"stop", AT(stop), COLUMN_TEXT, 0},
    {"bit_information", AT(bit_information), COLUMN_REAL, 10, asks_bit_information},
    {"ml_lower_bound", AT(ml_lower_bound), COLUMN_REAL, 10, bounds_ml},
    {"outer_code", AT(outer_code), COLUMN_TEXT, 0, is_coded},
};

const Column *column_get(size_t index) {
    return index < COUNT_OF(COLUMNS) ? &COLUMNS[index] : NULL;
}

/* A denormal would trip some readers. */
static double shown(const Point *point, double prediction) {
    return !point->predicted ? NAN : prediction < 1e-300 ? 0 : prediction;
}

Row row_of(const Curve *curve, const Point *point) {
    static const Estimate NO_RATE = {NAN, NAN, NAN};
    const Experiment *experiment = &curve->experiment;
    const Prediction *prediction = &point->prediction;
    const Tally tally = point_tally(point);
    const unsigned bits = experiment->rule.bits;
    const bool ran = tally.blocks > 0 && point->stop != STOP_SKIPPED, has_bits = ran && bits > 0;
    return (Row){
        .code = curve->name,
        .label = curve->label,
        .snr_db = point->snr_db,
        .ebn0_db = curve->settings->ebn0_count ? curve->settings->ebn0_db[point - curve->points]
                                               : point->snr_db - curve_rate_db(curve),
        .receive_antennas = experiment->setup.receive_antennas,
        .estimator =
            ran || point->estimator == ESTIMATOR_NONE ? estimator_name(point->estimator) : "",
        .blocks = ran ? tally.blocks : NO_COUNT,
        .block_errors = ran ? tally.block_errors : NO_COUNT,
        .bler = ran ? point_bler(point) : NO_RATE,
        .bits = has_bits ? tally.blocks * bits : NO_COUNT,
        .bit_errors = has_bits ? tally.bit_errors : NO_COUNT,
        .ber = has_bits ? point_ber(point, bits) : NO_RATE,
        .prediction = {shown(point, prediction->diversity_function),
                       shown(point, prediction->exact_diversity_function),
                       shown(point, prediction->lower_bound),
                       shown(point, prediction->union_bound)},
        .mutual_information =
            ran ? experiment_information(experiment, point, INFORMATION_MUTUAL) : NAN,
        .bit_information = ran ? experiment_information(experiment, point, INFORMATION_BIT) : NAN,
        .ml_lower_bound =
            ran && bounds_ml(curve) ? (double)tally.ml_errors / (double)tally.blocks : NAN,
        .outer_code = is_coded(curve) ? path_name(curve->settings->outer_code) : "",
        .stop = point->stop == STOP_PREDICTED ? "" : stop_name(point->stop),
    };
}
