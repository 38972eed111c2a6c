/* The screen in bytes against the floating-point scan, and both against plain sums in long double.
 * The portable path, which never chooses the screen, tests it here with plain byte products. */
#include "common/random.h"
#include "decoder/detectors/memoryless_kernel.h"
#include "sim/link/link_kernel.h"
#include "tests/support/kernel.h"

/* A table of any numbers, with features of any numbers. */
typedef struct {
    size_t size, length;
    Real *words;
    Lanes *features;
    Random random;
} Case;

typedef enum { SCREENED, FELL_BACK, EITHER } Outcome;

static Real draw(Case *c) { return (Real)(2 * random_uniform(&c->random) - 1); }

/* Words on the unit sphere, and features in a cube. */
static Case case_create(size_t size, size_t length) {
    Case c = {size, length, memory_allocate((size + CODEBOOK_PADDING) * length, sizeof(Real)),
              memory_allocate(length, sizeof(Lanes)), random_create(size, length)};
    for (Real *word = c.words; word < c.words + size * length; word += length) {
        double power = 0;
        for (size_t k = 0; k < length; k++) word[k] = draw(&c), power += word[k] * word[k];
        for (size_t k = 0; k < length; k++) word[k] /= (Real)sqrt(power);
    }
    for (size_t k = 0; k < length; k++)
        for (size_t lane = 0; lane < BATCH_LANES; lane++) c.features[k].lane[lane] = draw(&c);
    return c;
}

static void case_destroy(Case *c) {
    free(c->words);
    free(c->features);
}

static void check_by_plain_sums(const Case *c, size_t lane, size_t decided) {
    long double best = -INFINITY, chosen = -INFINITY, largest = 0;
    for (size_t l = 0; l < c->size; l++) {
        long double sum = 0, sizes = 0;
        for (size_t k = 0; k < c->length; k++) {
            const long double term =
                (long double)c->words[l * c->length + k] * c->features[k].lane[lane];
            sum += term, sizes += fabsl(term);
        }
        if (sum > best) best = sum;
        if (sizes > largest) largest = sizes;
        if (l == decided) chosen = sum;
    }
    REQUIRE(best - chosen <= (long double)c->length * REAL_EPSILON * largest);
}

/* Decides again without the screen, and requires the same labels and the same bits in the metrics.
 */
static void check_by_floating_scan(const Decoder *screened, const UintLanes *decided) {
    MetricTable table = *screened->table;
    table.screen = (ScreenTable){0};
    Decoder plain = decoder_create(&table, 1);
    plain.observation = screened->observation;
    UintLanes expected;
    decoder_decide(&plain, &ONE_THREAD, &expected);
    assert_memory_equal(decided, &expected, sizeof expected);
    assert_memory_equal(&screened->best, &plain.best, sizeof plain.best);
    decoder_destroy(&plain);
}

/* Returns the decision in lane 0, which is the one checked by plain sums. */
static size_t check_case(const Case *c, Outcome outcome) {
    table_pad(c->words, c->size, c->length);
    const Codebook book = {.size = c->size, .rows = 1, .antennas = 1};
    MetricTable table = {METRIC_FORM, &book,
                         c->length,   100 * (size_t)TILE,
                         c->words,    screen_table_create(c->words, c->size, c->length)};
    Decoder decoder = decoder_create(&table, 1);
    decoder.observation.features = c->features;
    UintLanes decided;
    decoder_decide(&decoder, &ONE_THREAD, &decided);
    if (outcome != EITHER) assert_int_equal(screen_is_due(&decoder.screen), outcome == SCREENED);
    check_by_floating_scan(&decoder, &decided);
    check_by_plain_sums(c, 0, decided.lane[0]);
    decoder_destroy(&decoder);
    screen_table_destroy(&table.screen);
    return decided.lane[0];
}

static void set_feature(const Case *c, size_t k, Real value) {
    for (size_t v = 0; v < BATCH_VECTORS; v++) c->features[k].vector[v] = vector_of(value);
}

TEST(awkward_sizes_and_lengths) {
    static const size_t SHAPES[][2] = {{1000, 4}, {257, 5},  {1023, 8},  {300, 9},   {401, 16},
                                       {290, 17}, {200, 32}, {500, 513}, {16385, 8}, {33000, 6}};
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++) {
        Case c = case_create(SHAPES[i][0], SHAPES[i][1]);
        for (size_t k = 0; k < c.length; k++)
            c.features[k].lane[0] = c.words[(c.size - 1) * c.length + k];
        assert_int_equal(check_case(&c, SCREENED), c.size - 1);
        case_destroy(&c);
    }
}

TEST(repeated_words_go_to_the_lowest_label) {
    static const size_t COPIES[] = {16999, 16384, 16383, 47, 41, 33, 32, 0};
    Case c = case_create(17000, 8);
    for (size_t i = 0; i < COUNT_OF(COPIES); i++) {
        for (size_t k = 0; k < c.length; k++)
            c.features[k].lane[0] = c.words[COPIES[i] * c.length + k] =
                c.words[COPIES[0] * c.length + k];
        assert_int_equal(check_case(&c, SCREENED), COPIES[i]);
    }
    case_destroy(&c);
}

TEST(near_ties_fall_as_in_the_floating_scan) {
    for (int power = 0; power < 20; power += 2) {
        Case c = case_create(1500, 8);
        const size_t third = c.size / 3 * c.length;
        for (size_t i = third; i < 3 * third; i++)
            c.words[i] = c.words[i % third] * (1 + (Real)ldexp(REAL_EPSILON, power) * draw(&c));
        check_case(&c, SCREENED);
        case_destroy(&c);
    }
}

/* Each rounding goes against word 100 and for word 200, by nine tenths of the margin in all. */
TEST(the_margin_covers_the_worst_rounding_of_words) {
    Case c = case_create(256, 16);
    for (size_t k = 0; k < c.length; k++) {
        for (size_t l = 0; l < c.size; l++) c.words[l * c.length + k] = (k + l) % 2 ? 127 : -127;
        c.words[100 * c.length + k] = (Real)10.49;
        c.words[200 * c.length + k] = (Real)(k ? 10.51 : 10.1);
        set_feature(&c, k, 1);
    }
    assert_int_equal(check_case(&c, SCREENED), 100);
    case_destroy(&c);
}

TEST(the_margin_covers_the_worst_rounding_of_features) {
    Case c = case_create(256, 17);
    memset(c.words, 0, c.size * c.length * sizeof(Real));
    for (size_t k = 0; k < 16; k++) {
        c.words[100 * c.length + k] = k < 8 ? 127 : -127;
        c.words[200 * c.length + k] = k < 8 ? -127 : 127;
        set_feature(&c, k, (Real)(k < 8 ? 10.49 : k < 15 ? 10.51 : 10.3));
    }
    for (size_t l = 0; l < c.size; l++) c.words[l * c.length + 16] = l % 100 || !l ? -127 : 127;
    set_feature(&c, 16, 127);
    assert_int_equal(check_case(&c, SCREENED), 100);
    case_destroy(&c);
}

/* As a form's constant grows, the floating-point scan's own rounding makes more and more ties. */
TEST(a_large_constant) {
    for (int power = 0; power < 64; power += 3) {
        Case c = case_create(600, 9);
        for (size_t l = 0; l < c.size; l++) c.words[l * c.length + 8] = (Real)-ldexp(1, power);
        set_feature(&c, 8, 1);
        check_case(&c, power < 9 ? SCREENED : power > 54 ? FELL_BACK : EITHER);
        case_destroy(&c);
    }
}

TEST(numbers_of_very_different_sizes) {
    Case c = case_create(600, 8);
    for (size_t k = 0; k < c.length; k++) {
        const Real factor = (Real)pow(100, -(double)k);
        for (size_t l = 0; l < c.size; l++) c.words[l * c.length + k] *= factor;
        for (size_t v = 0; k < 6 && v < BATCH_VECTORS; v++) c.features[k].vector[v] /= factor;
    }
    check_case(&c, SCREENED);
    for (size_t v = 0; v < BATCH_VECTORS; v++) c.features[7].vector[v] *= (Real)1e14;
    check_case(&c, FELL_BACK); /* number 7 is too small for a step, and now matters */
    case_destroy(&c);
}

TEST(one_block_with_extreme_features) {
    static const double FACTORS[] = {1e-20, 1e20, 0, 1e-30, 1e-42, 3e38, INFINITY, NAN};
    for (size_t i = 0; i < COUNT_OF(FACTORS); i++) {
        Case c = case_create(600, 8);
        for (size_t k = 0; k < c.length; k++) c.features[k].lane[37] *= (Real)FACTORS[i];
        check_case(&c, i < 2 ? SCREENED : i == 5 ? EITHER : FELL_BACK);
        case_destroy(&c);
    }
}

/* From the first word, or only in the second slice, so that the floating-point scan takes over
 * there. */
TEST(dense_words_are_left_to_the_floating_scan) {
    for (size_t sparse = 0; sparse <= 16384; sparse += 16384) {
        Case c = case_create(sparse + 2000, 8);
        for (size_t i = (sparse + 1) * c.length; i < c.size * c.length; i++)
            c.words[i] = 2 + draw(&c) / 1000;
        for (size_t k = 0; k < c.length; k++)
            for (size_t lane = 0; lane < 48; lane++) c.features[k].lane[lane] += 1;
        REQUIRE(check_case(&c, FELL_BACK) > sparse);
        case_destroy(&c);
    }
}

TEST(equal_words_double_the_backoff) {
    Case c = case_create(300, 4);
    for (size_t i = 0; i < c.size * c.length; i++) c.words[i] = 1;
    assert_int_equal(check_case(&c, FELL_BACK), 0);
    ScreenTable table = screen_table_create(c.words, c.size, c.length);
    Screen screen = screen_create(&table);
    Lanes best;
    Indices winners[BATCH_VECTORS];
    size_t tries = 0;
    for (size_t batch = 0; batch < 10000; batch++)
        if (screen_is_due(&screen)) {
            assert_int_equal(screen_search(&screen, c.features, &ONE_THREAD, &best, winners), 0);
            tries++;
        }
    assert_in_range(tries, 10, 20);
    screen_destroy(&screen);
    screen_table_destroy(&table);
    case_destroy(&c);
}

static void check_link(Code code, unsigned receiver, MetricKind kind) {
    const DopplerProcess no_motion = {0};
    for (int snr_db = -100; snr_db <= 100; snr_db += 50) {
        LinkTables *tables = link_tables_create(&MEMORYLESS_DETECTOR, &code,
                                                &(LinkSetup){{0, 1, 0}, 2, 1, receiver, false},
                                                &no_motion, snr_db, &ONE_THREAD);
        assert_int_equal(tables->metric.kind, kind);
        assert_int_equal(tables->metric.screen.panels > 0, cpu_has_byte_dots(VECTOR_PATH));
        Link *link = link_of_thread(tables, 0);
        const LinkPoint point = {
            .key = stream_key(7), .block_limit = UINT64_MAX, .workers = &ONE_THREAD};
        for (uint64_t batch = 0; batch < 4; batch++) {
            Tally tally = {0};
            REQUIRE(link_run_batch(link, &point, snr_levels(link, snr_db), batch, &tally));
            UintLanes decided;
            for (size_t lane = 0; lane < BATCH_LANES; lane++)
                decided.lane[lane] =
                    (uint32_t)link->decoder.winners[lane / VECTOR_LANES][lane % VECTOR_LANES];
            check_by_floating_scan(&link->decoder, &decided);
        }
        if (snr_db == 0) assert_int_equal(link->decoder.screen.last_backoff, 0);
        link_tables_destroy(tables);
    }
    code_destroy(&code);
}

TEST(links_of_each_metric_at_any_snr) {
    check_link(code_at_random(2, 2, 700, 1), 0, METRIC_CROSS);
    check_link(code_at_random(3, 3, 300, 2), 1, METRIC_CROSS);
    check_link(code_named("cyclic:1024:1,369,397,499"), 0, METRIC_CROSS);
    check_link(code_at_random(2, 4, 500, 3), 0, METRIC_GRAM);
    Code uneven = code_at_random(2, 4, 500, 4);
    uneven.nonunitary = true;
    for (size_t l = 0; l < uneven.size; l++) code_word(&uneven, l)[l % 8] *= 1.5;
    check_link(uneven, 0, METRIC_FORM);
}

int kernel_tests(void) {
    if (VECTOR_BYTES > 16 && !cpu_has_byte_dots(VECTOR_PATH)) {
        print_message("skipped: this path has no byte dot products here\n");
        return 0;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(awkward_sizes_and_lengths),
        cmocka_unit_test(repeated_words_go_to_the_lowest_label),
        cmocka_unit_test(near_ties_fall_as_in_the_floating_scan),
        cmocka_unit_test(the_margin_covers_the_worst_rounding_of_words),
        cmocka_unit_test(the_margin_covers_the_worst_rounding_of_features),
        cmocka_unit_test(a_large_constant),
        cmocka_unit_test(numbers_of_very_different_sizes),
        cmocka_unit_test(one_block_with_extreme_features),
        cmocka_unit_test(dense_words_are_left_to_the_floating_scan),
        cmocka_unit_test(equal_words_double_the_backoff),
        cmocka_unit_test(links_of_each_metric_at_any_snr),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
