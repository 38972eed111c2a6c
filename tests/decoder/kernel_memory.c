/* The detectors with memory against their definitions, on random small links. Both must minimise a
 * window's cost: feedback over the last word, and the tree search over every sequence. */
#include "common/random.h"
#include "decoder/detectors/feedback_kernel.h"
#include "decoder/detectors/multiple_symbol_kernel.h"
#include "sim/link/link_kernel.h"
#include "tests/support/kernel.h"

enum { MOST_ENTRIES = 25, MOST_FRAME_BLOCKS = 40, LANES_CHECKED = 6, MOST_SEQUENCES = 600 };

typedef struct {
    Code code;
    uint32_t *words; /* by label */
    LinkSetup setup;
    double rho, k_factor;
    long double whitener[MAX_WINDOW][MAX_WINDOW]; /* lower triangular; U^* U is the inverse of C */
} Case;

/* What one lane sent, received and decided. blocks[0] is the reference. */
typedef struct {
    Complex blocks[MOST_FRAME_BLOCKS + 1][MOST_ENTRIES];
    uint32_t sent[MOST_FRAME_BLOCKS], decided[MOST_FRAME_BLOCKS];
} Frame;

/* Cholesky's factor of C, inverted. */
static void find_whitener(Case *test) {
    long double factor[MAX_WINDOW][MAX_WINDOW] = {{0}};
    const double step = 2 * M_PI * test->setup.fading.doppler * (double)test->code.antennas;
    for (size_t i = 0; i < test->setup.window; i++) {
        for (size_t j = 0; j <= i; j++) {
            long double rest = (i == j) + test->rho *
                                              (test->k_factor + j0l(step * (long double)(i - j))) /
                                              (test->k_factor + 1);
            for (size_t k = 0; k < j; k++) rest -= factor[i][k] * factor[j][k];
            factor[i][j] = i == j ? sqrtl(rest) : rest / factor[j][j];
        }
        for (size_t j = 0; j <= i; j++) {
            long double rest = i == j;
            for (size_t k = j; k < i; k++) rest -= factor[i][k] * test->whitener[k][j];
            test->whitener[i][j] = rest / factor[i][i];
        }
    }
}

/* The sum over i and j of (C^-1)_ij tr(Y_i^* S_i S_j^* Y_j), from block `first` of the frame. Of
 * the whitened blocks, it leaves out the first `skipped`. */
static double window_cost(const Case *test, const Frame *frame, size_t first,
                          const uint32_t *labels, size_t count, size_t skipped) {
    const size_t order = test->code.antennas, columns = test->setup.receive_antennas;
    Complex signal[MOST_ENTRIES], next[MOST_ENTRIES], undone[MAX_WINDOW][MOST_ENTRIES];
    matrix_identity(order, order, signal);
    double cost = 0;
    for (size_t t = 0; t <= count; t++) {
        if (t > 0) {
            matrix_multiply(order, order, order, code_word(&test->code, test->words[labels[t - 1]]),
                            signal, next);
            memcpy(signal, next, order * order * sizeof *next);
        }
        for (size_t i = 0; i < order * columns; i++) {
            undone[t][i] = 0;
            for (size_t k = 0; k < order; k++)
                undone[t][i] += conj(signal[k * order + i / columns]) *
                                frame->blocks[first + t][k * columns + i % columns];
            Complex white = 0;
            for (size_t j = 0; j <= t && t >= skipped; j++)
                white += (double)test->whitener[t][j] * undone[j][i];
            cost += complex_power(white);
        }
    }
    return cost;
}

/* Tries every value of the last `open` of a window's `count` labels. Returns whether the decision
 * lost by rounding. */
static bool check_window(const Case *test, const Frame *frame, size_t first, const uint32_t *given,
                         size_t count, size_t open) {
    uint32_t labels[MAX_WINDOW];
    const size_t fixed = count - open;
    memcpy(labels, given + first, fixed * sizeof *labels);
    memcpy(labels + fixed, frame->decided + first + fixed, open * sizeof *labels);
    const double found = window_cost(test, frame, first, labels, count, fixed + 1);
    memset(labels + fixed, 0, open * sizeof *labels);
    double least = INFINITY;
    for (size_t digit = fixed; digit < count;) {
        least = fmin(least, window_cost(test, frame, first, labels, count, fixed + 1));
        for (digit = fixed; digit < count && ++labels[digit] == test->code.size; digit++)
            labels[digit] = 0;
    }
    assert_near(found, least, 1000 * REAL_EPSILON * (1 + test->rho));
    return found != least;
}

static void run_frames(const Case *test, Frame *frames) {
    const LinkSetup *setup = &test->setup;
    DopplerProcess process =
        doppler_create(&CLARKE_SPECTRUM, setup->fading.doppler,
                       setup_frame_rows(setup, code_dimensions(&test->code)), &ONE_THREAD);
    const DetectorKind kind = receiver_get(setup->receiver)->detector;
    const Detector *detector = kind == DETECTOR_FEEDBACK         ? &FEEDBACK_DETECTOR
                               : kind == DETECTOR_GENIE_FEEDBACK ? &GENIE_FEEDBACK_DETECTOR
                                                                 : &MULTIPLE_SYMBOL_DETECTOR;
    LinkTables *tables = link_tables_create(detector, &test->code, setup, &process, 0, &ONE_THREAD);
    REQUIRE(tables->metric.book);
    Link *link = link_of_thread(tables, 0);
    const StreamKey key = stream_key(test->code.size);
    /* The frame before is at another SNR, and is cut short. Neither may leave a trace. */
    for (uint64_t batch = 0; batch < 2; batch++) {
        Stream stream = {&key, batch, 0};
        channel_begin(&link->channel, &stream, sqrt(test->rho), &ONE_THREAD);
        channel_pass(&link->channel, &stream, transmitter_begin(&link->transmitter),
                     &link->reference);
        link->detector->begin(link->detector_state, batch ? test->rho : 2 * test->rho);
        size_t counted = 0;
        for (size_t t = 0; t < (batch ? setup->frame_blocks : 1); t++) {
            UintLanes sent, decided[MAX_PENDING_BLOCKS];
            stream_below(&stream, test->code.size, &sent);
            channel_pass(&link->channel, &stream, transmitter_send(&link->transmitter, &sent),
                         &link->received);
            const Arrival arrival =
                link_arrival(link, &link->channel, &sent, t + 1 == setup->frame_blocks);
            const size_t decisions =
                link->detector->take(link->detector_state, &arrival, &ONE_THREAD, decided);
            for (size_t f = 0, lane = BATCH_LANES - 1; f < LANES_CHECKED; f++, lane -= 11) {
                batch_at(&link->reference, lane, frames[f].blocks[t]);
                batch_at(&link->received, lane, frames[f].blocks[t + 1]);
                frames[f].sent[t] = sent.lane[lane];
                for (size_t i = 0; i < decisions; i++)
                    frames[f].decided[counted + i] = decided[i].lane[lane];
            }
            counted += decisions;
            batch_swap(&link->received, &link->reference);
        }
        REQUIRE(!batch || counted == setup->frame_blocks);
    }
    link_tables_destroy(tables);
    doppler_destroy(&process);
}

#define PICK(random, ...)                                                                          \
    ((const double[]){__VA_ARGS__})[random_below(random, sizeof((const double[]){__VA_ARGS__}) /   \
                                                             sizeof(double))]

static Case draw_case(const char *receiver, Random *random) {
    static const char *const DIAGONAL[] = {"cyclic:3:1,2", "cyclic:13:1,3,9"};
    const size_t order = (size_t)PICK(random, 0, 1, 1, 2, 2, 3, 5),
                 size = (size_t)PICK(random, 2, 2, 3, 4, 7, 17, 70);
    Case test = {.code = order ? code_at_random(order, order, size, random_bits(random))
                               : code_named(DIAGONAL[size % 2])};
    test.words = labels_invert(&test.code);
    test.rho =
        pow(10, PICK(random, -30, 0, 5, 10, 20, sizeof(Real) == sizeof(double) ? 100 : 30) / 10);
    test.k_factor = PICK(random, 0, 0, 0, 2, 1e12);
    ChannelSettings channel = {.doppler = PICK(random, 0, 1e-6, 0.01, 0.05, 0.5),
                               .k_factor = test.k_factor};
    size_t index = 0;
    REQUIRE(names_find(channel_model_name, "rician-jakes", &index));
    channel.fading = (unsigned)index;
    REQUIRE(names_find(receiver_name, receiver, &index));
    LinkSetup *setup = &test.setup;
    setup->receiver = (unsigned)index;
    setup->receive_antennas = (size_t)PICK(random, 1, 1, 2, 5);
    setup->fading = fading_describe(&channel, test.code.antennas, setup->receive_antennas);
    setup->window = (size_t)PICK(random, 2, 3, 4, 7, MAX_WINDOW);
    const bool joint = receiver_get(index)->detector == DETECTOR_MULTIPLE_SYMBOL;
    while (joint && pow((double)test.code.size, (double)setup->window - 1) > MOST_SEQUENCES)
        setup->window--;
    setup->frame_blocks = (size_t)PICK(random, 1, (double)setup->window - 1, (double)setup->window,
                                       (double)setup->window + 8);
    find_whitener(&test);
    return test;
}

static void check_receiver(const char *receiver, uint64_t cases) {
    static Frame frames[LANES_CHECKED];
    size_t blocks = 0, errors = 0, near_ties = 0;
    for (uint64_t number = 0; number < cases; number++) {
        Random random = random_create(cases, number);
        Case test = draw_case(receiver, &random);
        run_frames(&test, frames);
        const DetectorKind kind = receiver_get(test.setup.receiver)->detector;
        const size_t span = test.setup.window - 1, length = test.setup.frame_blocks;
        REQUIRE(span > 0);
        for (const Frame *frame = frames; frame < frames + LANES_CHECKED; frame++)
            for (size_t t = 0; t < length; t++, blocks++) {
                const size_t behind = size_min(t + 1, span), ahead = size_min(length - t, span);
                if (kind != DETECTOR_MULTIPLE_SYMBOL)
                    near_ties += check_window(
                        &test, frame, t + 1 - behind,
                        kind == DETECTOR_FEEDBACK ? frame->decided : frame->sent, behind, 1);
                else if (t % span == 0)
                    near_ties += check_window(&test, frame, t, frame->decided, ahead, ahead);
                errors += frame->decided[t] != frame->sent[t];
            }
        free(test.words);
        code_destroy(&test.code);
    }
    CHECK(errors > blocks / 10 && near_ties <= blocks / 200,
          "%zu errors and %zu near ties in %zu blocks", errors, near_ties, blocks);
}

TEST(feedback_takes_the_best_word_after_its_own_decisions) { check_receiver("feedback", 50); }

TEST(the_genie_takes_the_best_word_after_those_sent) { check_receiver("genie-feedback", 30); }

TEST(the_tree_search_equals_trying_every_sequence) { check_receiver("multiple-symbol", 120); }

int kernel_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(feedback_takes_the_best_word_after_its_own_decisions),
        cmocka_unit_test(the_genie_takes_the_best_word_after_those_sent),
        cmocka_unit_test(the_tree_search_equals_trying_every_sequence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
