/* Modulation and decoding of the caller's own blocks. */
#include "codes/files/validate.h"
#include "sim/api/call.h"
#include "sim/api/label_bits.h"
#include "sim/link/modem.h"
#include "sim/scenario/channel_keys.h"

#include <stdlib.h>

static const AcceptedKeys KEYS = {
    "modulation or decoding",
    IN_CHANNEL,
    {"modulation", "frame_blocks", "receiver", "snr_db", "ebn0_db", "kernel"}};

typedef struct {
    const ustm_code *code;
    size_t count;
    const double *received;
    size_t receive_antennas;
    const uint32_t *labels;
    double *sent, *llrs;
    uint32_t *decided;
    const uint8_t *bits; /* in place of `labels` */
    uint8_t *decided_bits;

    uint32_t *digits; /* of those bits */
    CurveSection section;
    Curve curve;
    bool modulates, has_snr;
} BlocksJob;

static void release(void *context, bool succeeded) {
    (void)succeeded;
    BlocksJob *job = context;
    curve_destroy(&job->curve);
    free(job->digits);
}

static Status require_numbered_labels(const Code *code, Error *error) {
    if (code_require_list(code, "a label as one number", error) == STATUS_OK) return STATUS_OK;
    error_append(error, "; take labels as arrays of bits");
    return STATUS_BAD_INPUT;
}

/* Modulation has no receiver, but its plan needs one that serves the formula. */
static void stand_in_for_receiver(BlocksJob *job, Settings *settings) {
    const Code *code = &job->code->code;
    job->receive_antennas = code->antennas;
    for (unsigned i = 0; receiver_name(i); i++)
        if (receiver_get(i)->formulas >> code->formula.kind & 1 && !receiver_get(i)->knows_gains)
            settings->receiver = i;
}

/* The caller makes the channel, so its keys only inform a receiver. */
static Status check_channel_keys(const Settings *settings, Error *error) {
    for (size_t i = 0; setting_get(i); i++) {
        const Setting *setting = setting_get(i);
        if (!(setting->roles & IN_CHANNEL) || !settings->places[i].source) continue;
        if (!receiver_get(settings->receiver)->knows_statistics)
            return error_refuse(error, "%s is not a key of %s, except with receiver = matched",
                                setting->name, KEYS.purpose);
        if (!settings_has_effect(settings, setting))
            channel_keys_note_unread(setting, settings->places[i], error);
    }
    return STATUS_OK;
}

/* The link is planned as a curve's is, so that the same settings are refused. */
static Status plan(const Call *call, BlocksJob *job, Modem *modem) {
    Settings *settings = call->settings;
    Error *error = call->error;
    REQUIRE_GIVEN(call, job, code);
    const Code *code = &job->code->code;
    TRY(check_channel_keys(settings, error));
    if (job->modulates && !code_is_listed(code)) stand_in_for_receiver(job, settings);
    if (settings->snr_count + settings->ebn0_count > 1 || settings->sweep_count)
        return error_refuse(error,
                            "blocks have one SNR and one value of any other key, and not a list");
    if (job->receive_antennas < 1 || job->receive_antennas > MAX_RECEIVE_ANTENNAS)
        return error_refuse(error, "%zu receive antennas are outside the limits, 1 to %d",
                            job->receive_antennas, MAX_RECEIVE_ANTENNAS);
    if (receiver_get(settings->receiver)->knows_gains)
        return error_refuse(error,
                            "receiver = %s needs the channel's gains, which only a simulation has",
                            receiver_name(settings->receiver));
    if (receiver_get(settings->receiver)->has_window)
        return error_refuse(error, "receiver = %s has memory, and runs only in a simulation",
                            receiver_name(settings->receiver));
    if (job->labels || job->decided) TRY(require_numbered_labels(code, error));
    if (job->llrs) TRY(code_require_list(code, "a likelihood ratio", error));
    job->has_snr = settings->snr_count + settings->ebn0_count > 0;
    if (!job->has_snr) settings->snr_count = 1;
    settings->receive_antennas = job->receive_antennas;
    /* No fading is drawn, so the plan needs to know only whether a block follows another. */
    const size_t frame_blocks =
        settings_given(settings, "frame_blocks") ? settings->frame_blocks : size_max(1, job->count);
    settings->frame_blocks = size_min(settings->frame_blocks, 2);
    settings_give_code(call->settings, "source", job->code);
    job->section = (CurveSection){job->code->name, .settings = settings};
    TRY(curve_plan(&job->curve, 0, &job->section, 0, ".", &call->workers, error));
    *modem = (Modem){&job->code->code,  job->curve.experiment.setup,
                     job->curve.kernel, job->curve.points->snr_db,
                     job->count,        0,
                     &call->workers,    job->code->cache};
    if (settings->modulation != MODULATION_DIFFERENTIAL) return STATUS_OK;
    modem->frame_blocks = frame_blocks;
    if (job->count % modem->frame_blocks == 0) return STATUS_OK;
    return error_refuse(error, "%zu labels do not fill whole frames of frame_blocks = %zu",
                        job->count, modem->frame_blocks);
}

static Status modulate(Call *call, void *context) {
    BlocksJob *job = context;
    Modem modem;
    job->modulates = true;
    TRY(plan(call, job, &modem));
    if (job->count == 0) return STATUS_OK;
    if (job->bits) {
        job->labels = job->digits =
            memory_allocate(job->count, code_digits(modem.code) * sizeof *job->digits);
        TRY(label_bits_read(modem.code, job->count, job->bits, job->digits, call->error));
    }
    REQUIRE_GIVEN(call, job, labels);
    REQUIRE_GIVEN(call, job, sent);
    return modem_modulate(&modem, job->labels, (Complex *)job->sent, call->error);
}

static Status receive(const Call *call, const BlocksJob *job, const Modem *modem) {
    if (job->count == 0) return STATUS_OK;
    REQUIRE_GIVEN(call, job, received);
    if (!job->decided && !job->llrs) return error_refuse(call->error, "the output is NULL");
    if (job->code->has_repeats)
        validate_note_repeats(
            modem->code, job->code->name,
            receiver_sees_rotations(receiver_get(modem->setup.receiver), &modem->setup.fading),
            call->error);
    return modem_receive(modem, (const Complex *)job->received, job->decided, job->llrs,
                         call->error);
}

static Status decode(Call *call, void *context) {
    BlocksJob *job = context;
    Modem modem;
    TRY(plan(call, job, &modem));
    const Dimensions dimensions = code_dimensions(modem.code);
    if (!job->has_snr && !receiver_needs_formula(receiver_get(modem.setup.receiver)) &&
        setup_metric(&modem.setup, dimensions) == METRIC_FORM)
        return error_refuse(call->error, "decoding this code with receiver = %s needs snr_db",
                            receiver_name(call->settings->receiver));
    if (!job->decided_bits) return receive(call, job, &modem);
    job->decided = job->digits =
        memory_allocate(job->count, code_digits(modem.code) * sizeof *job->digits);
    TRY(receive(call, job, &modem));
    label_bits_write(modem.code, job->count, job->digits, job->decided_bits);
    return STATUS_OK;
}

static Status compute_llrs(Call *call, void *context) {
    BlocksJob *job = context;
    Modem modem;
    TRY(plan(call, job, &modem));
    if (!job->has_snr) return error_refuse(call->error, "likelihood ratios need snr_db");
    if (!setup_is_matched(&modem.setup))
        return error_refuse(
            call->error,
            "receiver = %s gives no likelihoods; use receiver = noncoherent or matched",
            receiver_name(modem.setup.receiver));
    if (!code_bits(modem.code))
        return error_refuse(
            call->error,
            "bits need a size that is a power of two, and %zu is not; set subset to %zu",
            modem.code->size, (size_t)1 << (size_t)log2((double)modem.code->size));
    return receive(call, job, &modem);
}

ustm_status ustm_modulate(const ustm_code *code, const ustm_settings *settings, size_t count,
                          const uint32_t *labels, double *sent) {
    BlocksJob job = {code, count, NULL, 1, labels};
    job.sent = sent;
    return call_run(settings, &KEYS, modulate, release, &job);
}

ustm_status ustm_decode(const ustm_code *code, const ustm_settings *settings, size_t count,
                        const double *received, size_t receive_antennas, uint32_t *labels) {
    BlocksJob job = {code, count, received, receive_antennas};
    job.decided = labels;
    return call_run(settings, &KEYS, decode, release, &job);
}

size_t ustm_code_bits(const ustm_code *code) { return label_bit_count(&code->code); }

ustm_status ustm_modulate_bits(const ustm_code *code, const ustm_settings *settings, size_t count,
                               const uint8_t *bits, double *sent) {
    BlocksJob job = {code, count, NULL, 1, .bits = bits};
    job.sent = sent;
    return call_run(settings, &KEYS, modulate, release, &job);
}

ustm_status ustm_decode_bits(const ustm_code *code, const ustm_settings *settings, size_t count,
                             const double *received, size_t receive_antennas, uint8_t *bits) {
    BlocksJob job = {code, count, received, receive_antennas};
    job.decided_bits = bits;
    return call_run(settings, &KEYS, decode, release, &job);
}

ustm_status ustm_llr(const ustm_code *code, const ustm_settings *settings, size_t count,
                     const double *received, size_t receive_antennas, double *ratios) {
    BlocksJob job = {code, count, received, receive_antennas};
    job.llrs = ratios;
    return call_run(settings, &KEYS, compute_llrs, release, &job);
}
