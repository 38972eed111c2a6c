#include "outer/matrix_file.h"
#include "outer/nr_ldpc.h"
#include "tests/support/check.h"
#include "tests/support/ldpc.h"

static OuterCode code_of(ParityMatrix matrix) {
    Error error = {0};
    OuterCode code;
    assert_ok(matrix_file_interpret(matrix, "h", BITS_FIRST, &ONE_THREAD, &code, &error));
    return code;
}

static OuterCode nr_code(size_t information_bits, size_t sent_bits) {
    Error error = {0};
    OuterCode code;
    assert_ok(nr_ldpc_create(information_bits, sent_bits, &code, &error));
    return code;
}

static void store(void *outcomes, const Decoded *decoded) {
    ((Decoded *)outcomes)[decoded->tag] = *decoded;
}

/* To be freed. */
static Decoded *decode_all(const OuterCode *code, const double *llrs, size_t count,
                           size_t iterations, MessageDomain domain, KernelKind path) {
    const size_t columns = code->matrix.columns;
    Decoded *outcomes = memory_allocate(count, sizeof *outcomes);
    float *messages = memory_allocate(columns, sizeof *messages);
    SumProduct *decoder = sum_product_create(code, iterations, domain, path);
    const DecodedSink sink = {store, outcomes};
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < columns; k++)
            messages[k] = message_of_llr(llrs[i * columns + k], domain);
        REQUIRE(sum_product_push(decoder, messages, 1, i, &ONE_THREAD, sink));
    }
    REQUIRE(sum_product_flush(decoder, &ONE_THREAD, sink));
    sum_product_destroy(decoder);
    free(messages);
    return outcomes;
}

static double *draw_llrs(const OuterCode *code, double ebn0_db, size_t count) {
    Random random = random_create(4, code->sent_bits);
    double *llrs = memory_allocate(count * code->matrix.columns, sizeof *llrs);
    for (size_t i = 0; i < count; i++)
        noisy_zero_word(code, ebn0_db, &random, llrs + i * code->matrix.columns);
    return llrs;
}

/* Every path, in the domains from `first` on. */
#define EACH_DECODER(first, domain, path)                                                          \
    for (MessageDomain domain = first; (domain) <= DOMAIN_LOGARITHMS; (domain)++)                  \
        for (KernelKind path = KERNEL_PORTABLE; kernel_name(path) && cpu_supports(path); (path)++)

/* A tie of the vector decoder's may go either way in the plain one. Frees both arguments, and
 * returns the codewords with a wrong bit. */
static size_t assert_as_plain(OuterCode code, double *llrs, size_t count, size_t iterations,
                              MessageDomain first) {
    Decoded *plain = memory_allocate(count, sizeof *plain);
    size_t wrong = 0;
    for (size_t i = 0; i < count; i++) {
        plain[i] = plain_sum_product(&code, llrs + i * code.matrix.columns, iterations);
        wrong += plain[i].ones + plain[i].ties > 0;
    }
    EACH_DECODER(first, domain, path) {
        Decoded *found = decode_all(&code, llrs, count, iterations, domain, path);
        for (size_t i = 0; i < count; i++)
            CHECK(found[i].iterations == plain[i].iterations && found[i].ones <= plain[i].ones &&
                      found[i].ties >= plain[i].ties && found[i].ties <= plain[i].ties + 2 &&
                      plain[i].ones + plain[i].ties <= found[i].ones + found[i].ties,
                  "%s, domain %d, codeword %zu: %zu ones and %zu ties in %zu iterations, not %zu, "
                  "%zu and %zu",
                  kernel_name(path), (int)domain, i, found[i].ones, found[i].ties,
                  found[i].iterations, plain[i].ones, plain[i].ties, plain[i].iterations);
        free(found);
    }
    free(plain);
    free(llrs);
    outer_code_destroy(&code);
    return wrong;
}

static size_t assert_as_plain_in_noise(OuterCode code, double ebn0_db, size_t count,
                                       size_t iterations) {
    return assert_as_plain(code, draw_llrs(&code, ebn0_db, count), count, iterations,
                           DOMAIN_RATIOS);
}

TEST(each_codeword_ends_as_in_the_plain_decoder) {
    REQUIRE(assert_as_plain_in_noise(code_of(wimax_matrix()), 1.5, 41, 10) > 3);
    REQUIRE(assert_as_plain_in_noise(nr_code(40, 400), 0.5, 33, 8) > 3);
    REQUIRE(assert_as_plain_in_noise(nr_code(704, 800), 3.5, 17, 6) > 3);
    REQUIRE(assert_as_plain_in_noise(nr_code(1, 30), 0, 100, 1) > 3);
    assert_as_plain_in_noise(nr_code(64, 128), 12, 1, 25);
}

TEST(rows_and_columns_may_have_any_weight) {
    static const size_t SHAPES[][3] = {{1, 3000, 1}, {30, 40, 1}, {5, 9, 0}, {40, 50, 2}};
    Random random = random_create(5, 0);
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++)
        assert_as_plain_in_noise(
            code_of(random_matrix(SHAPES[i][0], SHAPES[i][1], SHAPES[i][2], &random)), 7, 20, 3);
}

/* As from a receiver that takes the fading for still, and so the noise for less than it is. */
TEST(logarithms_may_be_far_too_sure) {
    static const double SCALES[] = {3, 20, 1e3, 1e12};
    for (size_t k = 0; k < COUNT_OF(SCALES); k++) {
        OuterCode code = nr_code(100, 200);
        double *llrs = draw_llrs(&code, 2, 30);
        for (size_t i = 0; i < 30 * code.matrix.columns; i++) llrs[i] *= SCALES[k];
        const size_t wrong = assert_as_plain(code, llrs, 30, 6, DOMAIN_LOGARITHMS);
        REQUIRE(wrong > 2 && wrong < 25);
    }
    Random random = random_create(7, 0);
    OuterCode dense = code_of(random_matrix(40, 50, 39, &random));
    assert_as_plain(dense, draw_llrs(&dense, 7, 20), 20, 1, DOMAIN_LOGARITHMS);
}

/* As from an energy detector in noise alone. The punctured bits get products of up to 18 small
 * numbers, whose signs are right. */
TEST(logarithms_may_be_underconfident) {
    static const double SCALES[] = {1e-2, 1e-4, 1e-6, 1e-9};
    for (size_t k = 0; k < 2 * COUNT_OF(SCALES); k++) {
        OuterCode code = k % 2 ? nr_code(400, 480) : nr_code(30, 120);
        double *llrs = draw_llrs(&code, 20, 30);
        for (size_t i = 0; i < 30 * code.matrix.columns; i++) llrs[i] *= SCALES[k / 2];
        assert_int_equal(assert_as_plain(code, llrs, 30, 3, DOMAIN_LOGARITHMS), 0);
    }
}

/* With the zero word sent, a bias in rounding would grow into right decisions. */
TEST(bits_that_no_check_recovers_stay_ties) {
    assert_int_equal(assert_as_plain_in_noise(nr_code(100, 100), 15, 5, 100), 5);
    OuterCode code = code_of(wimax_matrix());
    assert_int_equal(
        assert_as_plain(code, memory_allocate(576, sizeof(double)), 1, 50, DOMAIN_RATIOS), 1);
}

/* One more column, tied and in no check, keeps the decoder going while the rest grow sure. A
 * clamp on the totals would then wear them down. */
TEST(a_decoded_word_stays_decoded_through_many_iterations) {
    OuterCode code = nr_code(300, 440);
    ParityMatrix *matrix = &code.matrix;
    matrix->columns++;
    double *llrs = draw_llrs(&code, 5, 16);
    EACH_DECODER(DOMAIN_RATIOS, domain, path) {
        Decoded *found = decode_all(&code, llrs, 16, 300, domain, path);
        for (size_t i = 0; i < 16; i++) REQUIRE(found[i].iterations == 300 && !found[i].ones);
        free(found);
    }
    free(llrs);
    outer_code_destroy(&code);
}

/* Every row of this matrix has an even weight, so the word of all ones is a codeword too. */
TEST(the_zero_word_is_not_favoured) {
    Random random = random_create(6, 0);
    ParityMatrix by_column = random_matrix(200, 100, 6, &random);
    OuterCode code = code_of(parity_matrix_transpose(&by_column));
    parity_matrix_destroy(&by_column);
    enum { COUNT = 50 };
    static const double EBN0_DB[] = {-70, -20, 2, 6, 30};
    for (size_t k = 0; k < 2 * COUNT_OF(EBN0_DB); k++) {
        const MessageDomain domain = k % 2 ? DOMAIN_LOGARITHMS : DOMAIN_RATIOS;
        double *llrs = draw_llrs(&code, EBN0_DB[k / 2], COUNT);
        Decoded *of_zeros = decode_all(&code, llrs, COUNT, 10, domain, KERNEL_PORTABLE);
        for (size_t i = 0; i < COUNT * code.matrix.columns; i++) llrs[i] = -llrs[i];
        Decoded *of_ones = decode_all(&code, llrs, COUNT, 10, domain, KERNEL_PORTABLE);
        for (size_t i = 0; i < COUNT; i++) {
            assert_int_equal(of_zeros[i].iterations, of_ones[i].iterations);
            assert_near((double)(of_zeros[i].ones + of_ones[i].ones + of_ones[i].ties),
                        (double)code.information_bits, k < 2);
        }
        free(llrs);
        free(of_zeros);
        free(of_ones);
    }
    outer_code_destroy(&code);
}

TEST(a_stop_drops_the_codewords_and_spoils_no_later_one) {
    OuterCode code = nr_code(1, 8);
    float ratios[64];
    for (size_t i = 0; i < COUNT_OF(ratios); i++) ratios[i] = 9;
    const atomic_int stop = 1;
    const Workers interrupted = {1, .stop = &stop};
    Decoded outcomes[2] = {0};
    const DecodedSink sink = {store, outcomes};
    SumProduct *decoder = sum_product_create(&code, 5, DOMAIN_RATIOS, KERNEL_PORTABLE);
    REQUIRE(sum_product_push(decoder, ratios, 1, 0, &interrupted, sink));
    REQUIRE(!sum_product_flush(decoder, &interrupted, sink));
    REQUIRE(sum_product_push(decoder, ratios, 1, 1, &ONE_THREAD, sink));
    REQUIRE(sum_product_flush(decoder, &ONE_THREAD, sink));
    REQUIRE(outcomes[0].iterations == 0 && outcomes[1].iterations == 1);
    sum_product_destroy(decoder);
    outer_code_destroy(&code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_codeword_ends_as_in_the_plain_decoder),
        cmocka_unit_test(rows_and_columns_may_have_any_weight),
        cmocka_unit_test(logarithms_may_be_far_too_sure),
        cmocka_unit_test(logarithms_may_be_underconfident),
        cmocka_unit_test(bits_that_no_check_recovers_stay_ties),
        cmocka_unit_test(a_decoded_word_stays_decoded_through_many_iterations),
        cmocka_unit_test(the_zero_word_is_not_favoured),
        cmocka_unit_test(a_stop_drops_the_codewords_and_spoils_no_later_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
