/* Designs, subsets and labels for a link. The gradient is in test_objective.c. */
#include "codes/design/labeling.h"
#include "codes/design/link_distances.h"
#include "codes/design/subset.h"
#include "codes/measures/code_info.h"
#include "decoder/receiver.h"
#include "tests/support/structures.h"

static ChannelSettings channel_named(const char *name, ChannelSettings keys) {
    size_t index = 0;
    REQUIRE(names_find(channel_model_name, name, &index));
    return channel_in_model((unsigned)index, keys);
}

static ChannelSettings noise_alone(void) { return channel_named("none", (ChannelSettings){0}); }

static DesignRequest link_of(ChannelSettings channel, size_t receive_antennas, double snr_db) {
    return (DesignRequest){.criterion = CRITERION_LINK,
                           .design_snr_db = {snr_db},
                           .design_snr_count = 1,
                           .receive_antennas = receive_antennas,
                           .seed = 1,
                           .effort = 0.002,
                           .channel = channel};
}

static double first_distance(const Code *code, const DesignRequest *request) {
    LinkDistances distances = link_distances_create(code, request, &ONE_THREAD);
    const double distance = link_distance(&distances, 0, 1);
    link_distances_destroy(&distances);
    return distance;
}

/* Minus the logarithm of the integral of sqrt(p p'), where the receiver's forms give the densities:
 * log p = constant - ||F y - m||^2. With P the mean of F^* F and b that of F^* m, the exponent
 * peaks at P^-1 b. */
static double distance_at_antenna(const Code *code, const FormContext *context) {
    enum { MOST = 8 };
    size_t matched = 0;
    REQUIRE(names_find(receiver_name, "matched", &matched));
    const size_t rows = code_block_length(code);
    Complex precision[MOST * MOST] = {0}, inverse[MOST * MOST], linear[MOST] = {0};
    double exponent = 0;
    for (size_t word = 0; word < 2; word++) {
        MetricForm form;
        receiver_get(matched)->form(code, word, context, &form);
        exponent += form.constant / 2;
        for (size_t r = 0; r < rows; r++) {
            const Complex mean = form_shift_at(&form, context->antennas, r, context->antenna),
                          *row = form.filter + r * rows;
            exponent -= complex_power(mean) / 2;
            for (size_t i = 0; i < rows; i++) linear[i] += conj(row[i]) * mean / 2;
            for (size_t i = 0; i < rows * rows; i++)
                precision[i] += conj(row[i / rows]) * row[i % rows] / 2;
        }
    }
    memcpy(inverse, precision, sizeof inverse);
    matrix_invert(rows, inverse);
    for (size_t i = 0; i < rows * rows; i++)
        exponent += creal(conj(linear[i / rows]) * inverse[i] * linear[i % rows]);
    return log(matrix_gram_determinant(rows, precision)) - exponent;
}

static double receivers_distance(const Code *code, const DesignRequest *request) {
    const size_t rows = code_block_length(code), receivers = request->receive_antennas;
    const Fading fading = fading_describe(&request->channel, code->antennas, receivers);
    Antennas antennas = antennas_create(&fading, code->antennas, receivers);
    DopplerProcess doppler =
        doppler_factor(channel_model_get(fading.model)->spectrum, fading.doppler, rows);
    FormContext context = {pow(10, request->design_snr_db[0] / 10) * (double)rows /
                               (double)code->antennas,
                           &fading, &antennas, &doppler};
    double sum = 0;
    for (; context.antenna < receivers; context.antenna++)
        sum += distance_at_antenna(code, &context);
    antennas_destroy(&antennas);
    doppler_destroy(&doppler);
    return sum;
}

static double one_of(Random *random, double low, double middle, double high) {
    return (const double[]){low, middle, high}[random_below(random, 3)];
}

static ChannelSettings draw_channel(Random *random) {
    size_t models = 0;
    while (channel_model_name(models)) models++;
    ChannelSettings keys = {(unsigned)random_below(random, models)};
    keys.doppler = one_of(random, 1e-3, 0.08, 0.5);
    keys.k_factor = one_of(random, 0.01, 2, 1000);
    keys.transmit_correlation = one_of(random, 0, 0.7, 1);
    keys.receive_correlation = one_of(random, 0, 0.7, 1);
    return channel_in_model(keys.fading, keys);
}

/* Square, general, or any matrices. */
static Code draw_pair(Random *random) {
    const size_t antennas = 1 + random_below(random, 3), rows = antennas + random_below(random, 4);
    Code code = code_at_random(antennas, rows, 2, random_bits(random));
    code.nonunitary = random_bernoulli(random, 0.4);
    if (code.nonunitary) code.rows = 1 + random_below(random, rows);
    return code;
}

TEST(the_distance_is_that_of_the_matched_receivers_likelihoods) {
    Random random = random_create(1, 0);
    for (int trial = 0; trial < 400; trial++) {
        Code code = draw_pair(&random);
        DesignRequest request = link_of(draw_channel(&random), 1, 0);
        request.receive_antennas = (size_t)one_of(&random, 1, 3, MAX_ANTENNA_GROUPS);
        request.design_snr_db[0] = one_of(&random, -20, 10, 50);
        const double expected = receivers_distance(&code, &request);
        assert_near(first_distance(&code, &request), expected, 1e-6 * expected + 1e-12);
        code_destroy(&code);
    }
}

TEST(merged_antennas_keep_the_distance_to_a_few_percent) {
    Random random = random_create(2, 0);
    for (int trial = 0; trial < 60; trial++) {
        Code code = draw_pair(&random);
        DesignRequest request = link_of(draw_channel(&random), 1, 0);
        request.channel.receive_correlation = one_of(&random, 0.3, 0.9, 0.9999);
        request.receive_antennas = (size_t)one_of(&random, MAX_ANTENNA_GROUPS + 1, 100, 1024);
        request.design_snr_db[0] = one_of(&random, -20, 10, 50);
        const double expected = receivers_distance(&code, &request),
                     share = request.channel.receive_correlation > 0.9 ? 0.06 : 0.02;
        assert_near(first_distance(&code, &request), expected, share * expected + 1e-8);
        code_destroy(&code);
    }
}

TEST(the_distance_has_its_closed_forms_at_100_db) {
    Code code = code_at_random(2, 5, 2, 3);
    const DesignRequest rayleigh = link_of((ChannelSettings){0}, 1024, 100),
                        noise = link_of(noise_alone(), 1024, 100);
    const double base = distance_chernoff_base(&code, (Pair){0, 1}, distance_snr_factor(2, 5, 100));
    assert_near(first_distance(&code, &rayleigh) / (1024 * log(base)), 1, 1e-6);
    double squared = 0;
    for (size_t i = 0; i < 10; i++) squared += complex_power(code.words[i] - code.words[10 + i]);
    assert_near(first_distance(&code, &noise) / (1024 * 2.5e10 * squared / 4), 1, 1e-12);
    code_destroy(&code);
}

static Code design(DesignRequest request, Dimensions dimensions, const Workers *workers) {
    request.transmit_antennas = dimensions.antennas;
    request.block_length = dimensions_square(dimensions) ? 0 : dimensions.rows;
    request.size = dimensions.size;
    request.nonunitary = dimensions.nonunitary;
    Error error = {0};
    Code code;
    assert_ok(design_check(&request, NULL, &error));
    assert_ok(design_run(&request, NULL, workers, &code, &error));
    REQUIRE(code.size == dimensions.size && code.nonunitary == dimensions.nonunitary);
    double power = 0;
    for (size_t l = 0; l < code.size; l++) {
        power += code_word_power(&code, l) / (double)code.size;
        REQUIRE(code.nonunitary ||
                matrix_unitary_error(code.rows, code.antennas, code_word(&code, l)) < 1e-14);
    }
    assert_near(power, 1, 1e-14);
    return code;
}

/* Minus the logarithm of the sum of all pairs' bounds. */
static double total_distance(const Code *code, const DesignRequest *request) {
    LinkDistances distances = link_distances_create(code, request, &ONE_THREAD);
    double total = INFINITY;
    for (size_t i = 0; i < code->size; i++)
        for (size_t j = 0; j < i; j++) {
            const double distance = link_distance(&distances, j, i);
            total = fmin(total, distance) - log1p(exp(-fabs(total - distance)));
        }
    link_distances_destroy(&distances);
    return total;
}

/* Seven points in the plane are best as a hexagon and its centre, whose spacing squared is 7 / 6 of
 * the mean power. */
TEST(noise_alone_at_100_db_gives_the_densest_packing) {
    DesignRequest request = link_of(noise_alone(), 1, 100);
    request.effort = 0.01;
    Code code = design(request, (Dimensions){1, 1, 7, true}, &ONE_THREAD);
    assert_near(total_distance(&code, &request) / (1e10 / 4), 7.0 / 6, 1e-4);
    assert_near(code_peak_power(&code).row, 7.0 / 6, 1e-3);
    code_destroy(&code);
}

TEST(no_design_is_worse_than_the_rayleigh_one_or_depends_on_threads) {
    Random random = random_create(3, 0);
    for (int trial = 0; trial < 24; trial++) {
        DesignRequest request = link_of(draw_channel(&random), 1, 0);
        request.receive_antennas = (size_t)one_of(&random, 1, 2, 64);
        request.design_snr_db[0] = one_of(&random, -20, 10, 100);
        request.effort = 3e-4;
        const size_t antennas = 1 + random_below(&random, 2), kind = (size_t)trial % 4;
        Dimensions dimensions = {antennas, kind < 2 ? antennas : antennas + 2, trial % 3 ? 6 : 2};
        if (kind == 0) request.structure = STRUCTURE_AKBK;
        if (kind == 2)
            request.method = random_bernoulli(&random, 0.5) ? METHOD_ANNEAL : METHOD_AUTO;
        DesignRequest plain = request;
        plain.criterion = CRITERION_UNION;
        Code rayleigh = design(plain, dimensions, &ONE_THREAD);
        dimensions.nonunitary = kind == 3;
        Code one = design(request, dimensions, &ONE_THREAD),
             three = design(request, dimensions, &(Workers){.threads = 3});
        REQUIRE(code_fingerprint(&one) == code_fingerprint(&three));
        const double before = total_distance(&rayleigh, &request);
        REQUIRE(total_distance(&one, &request) >= before - 1e-6 * (1 + fabs(before)));
        code_destroy(&rayleigh);
        code_destroy(&one);
        code_destroy(&three);
    }
}

/* The best total_distance of any four words, once they have a mean power of 1. */
static double best_of_four(const Code *whole, const DesignRequest *request) {
    double best = -INFINITY;
    for (unsigned mask = 0; mask < 1U << whole->size; mask++) {
        if (__builtin_popcount(mask) != 4) continue;
        size_t chosen[4], count = 0;
        double power = 0;
        for (size_t l = 0; l < whole->size; l++)
            if (mask >> l & 1) power += code_word_power(whole, chosen[count++] = l) / 4;
        Code code = code_copy(whole);
        code_keep_words(&code, chosen, 4);
        for (size_t i = 0; i < 4 * code_entries(&code); i++) code.words[i] /= sqrt(power);
        best = fmax(best, total_distance(&code, request));
        code_destroy(&code);
    }
    return best;
}

TEST(a_subset_is_the_best_of_all_for_the_link) {
    const ChannelSettings channel = channel_named(
        "rician-jakes",
        (ChannelSettings){.doppler = 0.1, .k_factor = 1, .transmit_correlation = 0.5});
    for (uint64_t trial = 0; trial < 6; trial++) {
        const DesignRequest request = link_of(channel, trial < 4 ? 2 : 1024, 10);
        Code code = code_at_random(2, 3, 9, trial);
        code.nonunitary = trial % 2;
        for (size_t l = 0; code.nonunitary && l < code.size; l++)
            for (size_t i = 0; i < 6; i++) code_word(&code, l)[i] *= sqrt((double)(l + 1) / 5);
        const double best = best_of_four(&code, &request);
        REQUIRE(subset_select_for_link(&code, 4, &request, INFINITY, &ONE_THREAD) == STATUS_OK);
        /* At N = 1024 the bounds are softened, so the subset is only near the best. */
        assert_near(total_distance(&code, &request), best, trial < 4 ? 1e-9 : 0.03 * best);
        code_destroy(&code);
    }
}

/* On noise alone a point's rivals are its neighbours on the grid, at any SNR. */
TEST(labels_for_noise_alone_are_gray_on_a_shuffled_grid) {
    for (int snr_db = 20; snr_db <= 100; snr_db += 80) {
        const DesignRequest request = link_of(noise_alone(), 1, snr_db);
        Code code = code_named("qam:16");
        for (uint32_t l = 0; l < 16; l++)
            code.labels[l] = (7 * l + 3) % 16 ^ (l == 0 || l == 8 ? 8 : 0);
        REQUIRE(labeling_optimize_for_link(&code, &request, INFINITY, &ONE_THREAD) == STATUS_OK);
        int wrong_bits = 0;
        for (size_t i = 0; i < 16; i++)
            for (size_t j = 0; j < i; j++)
                if (complex_power(code.words[i] - code.words[j]) < 0.41)
                    wrong_bits += __builtin_popcount(code.labels[i] ^ code.labels[j]);
        assert_int_equal(wrong_bits, 24);
        code_destroy(&code);
    }
}

TEST(a_stop_or_a_deadline_ends_a_subset_and_labels) {
    const DesignRequest request = link_of(noise_alone(), 1, 20);
    const atomic_int stop = 1;
    const Workers stopped = {1, NULL, &stop};
    Code code = code_named("qam:65536");
    REQUIRE(subset_select_for_link(&code, 1024, &request, INFINITY, &stopped) ==
            STATUS_INTERRUPTED);
    REQUIRE(labeling_optimize_for_link(&code, &request, INFINITY, &stopped) == STATUS_INTERRUPTED);
    REQUIRE(labeling_optimize_for_link(&code, &request, 0, &ONE_THREAD) == STATUS_OK);
    REQUIRE(subset_select_for_link(&code, 1024, &request, 0, &ONE_THREAD) == STATUS_OK);
    assert_int_equal(code.size, 1024);
    assert_contains(code.origin, "the time limit cut the search for the subset short");
    code_destroy(&code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_distance_is_that_of_the_matched_receivers_likelihoods),
        cmocka_unit_test(merged_antennas_keep_the_distance_to_a_few_percent),
        cmocka_unit_test(the_distance_has_its_closed_forms_at_100_db),
        cmocka_unit_test(noise_alone_at_100_db_gives_the_densest_packing),
        cmocka_unit_test(no_design_is_worse_than_the_rayleigh_one_or_depends_on_threads),
        cmocka_unit_test(a_subset_is_the_best_of_all_for_the_link),
        cmocka_unit_test(labels_for_noise_alone_are_gray_on_a_shuffled_grid),
        cmocka_unit_test(a_stop_or_a_deadline_ends_a_subset_and_labels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
