/* The link with an outer code: bit-interleaved coded modulation.
 *
 * The sender adds a random scrambling sequence to the codeword, and the receiver takes it out of
 * the bits' likelihood ratios. The labels are then uniform whatever the codeword, and the decoder
 * treats all codewords alike. So the zero word stands for them all, exactly: the labels drawn are
 * the scrambling sequence, and nothing needs an encoder. */
#pragma once

#include "common/random.h"
#include "decoder/llr_kernel.h"
#include "sim/link/link_kernel.h"

/* Lanes whose messages lie side by side: a cache line, so that one codeword's are quick to read. */
enum { MESSAGE_LANES = 16 };

/* Where one lane's messages begin. The columns are MESSAGE_LANES apart. */
static inline float *codeword_messages(const Link *link, const OuterCode *outer, size_t lane) {
    return link->coded.messages + (lane - lane % MESSAGE_LANES) * outer->matrix.columns +
           lane % MESSAGE_LANES;
}

ALWAYS_INLINE Vector limit_ratio(Vector ratio) {
    const Real limit = (Real)(UINT64_C(1) << MAX_RATIO_EXPONENT);
    return vector_max(vector_min(ratio, vector_of(limit)), vector_of(1 / limit));
}

/* A column's message, joined by that of one more bit, whose scrambling is undone. */
ALWAYS_INLINE Vector join_message(MessageDomain domain, Vector column, Vector bit,
                                  Vector scrambler) {
    if (domain == DOMAIN_LOGARITHMS)
        return column +
               (Vector)indices_if_greater(scrambler, vector_of(0), (Indices)-bit, (Indices)bit);
    const Vector ratio = limit_ratio(bit);
    return limit_ratio(column * (Vector)indices_if_greater(scrambler, vector_of(0),
                                                           (Indices)(1 / ratio), (Indices)ratio));
}

/* The label bit `mask` carries this column. */
static inline void add_bit(const Link *link, const OuterCode *outer, size_t column,
                           const Lanes *messages, const UintLanes *label, uint32_t mask) {
    typedef float Stored __attribute__((vector_size(4 * VECTOR_LANES), may_alias));
    typedef int32_t Labels __attribute__((vector_size(4 * VECTOR_LANES), may_alias));
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        Stored *stored =
            (Stored *)(codeword_messages(link, outer, v * VECTOR_LANES) + column * MESSAGE_LANES);
        const Vector joined = join_message(
            link->coded.domain, __builtin_convertvector(*stored, Vector), messages->vector[v],
            __builtin_convertvector(((const Labels *)label)[v] & (int32_t)mask, Vector));
        *stored = __builtin_convertvector(joined, Stored);
    }
}

/* Of the block just observed. The entropies are taken relative to the decision's metric. */
static inline void add_block_entropies(Link *link, const LinkPoint *point, SnrLevels levels,
                                       const UintLanes *label) {
    decoder_decide(&link->decoder, point->workers, link->decided);
    link_find_entropies(link, point, levels, label);
    for (size_t kind = 0; kind < INFORMATION_KINDS; kind++)
        for (size_t lane = 0; lane < BATCH_LANES; lane++)
            link->coded.entropy[kind][lane] += link->entropies[kind].lane[lane];
}

/* Sends a codeword in each lane, in frames of its own, and finds its columns' messages. The bits
 * that fill the last label are random. Returns false if it was stopped. */
static inline bool coded_link_receive(Link *link, const LinkPoint *point, SnrLevels levels,
                                      uint64_t batch) {
    const OuterCode *outer = point->outer;
    const unsigned bits = code_bits(link->code);
    Stream stream = {&point->key, batch, 0};
    for (size_t i = 0; i < outer->matrix.columns * BATCH_LANES; i++)
        link->coded.messages[i] = domain_tie(link->coded.domain);
    memset(link->coded.entropy, 0, sizeof link->coded.entropy);
    for (size_t block = 0, sent = 0; sent < outer->sent_bits; block++) {
        if (block % link->setup.frame_blocks == 0 &&
            !link_begin_frame(link, point, levels, &stream))
            return false;
        UintLanes label;
        Lanes messages[MAX_LABEL_BITS];
        const Arrival arrival = link_send(link, &stream, &label, false);
        memoryless_observe(link->detector_state, &arrival);
        if (link->setup.information) add_block_entropies(link, point, levels, &label);
        (link->coded.domain == DOMAIN_RATIOS ? bit_ratios_compute : llrs_compute)(
            &link->decoder, levels.metric_scale, bits, point->workers, messages);
        if (workers_stopped(point->workers)) return false;
        for (unsigned k = 0; k < bits && sent < outer->sent_bits; k++, sent++)
            add_bit(link, outer, outer->sent[sent], &messages[k], &label, 1U << (bits - 1 - k));
        batch_swap(&link->received, &link->reference);
    }
    return true;
}

/* The codewords from `first`, a batch's first, to `end`. */
typedef struct {
    const StreamKey *key;
    uint64_t first, end;
    bool *pending; /* by codeword: it is yet to be decoded */
    MessageDomain domain;
    Tally tally;
} CodewordMonitor;

/* A tie is wrong by the toss of a coin, as any fixed guess is at a random information bit. The
 * coins' counter is past those of every Stream.
 *
 * Close words give ratios that only look like ties. Each such bit is still wrong half the time, but
 * the checks make them wrong together, as coins are not. So that codeword is left for the
 * logarithms, which keep its signs. */
static inline void count_codeword(void *context, const Decoded *decoded) {
    CodewordMonitor *monitor = context;
    if (monitor->domain == DOMAIN_RATIOS && decoded->ties) return;
    size_t wrong = decoded->ones;
    if (decoded->ties) {
        uint32_t seed[4] = {0, UINT32_MAX, (uint32_t)decoded->tag, (uint32_t)(decoded->tag >> 32)};
        philox(monitor->key, seed);
        Random coins = random_create(seed[0], seed[1]);
        for (size_t tie = 0; tie < decoded->ties; tie++) wrong += random_bits(&coins) & 1;
    }
    tally_add_trial(&monitor->tally, 1, (unsigned)wrong);
    monitor->pending[decoded->tag - monitor->first] = false;
}

static inline void count_entropies(const Link *link, size_t lane, Tally *tally) {
    for (size_t kind = 0; link->setup.information && kind < INFORMATION_KINDS; kind++)
        moments_count(&tally->of_entropy[kind],
                      link->coded.entropy[kind][lane] / (double)link->setup.outer.blocks);
}

/* Receives and decodes the pending codewords, in the monitor's domain. If the point's workers are
 * stopped, the monitor's end moves to the first one not begun. Returns false if `decoding` was. */
static inline bool decode_pending(Link *link, const LinkPoint *point, SnrLevels levels,
                                  const Workers *decoding, CodewordMonitor *monitor) {
    SumProduct *decoder = link_prepare_outer_decoder(link, point->outer, monitor->domain);
    const DecodedSink sink = {count_codeword, monitor};
    for (uint64_t codeword = monitor->first, received = UINT64_MAX; codeword < monitor->end;
         codeword++) {
        if (!monitor->pending[codeword - monitor->first]) continue;
        const uint64_t batch = codeword / BATCH_LANES;
        const size_t lane = codeword % BATCH_LANES;
        if (workers_stopped(point->workers) ||
            (batch != received && !coded_link_receive(link, point, levels, batch))) {
            monitor->end = codeword;
            break;
        }
        received = batch;
        if (!sum_product_push(decoder, codeword_messages(link, point->outer, lane), MESSAGE_LANES,
                              codeword, decoding, sink))
            return false;
        /* An information needs true likelihoods, whose first pass is in ratios. */
        if (monitor->domain == DOMAIN_RATIOS) count_entropies(link, lane, &monitor->tally);
    }
    return sum_product_flush(decoder, decoding, sink);
}

/* Codewords under way get this long past a deadline. If they need more, the run counts nothing: the
 * ones left out would be the slow ones, which are the wrong ones. */
static const double DECODING_OVERTIME_SECONDS = 0.5;

/* As LinkKernel.run. Codewords end out of order, but their errors are whole numbers, whose sums are
 * exact. */
static inline bool coded_link_run(Link *link, const LinkPoint *point, SnrLevels levels,
                                  uint64_t first, uint64_t count, Tally *tally) {
    Workers overtime = *point->workers;
    if (overtime.deadline > 0) overtime.deadline += DECODING_OVERTIME_SECONDS;
    const uint64_t all = (first + count) * BATCH_LANES,
                   end = all < point->block_limit ? all : point->block_limit;
    CodewordMonitor monitor = {
        &point->key, first * BATCH_LANES, end, memory_allocate(count * BATCH_LANES, sizeof(bool)),
        setup_has_likelihoods(&link->setup) ? DOMAIN_RATIOS : DOMAIN_LOGARITHMS};
    memset(monitor.pending, true, count * BATCH_LANES);
    bool decoded = decode_pending(link, point, levels, &overtime, &monitor);
    const uint64_t begun = monitor.end;
    if (decoded && monitor.first + monitor.tally.blocks < begun) {
        LinkPoint again = *point;
        again.workers = &overtime;
        monitor.domain = DOMAIN_LOGARITHMS;
        decoded = decode_pending(link, &again, levels, &overtime, &monitor) && monitor.end == begun;
    }
    free(monitor.pending);
    if (decoded) tally_add(tally, &monitor.tally);
    return decoded && begun == end;
}
