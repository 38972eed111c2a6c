/* The pairs' bounds hold over every previous block, and pairs are drawn in proportion to them. */
#include "codes/measures/distance.h"
#include "sim/link/tally.h"
#include "sim/model/metric_difference.h"
#include "sim/model/proposal.h"
#include "tests/support/check.h"

static size_t model_named(const char *name) {
    size_t index = 0;
    REQUIRE(names_find(channel_model_name, name, &index));
    return index;
}

static LinkSetup setup_for(const Code *code, ChannelSettings channel, size_t receive_antennas,
                           size_t frame_blocks, unsigned receiver) {
    channel.fading = (unsigned)model_named(isinf(channel.k_factor) ? "none" : "rician-jakes");
    LinkSetup setup = {fading_describe(&channel, code->antennas, receive_antennas),
                       receive_antennas, frame_blocks, receiver, false};
    setup.depends_on_previous_block = depends_on_previous_block(code, &setup);
    return setup;
}

/* The largest log Z less log B, over random previous blocks. */
static double closest_approach(const ObservationModel *model, double power, const Code *rotations) {
    PairBound *bound = pair_bound_create(model);
    MetricDifference *difference = metric_difference_create(model, false);
    const double log_bound = pair_bound_log(bound, power, (Pair){0, 1}, NULL);
    CHECK(log_bound < 1e-9, "the bound is exp(%g), though 1 always holds", log_bound);
    double largest = -INFINITY;
    for (size_t i = 0; i < rotations->size; i++) {
        const Quadratic *quadratic =
            metric_difference_find(difference, power, 0, 1, code_word(rotations, i), NULL);
        const double tilt = pair_bound_tilt(&model->setup, quadratic);
        largest = fmax(largest, quadratic_log_mgf(quadratic, tilt));
    }
    metric_difference_destroy(difference);
    pair_bound_destroy(bound);
    return (largest - log_bound) / fmax(1, -log_bound);
}

static double one_of(Random *random, double first, double second, double third) {
    return ((double[]){first, second, third})[random_below(random, 3)];
}

TEST(no_previous_block_exceeds_a_pairs_bound) {
    Random random = random_create(20, 0);
    int tried = 0;
    for (uint64_t draw = 0; draw < 400; draw++) {
        const size_t order = 2 + random_below(&random, 3);
        Code code = code_at_random(order, order, 2, draw),
             rotations = code_at_random(order, order, 60, draw + 1000);
        ChannelSettings channel = {.doppler = one_of(&random, 0, 0, 0.01)};
        channel.k_factor = one_of(&random, 0, random_log_uniform(&random, 0.1, 1000), INFINITY);
        if (isinf(channel.k_factor)) channel.doppler = 0;
        for (int end = 0; end < 2 && isfinite(channel.k_factor); end++)
            *(end ? &channel.receive_correlation : &channel.transmit_correlation) =
                one_of(&random, 0, random_uniform(&random), 1);
        const size_t antennas = (size_t)one_of(&random, 1, 3, 16);
        LinkSetup setup =
            setup_for(&code, channel, antennas, 10, (unsigned)random_below(&random, 2));
        if (receiver_get(setup.receiver)->knows_gains && draw % 2)
            setup.information = 1U << INFORMATION_MUTUAL;
        const double power = random_log_uniform(&random, 0.01, 1e8);
        if (setup.depends_on_previous_block && pair_bound_exists(&setup)) {
            ObservationModel model = observation_model_create(&code, &setup);
            const double excess = closest_approach(&model, power, &rotations);
            CHECK(excess < 1e-6, "draw %d exceeds its bound by %g", (int)draw, excess);
            observation_model_destroy(&model);
            tried++;
        }
        code_destroy(&code);
        code_destroy(&rotations);
    }
    REQUIRE(tried > 150);
}

TEST(with_correlation_or_a_direct_path_alone_the_bound_is_attained) {
    const ChannelSettings channels[] = {
        {.transmit_correlation = 0.8}, {.k_factor = 5}, {.k_factor = INFINITY}};
    Code code = code_at_random(2, 2, 2, 1), rotations = code_at_random(2, 2, 4000, 2);
    for (size_t i = 0; i < 2 * COUNT_OF(channels); i++) {
        const LinkSetup setup = setup_for(&code, channels[i / 2], 1, 10, i % 2);
        ObservationModel model = observation_model_create(&code, &setup);
        assert_near(closest_approach(&model, 10, &rotations), 0, 0.02);
        observation_model_destroy(&model);
    }
    code_destroy(&code);
    code_destroy(&rotations);
}

/* The mean of f / (L p) over the draws must be the sum of f over L, for f = Z and for Z times a
 * function that tells the words, and the pair's order, apart. */
static void check_draws(Code code, ChannelSettings channel, size_t antennas, double snr_db) {
    enum { DRAWS = 20000 };
    const LinkSetup setup = setup_for(&code, channel, antennas, 1, 0);
    ObservationModel model = observation_model_create(&code, &setup);
    PairBound *bound = pair_bound_create(&model);
    Proposal *proposal = proposal_create(&model, &TWO_THREADS);
    REQUIRE(proposal_tune(proposal, snr_db, &TWO_THREADS));
    const double power = signal_power(code_dimensions(&code), snr_db), size = (double)code.size,
                 log_unit = proposal_log_score_bound(proposal) + log(size);
    double exact[2] = {0}, drawn[2] = {0};
    for (size_t i = 0; i < code.size; i++)
        for (size_t j = 0; j < code.size; j++) {
            const double z =
                i == j ? 0 : exp(pair_bound_log(bound, power, (Pair){i, j}, NULL) - log_unit);
            exact[0] += z;
            exact[1] += z * (i < j) * (double)j / size;
        }
    Random random = random_create(3, 0);
    for (int draw = 0; draw < DRAWS; draw++) {
        double log_bound = 0;
        const Pair pair = proposal_draw(proposal, bound, &random, &log_bound);
        const double score = exp(pair_bound_log(bound, power, pair, NULL) - log_bound);
        REQUIRE(pair.first != pair.second && score <= 1 + 1e-9);
        drawn[0] += score / DRAWS;
        drawn[1] += score / DRAWS * (pair.first < pair.second) * (double)pair.second / size;
    }
    REQUIRE(exact[0] > 0.4);
    for (int k = 0; k < 2; k++) assert_near(drawn[k], exact[k], 4 * 0.5 / sqrt(DRAWS));
    proposal_destroy(proposal);
    pair_bound_destroy(bound);
    observation_model_destroy(&model);
    code_destroy(&code);
}

TEST(pairs_are_drawn_by_their_bounds) {
    const ChannelSettings rayleigh = {0}, moving = {.doppler = 0.05, .k_factor = 2};
    check_draws(code_named("hr-sum-121"), rayleigh, 2, 12); /* in classes */
    check_draws(code_named("cyclic:16:1,7"), moving, 2, 20);
    check_draws(code_at_random(2, 4, 30, 1), moving, 1, 25); /* each direction apart */
    for (size_t order = 1; order <= 5; order += 2)           /* by the vector pass */
        check_draws(code_at_random(order, order + 1, 300, 1), rayleigh, 3, 10 * (double)order);
}

/* Gaps of 1e-9, which single precision cannot see, to the power 256. */
TEST(the_vector_pass_bounds_close_words_closely) {
    Code code = code_at_random(1, 2, 400, 1);
    for (size_t l = 0; l < 20; l++) {
        Complex *word = code.words + 2 * l;
        const double angle = 3e-5 * (double)l;
        word[0] = cos(angle);
        word[1] = sin(angle);
    }
    check_draws(code, (ChannelSettings){0}, 256, 85);
}

TEST(segments_of_several_pairs_are_drawn_alike) {
    check_draws(code_at_random(1, 2, 1500, 1), (ChannelSettings){.doppler = 0.001}, 1, 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_previous_block_exceeds_a_pairs_bound),
        cmocka_unit_test(with_correlation_or_a_direct_path_alone_the_bound_is_attained),
        cmocka_unit_test(pairs_are_drawn_by_their_bounds),
        cmocka_unit_test(the_vector_pass_bounds_close_words_closely),
        cmocka_unit_test(segments_of_several_pairs_are_drawn_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
