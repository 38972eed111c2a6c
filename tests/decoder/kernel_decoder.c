/* The vector decoder against a plain one in double precision, on the same received blocks. */
#include "codes/labels.h"
#include "decoder/detectors/memoryless_kernel.h"
#include "sim/link/link_parts_kernel.h"
#include "tests/support/kernel.h"

enum { MOST = 1024 };

static bool knows_gains(const Link *link) {
    return receiver_get(link->setup.receiver)->knows_gains;
}

/* ||Phi^* R||^2, as the paper has it. */
static double noncoherent_metric(const Link *link, size_t lane, size_t word) {
    const Code *code = link->code;
    const size_t rows = code_block_length(code), columns = link->received.columns;
    Complex frame[MOST], block[MOST];
    code_signal_matrix(code, word, frame);
    batch_at(&link->reference, lane, block);
    batch_at(&link->received, lane, block + (rows - code->rows) * columns);
    double metric = 0;
    for (size_t m = 0; m < code->antennas; m++)
        for (size_t n = 0; n < columns; n++) {
            Complex sum = 0;
            for (size_t t = 0; t < rows; t++)
                sum += conj(frame[t * code->antennas + m]) * block[t * columns + n];
            metric += complex_power(sum);
        }
    return metric;
}

/* Minus the squared distance from what the word would have given. */
static double coherent_metric(const Link *link, size_t lane, size_t word) {
    const Code *code = link->code;
    const size_t columns = link->received.columns;
    Complex before[MOST], signal[MOST], gains[MOST], block[MOST], row[MOST];
    batch_at(transmitter_previous_block(&link->transmitter), lane, before);
    matrix_multiply(code->rows, code->antennas, code->antennas, code_word(code, word), before,
                    signal);
    batch_at(&link->received, lane, block);
    double metric = 0;
    for (size_t t = 0; t < code->rows; t++) {
        const Batch of_row = channel_gains(&link->channel, t);
        batch_at(&of_row, lane, gains);
        matrix_multiply(1, code->antennas, columns, signal + t * code->antennas, gains, row);
        for (size_t n = 0; n < columns; n++)
            metric -= complex_power(block[t * columns + n] - row[n]);
    }
    return metric;
}

static void check_likelihoods(const Link *link, const double *metrics, double best, size_t lane,
                              size_t sent, const Likelihoods *sums) {
    double total = 0, moment = 0, others = 0;
    for (size_t l = 0; l < link->code->size; l++) {
        const double x = 0.8 * (metrics[l] - best);
        total += exp(x);
        moment += x * exp(x);
        others += l == sent ? 0 : exp(x / 2);
    }
    const double tolerance = 1e-8 + 30 * REAL_EPSILON * best;
    assert_near(likelihoods_entropy(sums, lane), log(total) - moment / total, tolerance);
    assert_near(sums->rival_sqrt_likelihoods.lane[lane], others, tolerance * others + 1e-15);
    assert_near(sums->sent_half_log_likelihood.lane[lane], 0.4 * (metrics[sent] - best), tolerance);
}

/* Returns how many decisions were near-ties that fell the other way. */
static size_t check_block(const Link *link, const UintLanes *sent, const UintLanes *decided) {
    uint32_t *words = labels_invert(link->code);
    Likelihoods sums;
    likelihoods_sum(&link->decoder, 0.8, sent, &ONE_THREAD, &sums);
    size_t ties = 0;
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        double metrics[MOST], best = -INFINITY, largest = 0;
        for (size_t l = 0; l < link->code->size; l++) {
            metrics[l] = (knows_gains(link) ? coherent_metric : noncoherent_metric)(link, lane, l);
            best = fmax(best, metrics[l]);
            largest = fmax(largest, fabs(metrics[l]));
        }
        REQUIRE(decided->lane[lane] < link->code->size);
        assert_near(metrics[words[decided->lane[lane]]], best, 20 * REAL_EPSILON * largest);
        ties += metrics[words[decided->lane[lane]]] != best;
        if (!knows_gains(link))
            check_likelihoods(link, metrics, best, lane, words[sent->lane[lane]], &sums);
    }
    free(words);
    return ties;
}

static void check_link(const Code *code, const LinkSetup *setup) {
    DopplerProcess process = doppler_create(
        &CLARKE_SPECTRUM, 0.05, setup_frame_rows(setup, code_dimensions(code)), &ONE_THREAD);
    LinkTables *tables =
        link_tables_create(&MEMORYLESS_DETECTOR, code, setup, &process, 0, &ONE_THREAD);
    Link *link = link_of_thread(tables, 0);
    const StreamKey key = stream_key(code->size);
    Stream stream = {&key, 0, 0};
    channel_begin(&link->channel, &stream, 1.2, &ONE_THREAD);
    const Batch *first = transmitter_begin(&link->transmitter);
    if (first) channel_pass(&link->channel, &stream, first, &link->reference);
    for (size_t block = 0; block < setup->frame_blocks; block++) {
        UintLanes sent, decided;
        stream_below(&stream, code->size, &sent);
        channel_pass(&link->channel, &stream, transmitter_send(&link->transmitter, &sent),
                     &link->received);
        if (knows_gains(link))
            decoder_observe_coherently(&link->decoder, &link->received,
                                       transmitter_previous_block(&link->transmitter),
                                       &link->channel.gains);
        else
            decoder_observe(&link->decoder, &link->received, &link->reference);
        decoder_decide(&link->decoder, &ONE_THREAD, &decided);
        REQUIRE(check_block(link, &sent, &decided) <= 1);
        batch_swap(&link->received, &link->reference);
    }
    link_tables_destroy(tables);
    doppler_destroy(&process);
}

static void check_code(Code code, size_t receive_antennas) {
    for (int mode = 0; mode < 3; mode++)
        check_link(&code, &(LinkSetup){{0, 1, mode == 2 ? 0.05 : 0},
                                       receive_antennas,
                                       code_is_square(&code) ? 2 : 1,
                                       mode > 0,
                                       false});
    code_destroy(&code);
}

TEST(square_codes_at_awkward_sizes) {
    static const size_t SHAPES[][3] = {{1, 1, 2},  {1, 3, 7}, {2, 2, 121}, {2, 33, 3},
                                       {3, 1, 17}, {5, 2, 6}, {16, 1, 5}}; /* M, N, L */
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++)
        check_code(code_at_random(SHAPES[i][0], SHAPES[i][0], SHAPES[i][2], i), SHAPES[i][1]);
    check_code(code_named("cyclic:13:1,3,9"), 2);
}

TEST(general_codes_in_both_forms) {
    static const size_t SHAPES[][4] = {{1, 2, 1, 5}, {1, 3, 2, 9},  {2, 5, 3, 33},
                                       {3, 7, 1, 2}, {1, 9, 1, 11}, {2, 64, 2, 7}}; /* M, T, N, L */
    assert_int_equal(receiver_metric(receiver_get(0), (Dimensions){2, 5, 33}, 3, false),
                     METRIC_GRAM);
    assert_int_equal(receiver_metric(receiver_get(0), (Dimensions){2, 64, 7}, 2, false),
                     METRIC_DIRECT);
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++)
        check_code(code_at_random(SHAPES[i][0], SHAPES[i][1], SHAPES[i][3], i), SHAPES[i][2]);
}

int kernel_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(square_codes_at_awkward_sizes),
        cmocka_unit_test(general_codes_in_both_forms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
