#include "sim/outer_plan.h"

#include "outer/outer_source.h"

#include <string.h>

static bool has_bit_likelihoods(const Receiver *receiver) {
    return receiver->detector == DETECTOR_MEMORYLESS &&
           (receiver->is_likelihood || receiver->knows_gains);
}

static Status refuse_receiver(const Receiver *receiver, Error *error) {
    error_write(error, "receiver",
                "an outer code needs each bit's likelihood, which receiver = %s does not give; "
                "those that do are",
                receiver->name);
    for (size_t i = 0, listed = 0; receiver_name(i); i++)
        if (has_bit_likelihoods(receiver_get(i)))
            error_append(error, "%s %s", listed++ ? "," : "", receiver_name(i));
    return STATUS_BAD_INPUT;
}

Status outer_plan_check(const Curve *curve, Error *error) {
    const Settings *settings = curve->settings;
    const Dimensions dimensions = curve->code_plan.dimensions;
    if (outer_source_is_none(settings->outer_code)) return STATUS_OK;
    if (!dimensions_listed(dimensions))
        return error_refuse_key(error, "outer_code",
                                "an outer code needs each bit's likelihood, a sum over a list of "
                                "at most %d words, and this code has 2^%g",
                                MAX_WORDS, dimensions_log2_size(dimensions));
    if (!dimensions_bits(dimensions))
        return error_refuse_key(error, "outer_code",
                                "an outer code needs a size that is a power of two, and this "
                                "code's is %zu; subset = %zu would do",
                                dimensions.size,
                                (size_t)1 << (int)dimensions_log2_size(dimensions));
    if (!has_bit_likelihoods(receiver_get(settings->receiver)))
        return refuse_receiver(receiver_get(settings->receiver), error);
    if (settings->estimator == ESTIMATOR_IMPORTANCE || settings->estimator == ESTIMATOR_NONE)
        return error_refuse_key(error, "estimator",
                                "a link with an outer code has neither importance sampling nor "
                                "predictions; use estimator = auto");
    if (settings->predictions == PREDICTIONS_EXACT)
        return error_refuse_key(error, "predictions",
                                "a link with an outer code has no predictions; use predictions = "
                                "auto");
    return STATUS_OK;
}

Status outer_plan_load(Curve *curve, const OuterLoader *loader, Error *error) {
    const char *source = curve->settings->outer_code;
    if (outer_source_is_none(source)) return STATUS_OK;
    for (size_t i = 0; i < loader->count && !curve->outer_borrowed; i++) {
        curve->outer_borrowed = strcmp(loader->earlier[i].settings->outer_code, source) == 0;
        if (curve->outer_borrowed) curve->outer = loader->earlier[i].outer;
    }
    const Status status =
        curve->outer_borrowed
            ? STATUS_OK
            : outer_source_load(source, loader->folder, loader->workers, &curve->outer, error);
    if (status != STATUS_OK) {
        error->key = "outer_code";
        return status;
    }
    Experiment *experiment = &curve->experiment;
    LinkSetup *setup = &experiment->setup;
    const double bits = dimensions_log2_size(experiment->dimensions);
    const size_t blocks = (size_t)ceil((double)curve->outer.sent_bits / bits);
    setup->outer =
        (OuterSetup){blocks, parity_matrix_ones(&curve->outer.matrix), curve->settings->iterations};
    setup->frame_blocks = size_min(setup->frame_blocks, blocks);
    experiment->rate *= (double)curve->outer.information_bits / ((double)blocks * bits);
    return STATUS_OK;
}
