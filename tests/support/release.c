#include "tests/support/release.h"

/* Allows for the last printed digit, and for sums of weights in single precision. */
static const double RELATIVE_TOLERANCE = 1e-5;

typedef enum { NAMING, PREDICTION, COUNT, RATE } CellKind;

static CellKind kind_of(const char *column) {
    const char *word = format(" %s ", column);
    if (strstr(" blocks block_errors bits bit_errors ", word)) return COUNT;
    if (strstr(" bler bler_low bler_high ber ber_low ber_high mutual_information ", word))
        return RATE;
    return strstr(" diversity_function exact_diversity_function lower_bound union_bound ", word)
               ? PREDICTION
               : NAMING;
}

static bool cells_agree(CellKind kind, const char *found, const char *old, Agreement agreement) {
    if (kind == NAMING) return strcmp(found, old) == 0;
    if (!*old) return !*found || kind == PREDICTION; /* more channels may come to be predicted */
    if (!*found) return false;
    if (agreement < (kind == PREDICTION ? SAME_CODE : SAME_COUNTS)) return true;
    if (kind == COUNT) return strcmp(found, old) == 0;
    const double expected = strtod(old, NULL);
    return fabs(strtod(found, NULL) - expected) <= RELATIVE_TOLERANCE * fabs(expected);
}

static double interval_width(const CsvTable *table, size_t row) {
    return table_number(table, row, "bler_high") - table_number(table, row, "bler_low");
}

static void check_row(const CsvTable *found, const CsvTable *old, size_t row, Agreement agreement) {
    const char *point =
        format("%s at %s dB", table_text(old, row, "code"), table_text(old, row, "snr_db"));
    for (size_t i = 0; i < old->columns; i++) {
        const char *column = csv_cell(old, 0, i), *now = table_text(found, row, column),
                   *was = table_text(old, row, column);
        CHECK(cells_agree(kind_of(column), now, was, agreement), "%s: %s is \"%s\", and was \"%s\"",
              point, column, now, was);
    }
    if (agreement != SAME_CODE || !*table_text(old, row, "bler")) return;
    /* A 95% interval is 3.92 standard errors wide, so this is about four of the difference's. */
    const double now = table_number(found, row, "bler"), was = table_number(old, row, "bler");
    CHECK(fabs(now - was) <= hypot(interval_width(found, row), interval_width(old, row)),
          "%s: bler is %g, and was %g", point, now, was);
}

void check_results(const char *path, const char *old_path, Demand demand) {
    CsvTable found = read_table(path), old = read_table(old_path);
    REQUIRE(found.columns >= old.columns && old.rows > 1);
    for (size_t i = 0; i < old.columns; i++)
        assert_string_equal(csv_cell(&found, 0, i), csv_cell(&old, 0, i));
    assert_int_equal(found.rows, old.rows);
    for (size_t row = 1; row < old.rows; row++) check_row(&found, &old, row, demand(&old, row));
    csv_destroy(&found);
    csv_destroy(&old);
}

static Agreement of_stored_work(const CsvTable *old, size_t row) {
    (void)old, (void)row;
    return SAME_COUNTS;
}

Agreement of_further_work(const CsvTable *old, size_t row) {
    return ROUNDS_AS_RELEASES && strcmp(table_text(old, row, "estimator"), "importance") != 0
               ? SAME_COUNTS
               : SAME_CODE;
}

const char *release_fixture(int release, const char *path) {
    return in_checkout(format("tests/data/release-%d/%s", release, path));
}

void check_example(const char *scenario, const char *flags, const char *old_path, Demand demand) {
    program_expect(0,
                   format("rm -rf example && " RUN "'%s' -o example --set simulation.snr_db=10,14 "
                          "--set simulation.blocks=2000 %s",
                          scenario, flags));
    check_results("example/results.csv", old_path, demand);
}

Ran resume_copy(const char *study, const char *arguments) {
    return program_expect(
        0, format("rm -rf run && cp -R '%s/.' . && " RUN "%s -o run --resume", study, arguments));
}

void check_work_is_kept(const char *study, const char *arguments) {
    resume_copy(study, arguments);
    check_results("run/results.csv", format("%s/run/results.csv", study), of_stored_work);
}

void check_work_goes_on(const char *study, const char *arguments) {
    resume_copy(study, arguments);
    check_results("run/results.csv", "unbroken.csv", of_further_work);
}

void check_interrupted_point_is_kept(const char *study, size_t row) {
    resume_copy(study, "study.ini --set simulation.min_errors=1");
    CsvTable found = read_table("run/results.csv"),
             old = read_table(format("%s/run/results.csv", study));
    REQUIRE(strcmp(table_text(&old, row, "stop"), "interrupted") == 0 &&
            table_number(&old, row, "block_errors") > 1);
    for (size_t i = 0; i < old.columns; i++)
        if (kind_of(csv_cell(&old, 0, i)) == COUNT)
            assert_string_equal(table_text(&found, row, csv_cell(&old, 0, i)),
                                csv_cell(&old, row, i));
    csv_destroy(&found);
    csv_destroy(&old);
}
