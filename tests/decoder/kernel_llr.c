/* The bits' likelihood ratios against plain sums in double precision, on the same blocks. */
#include "decoder/detectors/memoryless_kernel.h"
#include "decoder/llr_kernel.h"
#include "sim/link/link_parts_kernel.h"
#include "tests/support/kernel.h"

enum { MOST = 64, NONCOHERENT = 0, COHERENT = 1 };

/* With X the signal sent: -||R - X H||^2, or the Gaussian density of covariance I + X X^*. */
static double log_likelihood(const Link *link, double power, size_t lane, size_t word) {
    const Code *code = link->code;
    const size_t rows = code_block_length(code), antennas = code->antennas,
                 columns = link->received.columns;
    Complex signal[MOST], block[MOST], gains[MOST], row[MOST], gram[MOST], projection[MOST];
    batch_at(&link->reference, lane, block);
    batch_at(&link->received, lane, block + (rows - code->rows) * columns);
    double sum = 0;
    if (link->setup.receiver == COHERENT) {
        batch_at(&link->decoder.effective_gains, lane, gains);
        matrix_multiply(code->rows, antennas, columns, code_word(code, word), gains, row);
        for (size_t i = 0; i < code->rows * columns; i++)
            sum -= complex_power(block[(rows - code->rows) * columns + i] - row[i]);
        return sum;
    }
    code_signal_matrix(code, word, signal);
    matrix_overlap(rows, antennas, signal, signal, gram);
    for (size_t m = 0; m < antennas; m++) { /* the columns are orthogonal */
        const double variance = 1 + power * creal(gram[m * antennas + m]);
        for (size_t n = 0; n < columns; n++) {
            projection[n] = 0;
            for (size_t t = 0; t < rows; t++)
                projection[n] += conj(signal[t * antennas + m]) * block[t * columns + n];
            sum += power * complex_power(projection[n]) / variance - log(variance);
        }
    }
    return sum;
}

static double plain_llr(const Code *code, const double *logs, unsigned bit) {
    double best[2] = {-INFINITY, -INFINITY}, sums[2] = {0, 0};
    for (size_t l = 0; l < code->size; l++)
        best[code->labels[l] >> bit & 1] = fmax(best[code->labels[l] >> bit & 1], logs[l]);
    for (size_t l = 0; l < code->size; l++)
        sums[code->labels[l] >> bit & 1] += exp(logs[l] - best[code->labels[l] >> bit & 1]);
    return best[0] - best[1] + log(sums[0] / sums[1]);
}

static void check_block(const Link *link, SnrLevels levels) {
    const Code *code = link->code;
    const unsigned bits = code_bits(code);
    Lanes ratios[MAX_LABEL_BITS] = {{{{0}}}}, llrs[MAX_LABEL_BITS] = {{{{0}}}};
    bit_ratios_compute(&link->decoder, levels.metric_scale, bits, &ONE_THREAD, ratios);
    llrs_compute(&link->decoder, levels.metric_scale, bits, &ONE_THREAD, llrs);
    double *logs = memory_allocate(code->size, sizeof *logs);
    for (size_t lane = 0; lane<BATCH_LANES; lane += code->size> 256 ? 21 : 3) {
        double largest = 1;
        for (size_t l = 0; l < code->size; l++) {
            logs[l] = log_likelihood(link, levels.power, lane, l);
            largest = fmax(largest, fabs(logs[l]));
        }
        const double tolerance = 2e-9 + REAL_EPSILON * (100 + 10 * largest),
                     limit = log(LARGEST_BIT_RATIO);
        for (unsigned k = 0; k < bits; k++) {
            const double llr = plain_llr(code, logs, bits - 1 - k), ratio = ratios[k].lane[lane];
            assert_near(llrs[k].lane[lane], llr, tolerance);
            assert_near(log(ratio), fmax(-limit, fmin(limit, llr)), tolerance);
            REQUIRE(fabs(log(ratio)) < limit + 1e-6);
        }
    }
    free(logs);
}

static void check_link(const Code *code, unsigned receiver, double snr_db) {
    const LinkSetup setup = {
        {0, 1}, .receive_antennas = 2, .frame_blocks = 1, .receiver = receiver};
    const DopplerProcess still = {0};
    LinkTables *tables =
        link_tables_create(&MEMORYLESS_DETECTOR, code, &setup, &still, snr_db, &ONE_THREAD);
    REQUIRE(tables->metric.book);
    Link *link = link_of_thread(tables, 0);
    const SnrLevels levels = snr_levels(link, snr_db);
    const StreamKey key = stream_key(code->size);
    Stream stream = {&key, 0, 0};
    channel_begin(&link->channel, &stream, levels.amplitude, &ONE_THREAD);
    const Batch *first = transmitter_begin(&link->transmitter);
    if (first) channel_pass(&link->channel, &stream, first, &link->reference);
    UintLanes sent;
    stream_below(&stream, code->size, &sent);
    channel_pass(&link->channel, &stream, transmitter_send(&link->transmitter, &sent),
                 &link->received);
    if (receiver == COHERENT)
        decoder_observe_coherently(&link->decoder, &link->received,
                                   transmitter_previous_block(&link->transmitter),
                                   &link->channel.gains);
    else
        decoder_observe(&link->decoder, &link->received, &link->reference);
    check_block(link, levels);
    link_tables_destroy(tables);
}

static void check_code(Code code) {
    static const double SNRS_DB[] = {-30, 5, 16, 27, 100};
    for (size_t i = 0; i < COUNT_OF(SNRS_DB); i++) {
        check_link(&code, NONCOHERENT, SNRS_DB[i]);
        check_link(&code, COHERENT, SNRS_DB[i]);
    }
    code_destroy(&code);
}

TEST(ratios_are_exact_or_saturated_for_every_kind_of_metric) {
    check_code(code_named("dpsk:2"));
    check_code(code_at_random(2, 2, 64, 1));
    check_code(code_named("cube-split:4:1"));
    check_code(code_at_random(1, 16, 8, 2));
    check_code(code_named("unipolar-pam:4"));
}

TEST(ratios_are_exact_or_saturated_over_several_segments) {
    check_code(code_at_random(1, 2, 512, 3));
    check_code(code_named("qam:1024"));
}

int kernel_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ratios_are_exact_or_saturated_for_every_kind_of_metric),
        cmocka_unit_test(ratios_are_exact_or_saturated_over_several_segments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
