/* Compiled once for each instruction set. The Makefile sets BENCH_BUILD to a name from stages.h. */
#include "common/clock.h"
#include "decoder/detectors/memoryless_kernel.h"
#include "sim/link/link_parts_kernel.h"
#include "tests/bench/stages.h"

typedef struct {
    Link *link;
    Stream stream;
    UintLanes sent, decided;
    Tally tally;
} Rig;

static const Workers ONE_THREAD = {.threads = 1};

enum { CHAINS = 12, PEAK_ROUNDS = 1000 };

static void multiply_add(Rig *rig) {
    Vector sums[CHAINS];
    const Vector half = vector_in_register(vector_of((Real)0.5));
    for (size_t i = 0; i < CHAINS; i++) sums[i] = vector_of((Real)i);
    for (int round = 0; round < PEAK_ROUNDS; round++) {
        UNROLLED
        for (size_t i = 0; i < CHAINS; i++) sums[i] = sums[i] * half + half;
    }
    for (size_t i = 0; i < CHAINS; i++) rig->link->decoder.best.vector[0] += sums[i];
}

static void bits(Rig *rig) { stream_below(&rig->stream, rig->link->code->size, &rig->sent); }

static void transmitter(Rig *rig) {
    transmitter_begin(&rig->link->transmitter);
    transmitter_send(&rig->link->transmitter, &rig->sent);
}

static void channel(Rig *rig) {
    Link *link = rig->link;
    channel_begin(&link->channel, &rig->stream, 5, &ONE_THREAD);
    if (code_is_square(link->code))
        channel_pass(&link->channel, &rig->stream, &link->transmitter.identity, &link->reference);
    channel_pass(&link->channel, &rig->stream, &link->transmitter.signal, &link->received);
}

static void features(Rig *rig) {
    decoder_observe(&rig->link->decoder, &rig->link->received, &rig->link->reference);
}

static void scoring(Rig *rig) { decoder_decide(&rig->link->decoder, &ONE_THREAD, &rig->decided); }

static void counts(Rig *rig) {
    monitor_begin(&rig->link->monitor, 0, 1, UINT64_MAX);
    monitor_add(&rig->link->monitor, 0, &rig->sent, &rig->decided, 1);
    monitor_end(&rig->link->monitor, false, &rig->tally);
}

/* Nanoseconds a call, in the best of a few spells. The volatile pointer keeps the call a call. */
static double time_of(void (*volatile stage)(Rig *), Rig *rig) {
    double best = INFINITY;
    for (long calls = 1, spells = 0; spells < 5;) {
        const double began = clock_seconds();
        for (long i = 0; i < calls; i++) stage(rig);
        const double seconds = clock_seconds() - began;
        if (seconds < 0.01)
            calls *= 2;
        else
            spells++, best = fmin(best, 1e9 * seconds / (double)calls);
    }
    return best;
}

StageTimes BENCH_BUILD(const Code *code, size_t receive_antennas) {
    static const DopplerProcess STILL = {0};
    LinkTables *tables = link_tables_create(&MEMORYLESS_DETECTOR, code,
                                            &(LinkSetup){{0, 1, 0}, receive_antennas, 1, 0, false},
                                            &STILL, 0, &ONE_THREAD);
    const StreamKey key = stream_key(1);
    Rig rig = {link_of_thread(tables, 0), .stream = {&key, 0, 0}};
    StageTimes times;
    times.bits = time_of(bits, &rig) / BATCH_LANES;
    times.transmitter = time_of(transmitter, &rig) / BATCH_LANES;
    times.channel = time_of(channel, &rig) / BATCH_LANES;
    times.features = time_of(features, &rig) / BATCH_LANES;
    times.scoring = time_of(scoring, &rig) / BATCH_LANES;
    times.counts = time_of(counts, &rig) / BATCH_LANES;
    times.peak = (double)(PEAK_ROUNDS * CHAINS * VECTOR_LANES) / time_of(multiply_add, &rig);
    link_tables_destroy(tables);
    return times;
}
