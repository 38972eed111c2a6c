#include "sim/curve.h"

#include "common/number.h"
#include "sim/formula_checks.h"
#include "sim/outer_plan.h"
#include "sim/scenario/channel_keys.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double MOST_FADING_BYTES = 0x1p31; /* for each thread */
static const double MOST_TABLE_BYTES = 0x1p32;  /* shared, with one thread's batch */

static Status check_channel(const Curve *curve, Error *error) {
    const ChannelModel *model = channel_model_get(curve->settings->channel.fading);
    const Experiment *experiment = &curve->experiment;
    const LinkSetup *setup = &experiment->setup;
    TRY(channel_keys_check(curve->settings, error));
    if (fading_is_time_varying(&setup->fading) &&
        !doppler_can_create(model->spectrum, setup->fading.doppler,
                            setup_frame_rows(setup, experiment->dimensions)))
        return error_refuse_key(error, "fading",
                                "fading = %s cannot make frames this long at this doppler",
                                model->name);
    const double bytes = link_fading_bytes(experiment->dimensions, setup);
    if (bytes <= MOST_FADING_BYTES) return STATUS_OK;
    return error_refuse_key(error, "frame_blocks",
                            "frames this long need %.1f GiB a thread at this doppler, past the "
                            "limit of %g GiB; lower frame_blocks or receive_antennas",
                            bytes * 0x1p-30, MOST_FADING_BYTES * 0x1p-30);
}

void curve_bind_code(Curve *curve, const Code *code) {
    LinkSetup *setup = &curve->experiment.setup;
    curve->experiment.symmetry = code->symmetry;
    setup->depends_on_previous_block = depends_on_previous_block(code, setup);
    setup->cyclic = code->structure == STRUCTURE_CYCLIC && code_is_diagonal(code);
}

static Status plan_window(const Settings *settings, LinkSetup *setup, Error *error) {
    const Receiver *receiver = receiver_get(setup->receiver);
    if (!receiver->has_window) return STATUS_OK;
    if (!settings->window)
        return error_refuse_key(error, "receiver",
                                "receiver = %s needs window: the received blocks that a decision "
                                "sees, 2 to %d",
                                receiver->name, MAX_WINDOW);
    setup->window = size_min(settings->window, setup->frame_blocks + 1);
    return STATUS_OK;
}

static Status blame_receiver(const Receiver *receiver, Error *error) {
    error_prefix(error, "receiver = %s", receiver->name);
    error->key = "receiver";
    return STATUS_BAD_INPUT;
}

/* Fits the receiver to the channel. */
static Status plan_receiver(Curve *curve, Error *error) {
    LinkSetup *setup = &curve->experiment.setup;
    const Receiver *receiver = receiver_get(setup->receiver);
    if (receiver->check_channel &&
        receiver->check_channel(&setup->fading, setup->frame_blocks, error) != STATUS_OK)
        return blame_receiver(receiver, error);
    setup->receiver = receiver_on_channel(setup->receiver, &setup->fading);
    if (!receiver_get(setup->receiver)->knows_statistics) return STATUS_OK;
    const Dimensions dimensions = curve->experiment.dimensions;
    /* A block's features are as long as a word's entries. */
    const double bytes = (double)(dimensions.size + BATCH_LANES) *
                         (double)setup_metric_cost(setup, dimensions) * sizeof(double);
    if (bytes <= MOST_TABLE_BYTES) return STATUS_OK;
    error_write(
        error, NULL,
        "its table of these words needs %.1f GiB, past the limit of %g GiB; use fewer words%s",
        bytes * 0x1p-30, MOST_TABLE_BYTES * 0x1p-30,
        setup->fading.receive_correlation > 0 ? " or receive antennas, or no receive_correlation"
                                              : "");
    return blame_receiver(receiver, error);
}

static Status plan_link(Curve *curve, const OuterLoader *loader, Error *error) {
    const Settings *settings = curve->settings;
    const Dimensions dimensions = curve->code_plan.dimensions;
    const bool differential = settings->modulation == MODULATION_DIFFERENTIAL;
    const Receiver *receiver = receiver_get(settings->receiver);
    const Code *stored = curve->code_plan.designed ? NULL : &curve->code_plan.given;
    if (differential && dimensions.nonunitary)
        return error_refuse_key(error, "modulation",
                                "differential modulation needs unitary words, and this code's are "
                                "not; use modulation = block");
    TRY(outer_plan_check(curve, error));
    TRY(formula_check_settings(settings, stored, error));
    if (receiver->check && receiver->check(dimensions, stored, differential, error) != STATUS_OK)
        return blame_receiver(receiver, error);
    if (differential && !dimensions_square(dimensions))
        return error_refuse_key(error, "modulation",
                                "differential modulation needs a square code, and this one is "
                                "general, %zu x %zu; use modulation = block",
                                dimensions.rows, dimensions.antennas);
    const ChannelSettings channel = settings_channel(settings);
    curve->experiment = (Experiment){
        .name = curve->name,
        .id = curve->id,
        .seed = settings->seed,
        .dimensions = dimensions,
        .rate = dimensions_rate(dimensions, differential),
        .uncoded_rate = dimensions_rate(dimensions, differential),
        .setup = {fading_describe(&channel, dimensions.antennas, settings->receive_antennas),
                  settings->receive_antennas, differential ? settings->frame_blocks : 1,
                  settings->receiver},
    };
    TRY(outer_plan_load(curve, loader, error));
    TRY(plan_window(settings, &curve->experiment.setup, error));
    TRY(check_channel(curve, error));
    TRY(plan_receiver(curve, error));
    if (stored) curve_bind_code(curve, stored);
    return cpu_choose_kernel(settings->kernel, &curve->kernel, error);
}

bool curve_counts_only(const Curve *curve) {
    const Experiment *experiment = &curve->experiment;
    return receiver_get(curve->settings->receiver)->counts_only ||
           !dimensions_listed(experiment->dimensions) || setup_is_coded(&experiment->setup);
}

/* A goal of so many blocks or errors makes `auto` count plainly. */
static Status plan_estimator(Curve *curve, Error *error) {
    const Settings *settings = curve->settings;
    const Receiver *receiver = receiver_get(settings->receiver);
    const bool counts_only = curve_counts_only(curve);
    curve->estimator = settings->estimator;
    if (curve->estimator == ESTIMATOR_AUTO && (counts_only || settings->precision == 0))
        curve->estimator = ESTIMATOR_PLAIN;
    if (receiver->counts_only && curve->estimator != ESTIMATOR_PLAIN)
        return error_refuse_key(error, "estimator",
                                "receiver = %s has neither importance sampling nor predictions; "
                                "use estimator = auto",
                                receiver->name);
    if (curve->estimator == ESTIMATOR_NONE && settings->predictions == PREDICTIONS_NONE)
        return error_refuse_key(error, "predictions",
                                "estimator = none and predictions = none leave nothing to find");
    if (receiver->counts_only && settings->predictions == PREDICTIONS_EXACT)
        error_note(error, "[code %s] gets no predictions: receiver = %s has none", curve->id,
                   receiver->name);
    curve->wants_predictions = settings->predictions != PREDICTIONS_NONE && !counts_only;
    return STATUS_OK;
}

/* What the curve would need for this information, or NULL if it can have it. */
static const char *information_needs(const Curve *curve, InformationKind kind) {
    const Experiment *experiment = &curve->experiment;
    if (!setup_has_likelihoods(&experiment->setup))
        return "a metric that is this channel's true likelihood; use receiver = matched, or "
               "coherent";
    if (curve->estimator == ESTIMATOR_NONE) return "a simulation, and estimator is none";
    if (kind == INFORMATION_BIT && !dimensions_bits(experiment->dimensions))
        return "a size that is a power of two";
    return NULL;
}

/* A note and no error, since the key may serve a scenario's other curves. */
static void plan_information(Curve *curve, const Error *error) {
    const Answer asked[INFORMATION_KINDS] = {curve->settings->mutual_information,
                                             curve->settings->bit_information};
    for (InformationKind kind = 0; kind < INFORMATION_KINDS; kind++) {
        if (asked[kind] == ANSWER_NO) continue;
        const char *needs = information_needs(curve, kind);
        if (needs)
            error_note(error, "[code %s] gets no %s information: that needs %s", curve->id,
                       information_name(kind), needs);
        else
            curve->experiment.setup.information |= 1U << kind;
    }
}

static StopRule stop_rule_for(const Curve *curve) {
    const Settings *settings = curve->settings;
    const Experiment *experiment = &curve->experiment;
    uint64_t limit = settings->max_blocks ? settings->max_blocks : DEFAULT_MAX_BLOCKS;
    if (settings->blocks && (!settings->max_blocks || settings->blocks < limit))
        limit = settings->blocks;
    return (StopRule){
        .precision = settings->precision,
        .max_seconds = settings->max_seconds,
        .min_errors = settings->min_errors,
        .blocks = settings->blocks,
        .block_limit = limit,
        .errors_propagate =
            receiver_get(settings->receiver)->propagates_errors && experiment->setup.window > 2,
        .bits = setup_is_coded(&experiment->setup) ? (unsigned)curve->outer.information_bits
                                                   : dimensions_bits(experiment->dimensions),
        .entropy = experiment->setup.information ? log((double)experiment->dimensions.size) : 0,
        .information = experiment->setup.information,
    };
}

/* An SNR from Eb/N0 is rounded to 1e-9 dB, as the random streams are keyed; + 0.0 clears a -0. */
static Status plan_points(Curve *curve, Error *error) {
    const Settings *settings = curve->settings;
    const size_t count = settings->snr_count + settings->ebn0_count;
    curve->points = memory_allocate(count, sizeof *curve->points);
    curve->point_count = count;
    for (size_t i = 0; i < count; i++) {
        const double snr_db =
            settings->snr_count
                ? settings->snr_db[i]
                : round(1e9 * (settings->ebn0_db[i] + curve_rate_db(curve))) / 1e9 + 0.0;
        if (snr_db < MIN_SNR_DB || snr_db > MAX_SNR_DB)
            return error_refuse_key(
                error, "ebn0_db",
                "an Eb/N0 of %g dB is an SNR of %.4g dB, outside the limits, %d to %d dB",
                settings->ebn0_db[i], snr_db, MIN_SNR_DB, MAX_SNR_DB);
        curve->points[i] = (Point){.snr_db = snr_db, .estimator = curve->estimator};
    }
    return STATUS_OK;
}

static Status plan(CodePlan *lender, const OuterLoader *loader, Curve *curve, Error *error) {
    const Settings *settings = curve->settings;
    if (!settings_given(settings, "source") && !settings_given(settings, "start") &&
        !settings_given(settings, "transmit_antennas"))
        return error_refuse(error,
                            "a code needs a source, or transmit_antennas and size to be designed");
    TRY(code_plan_create_from(lender, settings, loader->folder, &curve->code_plan, error));
    curve->code_borrowed = code_plan_changes_nothing(&curve->code_plan);
    if (curve->code_borrowed) curve->code = curve->code_plan.given;
    if (settings->snr_count + settings->ebn0_count == 0)
        return error_refuse(error, "no SNRs; give snr_db in [simulation], as in snr_db = 0:2:30");
    TRY(plan_link(curve, loader, error));
    TRY(plan_estimator(curve, error));
    plan_information(curve, error);
    curve->experiment.rule = stop_rule_for(curve);
    if (settings->target_ber_count && !curve->experiment.rule.bits)
        error_note(error,
                   "[code %s] has no BER for target_ber: that needs a size that is a power of two",
                   curve->id);
    if (settings->target_bler_count + settings->target_ber_count &&
        curve->estimator == ESTIMATOR_NONE)
        error_note(error, "[code %s] finds no targets: with estimator = none, nothing is simulated",
                   curve->id);
    return plan_points(curve, error);
}

/* The receive antennas shape a code only where it is made for an SNR, and the channel only where it
 * is made for the link. */
static bool shapes_code(const Settings *settings, const Setting *setting) {
    if (setting->roles & IN_CHANNEL) return settings_ask_for_link(settings);
    if (!(setting->roles & IN_SIMULATION)) return setting->roles & (IN_CODE | IN_DESIGN);
    return setting->roles & IN_DESIGN &&
           (settings->labeling == LABELING_OPTIMIZED || settings->design.design_snr_count > 0);
}

static void name_curve(Curve *curve) {
    Text id = {0}, code_id = {0};
    text_append(&id, "%s", curve->name);
    text_append(&code_id, "%s", curve->name);
    for (size_t i = 0; setting_get(i); i++) {
        const Setting *setting = setting_get(i);
        if (!sweep_of(curve->section->settings, setting) ||
            !settings_has_effect(curve->settings, setting))
            continue;
        const NumberText value = sweep_write(setting, sweep_value(curve->settings, setting));
        text_append(&id, ", %s=%s", setting->name, value.text);
        if (shapes_code(curve->settings, setting))
            text_append(&code_id, "-%s=%s", setting->name, value.text);
    }
    curve->id = id.data;
    curve->code_id = code_id.data;
}

Status curve_plan(Curve *curves, size_t index, const CurveSection *section, size_t combination,
                  const char *folder, const Workers *workers, Error *error) {
    Curve *curve = &curves[index];
    *curve = (Curve){.section = section,
                     .name = section->name,
                     .label = *section->settings->label ? section->settings->label : section->name,
                     .settings = sweep_choose(section->settings, combination),
                     .diversity = {NAN, NAN}};
    name_curve(curve);
    CodePlan *lender = NULL;
    for (size_t i = 0; i < index && !lender; i++)
        if (code_plan_can_lend(&curves[i].code_plan, curve->settings))
            lender = &curves[i].code_plan;
    const Status status =
        plan(lender, &(OuterLoader){curves, index, folder, workers}, curve, error);
    if (status == STATUS_OK) return status;
    const Place place = settings_place(curve->settings, error->key);
    error_prefix(error, "[code %s]", curve->id);
    place_prefix(place.source ? place : section->place, error);
    return status;
}

bool curve_borrow_code(Curve *curve, const Curve *curves, size_t count) {
    for (const Curve *other = curves; other < curves + count && !curve->code.size; other++) {
        if (!other->code.size || strcmp(other->code_id, curve->code_id) != 0) continue;
        curve->code = other->code;
        curve->code_borrowed = true;
    }
    return curve->code.size > 0;
}

void curve_destroy(Curve *curve) {
    code_plan_destroy(&curve->code_plan);
    if (!curve->code_borrowed) code_destroy(&curve->code);
    if (!curve->outer_borrowed) outer_code_destroy(&curve->outer);
    free(curve->points);
    free(curve->id);
    free(curve->code_id);
    free(curve->settings);
}
