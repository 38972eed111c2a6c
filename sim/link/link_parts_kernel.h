/* The parts that the link is built of, and their life cycle. */
#pragma once

#include "channel/channel_kernel.h"
#include "decoder/detector_kernel.h"
#include "outer/sum_product.h"
#include "sim/link/link.h"
#include "sim/link/monitor_kernel.h"
#include "sim/model/metric_difference.h"

/* For importance sampling; made when first needed. */
typedef struct {
    Channel channel; /* over the rows of one decision */
    MetricDifference *difference;
    Complex *variables;
    Batch previous_block;
} TrialWorkspace;

typedef struct {
    Batch signal_matrices[2], inverse_covariance, tilted;
} RayleighTrialWorkspace;

/* For an outer code; made when first needed. */
typedef struct {
    MessageDomain domain;                           /* of the messages */
    float *messages;                                /* the channel's, for a batch of codewords */
    double entropy[INFORMATION_KINDS][BATCH_LANES]; /* over each codeword's blocks */
    SumProduct *decoders[MESSAGE_DOMAINS];
} CodedWorkspace;

/* One thread's transmitter, channel, detector and counts. The members that hold vectors come first,
 * for their alignment. */
typedef struct {
    Transmitter transmitter;
    Decoder decoder;
    Likelihoods likelihoods;            /* of the last block, where they are needed */
    Lanes entropies[INFORMATION_KINDS]; /* of that block; 0 unless they are wanted */
    Monitor monitor;
    const Code *code;
    LinkSetup setup;
    Channel channel;
    const Detector *detector;
    void *detector_state;
    UintLanes *sent, *decided; /* the labels that await a decision, and those decisions */
    Batch received, reference;
    PairBound *bound; /* for importance sampling, as the next two */
    TrialWorkspace trial;
    RayleighTrialWorkspace rayleigh;
    CodedWorkspace coded;
} Link;

typedef struct {
    const Code *code;
    LinkSetup setup;
    const DopplerProcess *process;
    Antennas antennas;
    Codebook book;
    MetricTable metric; /* either this or the next is zeroed */
    FormulaTables formula;
    const Detector *detector;
    size_t threads;
    Link **links; /* each made by its own thread, so that its memory is near that thread */
} LinkTables;

static inline LinkTables *link_tables_create(const Detector *detector, const Code *code,
                                             const LinkSetup *setup, const DopplerProcess *process,
                                             double snr_db, const Workers *workers) {
    const size_t threads = (size_t)workers->threads;
    LinkTables *tables = memory_allocate(1, sizeof *tables);
    *tables = (LinkTables){code,
                           *setup,
                           process,
                           antennas_create(&setup->fading, code->antennas, setup->receive_antennas),
                           codebook_create(code, workers),
                           .detector = detector,
                           .threads = threads};
    const Dimensions dimensions = code_dimensions(code);
    DopplerProcess block_doppler = {0};
    if (receiver_get(setup->receiver)->knows_statistics)
        block_doppler = setup_block_doppler(setup, dimensions);
    const FormContext context = {signal_power(dimensions, snr_db), &setup->fading,
                                 &tables->antennas, &block_doppler};
    if (setup_uses_formula(setup, dimensions))
        tables->formula = formula_tables_create(&code->formula);
    else
        tables->metric =
            metric_table_create(setup_metric(setup, dimensions), receiver_get(setup->receiver),
                                code, &tables->book, &context, workers);
    doppler_destroy(&block_doppler);
    tables->links = memory_allocate(threads, sizeof(Link *));
    return tables;
}

static inline Link *link_of_thread(LinkTables *tables, size_t thread) {
    if (tables->links[thread]) return tables->links[thread];
    const Code *code = tables->code;
    const size_t receive_antennas = tables->setup.receive_antennas;
    Link *link = tables->links[thread] = memory_allocate(1, sizeof *link);
    link->code = code;
    link->setup = tables->setup;
    link->transmitter = transmitter_create(&tables->book, &tables->formula);
    link->channel =
        channel_create(&tables->setup.fading, &tables->antennas, tables->process, code->rows);
    link->decoder = tables->metric.book ? decoder_create(&tables->metric, receive_antennas)
                                        : (Decoder){&tables->metric};
    const Receiver *receiver = receiver_get(tables->setup.receiver);
    link->detector = tables->detector;
    link->detector_state = link->detector->create(
        &(DetectorSetup){code, receiver, receive_antennas, &link->decoder,
                         link_window(code_dimensions(code), &tables->setup), &tables->formula});
    const size_t digits =
        code_digits(link->code) * size_min(MAX_PENDING_BLOCKS, tables->setup.frame_blocks);
    link->sent = memory_allocate(digits, sizeof *link->sent);
    link->decided = memory_allocate(digits, sizeof *link->decided);
    link->received = batch_create(code->rows, receive_antennas, false);
    link->reference = batch_create(code->rows, receive_antennas, false);
    return link;
}

static inline void link_prepare_trials(Link *link, const ObservationModel *model) {
    if (link->trial.difference) return;
    link->trial = (TrialWorkspace){
        channel_create(&link->setup.fading, &model->antennas, &model->doppler, link->code->rows),
        metric_difference_create(model, true),
        memory_allocate(model->antennas.receive * model->variables, sizeof(Complex)),
        codebook_batch(link->transmitter.book)};
}

static inline void link_prepare_rayleigh_trials(Link *link) {
    if (link->rayleigh.tilted.entries) return;
    const size_t rows = code_block_length(link->code), antennas = link->code->antennas;
    link->rayleigh = (RayleighTrialWorkspace){
        {batch_create(rows, antennas, false), batch_create(rows, antennas, false)},
        batch_create(rows, rows, false),
        batch_create(rows, link->setup.receive_antennas, false)};
}

/* Turns the link's messages to this domain, and returns its decoder. */
static inline SumProduct *link_prepare_outer_decoder(Link *link, const OuterCode *outer,
                                                     MessageDomain domain) {
    CodedWorkspace *coded = &link->coded;
    if (!coded->messages)
        coded->messages = memory_allocate(outer->matrix.columns * BATCH_LANES, sizeof(float));
    if (!coded->decoders[domain])
        coded->decoders[domain] =
            sum_product_create(outer, link->setup.outer.iterations, domain, VECTOR_PATH);
    coded->domain = domain;
    return coded->decoders[domain];
}

static inline void link_tables_destroy(void *shared) {
    LinkTables *tables = shared;
    for (size_t thread = 0; thread < tables->threads; thread++) {
        Link *link = tables->links[thread];
        if (!link) continue;
        transmitter_destroy(&link->transmitter);
        channel_destroy(&link->channel);
        if (link->detector_state) link->detector->destroy(link->detector_state);
        decoder_destroy(&link->decoder);
        free(link->sent);
        free(link->decided);
        channel_destroy(&link->trial.channel);
        pair_bound_destroy(link->bound);
        metric_difference_destroy(link->trial.difference);
        free(link->trial.variables);
        free(link->coded.messages);
        for (size_t i = 0; i < MESSAGE_DOMAINS; i++) sum_product_destroy(link->coded.decoders[i]);
        const RayleighTrialWorkspace *rayleigh = &link->rayleigh;
        const Batch batches[] = {link->received,
                                 link->reference,
                                 link->trial.previous_block,
                                 rayleigh->signal_matrices[0],
                                 rayleigh->signal_matrices[1],
                                 rayleigh->inverse_covariance,
                                 rayleigh->tilted};
        for (size_t i = 0; i < COUNT_OF(batches); i++) free(batches[i].entries);
        free(link);
    }
    antennas_destroy(&tables->antennas);
    free(tables->links);
    metric_table_destroy(&tables->metric);
    formula_tables_destroy(&tables->formula);
    free(tables->book.table);
    free(tables);
}

/* An SNR as the stages need it. */
typedef struct {
    double rho;
    double power; /* a = rho T / M */
    /* sqrt(a); for a square word, which lacks its signal matrix's 1 / sqrt(2), sqrt(rho) */
    double amplitude;
    double metric_scale; /* turns the metric into the log-likelihood, if it is one */
} SnrLevels;

/* A MetricForm is a log-likelihood already, and so is minus the squared distance, whose cross term
 * has a factor of 2. */
static inline double metric_scale(const Link *link, double power) {
    const MetricKind kind = link->decoder.table->kind;
    if (receiver_get(link->setup.receiver)->knows_gains) return kind == METRIC_CROSS ? 2 : 1;
    return kind == METRIC_FORM ? 1 : power / (1 + power);
}

static inline SnrLevels snr_levels(const Link *link, double snr_db) {
    const double rho = pow(10, snr_db / 10), a = signal_power(code_dimensions(link->code), snr_db);
    return (SnrLevels){rho, a, sqrt(code_is_square(link->code) ? rho : a), metric_scale(link, a)};
}
