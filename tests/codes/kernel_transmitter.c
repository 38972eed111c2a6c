#include "channel/stream_kernel.h"
#include "codes/labels.h"
#include "codes/transmitter_kernel.h"
#include "tests/support/kernel.h"

/* Each block must be the word times the block before, and stay unitary however long the frame. */
static void check_chain(Code code, size_t steps) {
    const size_t order = code.antennas;
    const Codebook book = codebook_create(&code, &ONE_THREAD);
    Transmitter transmitter = transmitter_create(&book, NULL);
    uint32_t *words = labels_invert(&code);
    const StreamKey key = stream_key(1);
    Stream stream = {&key, 0, 0};
    REQUIRE(transmitter_begin(&transmitter));
    for (size_t step = 0; step < steps; step++) {
        UintLanes bits;
        stream_below(&stream, code.size, &bits);
        const size_t lane = step % BATCH_LANES;
        Complex before[25], expected[25], sent[25];
        matrix_identity(order, order, before);
        if (step > 0) batch_at(&transmitter.signal, lane, before);
        batch_at(transmitter_send(&transmitter, &bits), lane, sent);
        matrix_multiply(order, order, order, code_word(&code, words[bits.lane[lane]]), before,
                        expected);
        for (size_t i = 0; i < order * order; i++)
            assert_near(cabs(sent[i] - expected[i]), 0, 100 * REAL_EPSILON);
        assert_near(matrix_unitary_error(order, order, sent), 0, 100 * REAL_EPSILON);
    }
    transmitter_destroy(&transmitter);
    free(book.table);
    free(words);
    code_destroy(&code);
}

TEST(a_long_chain_stays_unitary) {
    check_chain(code_named("hr-sum-121"), 30000);
    check_chain(code_named("cyclic:7:1,2,3"), 30000);
    check_chain(code_at_random(5, 5, 9, 1), 1000);
}

TEST(diagonal_codes_store_only_their_diagonal) {
    Code code = code_named("cyclic:8:1,3,5,7");
    const Codebook book = codebook_create(&code, &ONE_THREAD);
    assert_int_equal(book.stride, 2 * code.antennas);
    free(book.table);
    code_destroy(&code);
}

int kernel_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_chain_stays_unitary),
        cmocka_unit_test(diagonal_codes_store_only_their_diagonal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
