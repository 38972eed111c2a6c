/* Halts, without timing: a pass that ignored one would run to its end, or for hours. */
#include "codes/design/labeling.h"
#include "codes/design/methods/methods.h"
#include "codes/design/starts/start.h"
#include "codes/design/subset.h"
#include "tests/support/structures.h"

static bool always(void *context) {
    (void)context;
    return true;
}

/* Its grace has run out, so it is abandoned at the first poll. */
static const Budget OVERDUE = {
    .limit = 1e18, .halted = true, .poll = always, .halted_at = -INFINITY};

static Objective objective_of(size_t antennas, size_t size, size_t block_length) {
    return criterion_objective(&(DesignRequest){antennas, size, block_length});
}

static void check_gives_up(void (*run)(Attempt *), StructureKind structure, const StartKind *kind) {
    const Objective objective = objective_of(MAX_TRANSMIT_ANTENNAS, MAX_WORDS, 0);
    if (kind && !start_suits(kind, &objective)) return;
    const Candidate none = {0};
    Attempt attempt = {&objective,
                       {structure, {1, {MAX_WORDS}}},
                       NULL,
                       &none,
                       &none,
                       .random = random_create(1, structure),
                       .budget = OVERDUE,
                       .start_kind = kind};
    run(&attempt);
    REQUIRE(attempt.budget.abandoned && !attempt.result.inputs);
    REQUIRE(attempt.budget.work < 10 * POLL_WORK);
}

TEST(every_strategy_gives_up_a_large_code_without_offering_a_part_of_it) {
    check_gives_up(attempt_anneal, STRUCTURE_FREE, NULL);
    check_gives_up(attempt_genetic, STRUCTURE_FREE, NULL);
    check_gives_up(attempt_gradient, STRUCTURE_FREE, NULL);
    check_gives_up(attempt_hop, STRUCTURE_FREE, NULL);
    check_gives_up(attempt_anneal, STRUCTURE_AKBK, NULL);
    check_gives_up(attempt_gradient, STRUCTURE_AKBK, NULL);
    check_gives_up(attempt_multistart, STRUCTURE_AKBK, NULL);
    check_gives_up(attempt_multistart_then_free, STRUCTURE_AKBK, NULL);
    for (size_t i = 0; start_row(i); i++)
        check_gives_up(attempt_gradient, STRUCTURE_FREE, start_row(i)->kind);
}

TEST(the_snapshot_keeps_the_best_code_that_there_was_time_to_make) {
    const Objective objective = objective_of(4, 4096, MAX_BLOCK_LENGTH);
    REQUIRE(snapshot_is_needed(&objective));
    Code generators = code_at_random(MAX_BLOCK_LENGTH, MAX_BLOCK_LENGTH, 2, 1);
    const SearchSpace space = {STRUCTURE_AKB, {1, {objective.size}}};
    Snapshot snapshot = {&objective, STRUCTURE_AKB, .score = -INFINITY};
    Attempt attempt = {&objective, space, .snapshot = &snapshot};
    attempt_offer(&attempt, code_word(&generators, 0), -2);
    attempt.budget = OVERDUE;
    attempt_offer(&attempt, code_word(&generators, 1), -1);
    assert_near(snapshot.score, -2, 0);
    assert_int_equal(snapshot.code.size, objective.size);
    assert_near(cabs(code_word(&snapshot.code, 1)[0] - generators.words[0]), 0, 1e-12);
    code_destroy(&snapshot.code);
    candidate_destroy(&attempt.result);
    code_destroy(&generators);
}

/* Scoring its 8.6e9 pairs would take minutes. */
TEST(a_start_too_large_to_score_in_time_comes_back_unchanged) {
    Code start = code_at_random(1, 3, MAX_WORDS, 1), code;
    DesignRequest request = {.receive_antennas = 1, .effort = 1, .time_limit = 0.01};
    Error error = {0};
    assert_ok(design_check(&request, &start, &error));
    assert_ok(design_run(&request, &start, &ONE_THREAD, &code, &error));
    REQUIRE(code_fingerprint(&code) == code_fingerprint(&start));
    code_destroy(&code);
    const atomic_int stop = 1;
    REQUIRE(design_run(&request, &start, &(Workers){1, NULL, &stop}, &code, &error) ==
            STATUS_INTERRUPTED);
    code_destroy(&code);
    code_destroy(&start);
}

TEST(a_subset_and_labels_past_their_deadline_are_valid_and_say_so) {
    Code code = code_named("cyclic:131072:1,5,77");
    REQUIRE(subset_select(&code, 65536, 0, &ONE_THREAD) == STATUS_OK);
    assert_int_equal(code.size, 65536);
    assert_contains(code.origin, "subset short");
    REQUIRE(labeling_optimize(&code, 1, NAN, 0, &TWO_THREADS) == STATUS_OK);
    assert_contains(code.origin, "no time to optimize the labels");
    for (size_t l = 0; l < code.size; l++) assert_int_equal(code.labels[l], l);
    const atomic_int stop = 1;
    REQUIRE(labeling_optimize(&code, 1, NAN, INFINITY, &(Workers){1, NULL, &stop}) ==
            STATUS_INTERRUPTED);
    REQUIRE(subset_select(&code, 1024, INFINITY, &(Workers){1, NULL, &stop}) == STATUS_INTERRUPTED);
    assert_int_equal(code.size, 65536);
    code_destroy(&code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_strategy_gives_up_a_large_code_without_offering_a_part_of_it),
        cmocka_unit_test(the_snapshot_keeps_the_best_code_that_there_was_time_to_make),
        cmocka_unit_test(a_start_too_large_to_score_in_time_comes_back_unchanged),
        cmocka_unit_test(a_subset_and_labels_past_their_deadline_are_valid_and_say_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
