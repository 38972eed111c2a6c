/* The scenarios of scenarios/literature/ against the published points that they draw. */
#include "common/number.h"
#include "plots/data_file.h"
#include "sim/scenario/scenario.h"
#include "tests/support/program.h"

#include <gsl/gsl_statistics_double.h>

static const double LEAST_RATE = 1e-4; /* below it, the papers counted too few errors */

/* A series for each [data] section, named as the curve that it is like. */
static SeriesList read_points(const char *path, Quantity measure) {
    Scenario scenario;
    SeriesList list = {0};
    Error error = {0};
    assert_ok(scenario_read(path, NULL, 0, &scenario, &error));
    assert_int_equal(scenario.data_count, scenario.count);
    for (size_t i = 0; i < scenario.data_count; i++) {
        const Settings *settings = scenario.data[i].settings;
        const DataRequest request = {
            settings->data.like, "", scenario.shared->plot.x_axis, measure, true, "", ""};
        assert_ok(data_file_read(format("%s/%s", scenario.folder, settings->data.file), &request,
                                 &list, &error));
    }
    scenario_destroy(&scenario);
    return list;
}

/* Runs each curve at the SNRs of its points. Our own noise, 2.5% a point, adds to the gaps. */
static CsvTable run_at_points(const char *path, const SeriesList *list) {
    const char *command =
        format("ustm run '%s' -o run --no-plot --quiet --set simulation.predictions=none", path);
    for (const Series *series = list->series; series < list->series + list->count; series++) {
        command = format("%s --set '%s.snr_db=", command, series->name);
        for (size_t i = 0; i < series->count; i++)
            if (fmax(series->rows[i].of[QUANTITY_BLER].value,
                     series->rows[i].of[QUANTITY_BER].value) > LEAST_RATE)
                command = format("%s %s", command, number_write(series->rows[i].x).text);
        command = format("%s'", command);
    }
    program_expect(0, command);
    return read_table("run/results.csv");
}

static void check_figure(const char *name, Quantity measure) {
    const char *path = in_checkout(format("scenarios/literature/%s.ini", name));
    SeriesList list = read_points(path, measure);
    CsvTable table = run_at_points(path, &list);
    double gaps[128];
    size_t count = 0;
    for (const Series *series = list.series; series < list.series + list.count; series++) {
        const size_t first = count;
        for (size_t i = 0; i < series->count; i++) {
            const double published = series->rows[i].of[measure].value;
            if (published <= LEAST_RATE) continue;
            REQUIRE(count < COUNT_OF(gaps));
            assert_string_equal(table_text(&table, count + 1, "code"), series->name);
            assert_near(table_number(&table, count + 1, "snr_db"), series->rows[i].x, 1e-9);
            gaps[count] =
                fabs(table_number(&table, count + 1, quantity_name(measure)) / published - 1);
            count++;
        }
        /* Or one wrong curve could hide behind the others. */
        const double own = gsl_stats_median(gaps + first, 1, count - first);
        CHECK(own < 0.1, "%s, %s: a median gap of %.3f", name, series->name, own);
    }
    const double median = gsl_stats_median(gaps, 1, count);
    print_message("%s: a median gap of %.1f%% at %zu points\n", name, 100 * median, count);
    REQUIRE(median < 0.05);
    csv_destroy(&table);
    series_destroy(&list);
}

TEST(the_group_codes_of_shokrollahi_and_others) {
    static const int FIGURES[] = {1, 2, 3, 4, 5, 7};
    for (size_t i = 0; i < COUNT_OF(FIGURES); i++)
        check_figure(format("shokrollahi-%d", FIGURES[i]), QUANTITY_BLER);
}

TEST(the_cyclic_codes_of_hochwald_and_sweldens) {
    check_figure("hochwald-sweldens-4", QUANTITY_BER);
}

TEST(the_systematic_codes_of_hochwald_and_others) { check_figure("systematic-4", QUANTITY_BER); }

/* Within four standard errors of both counts. A wrong block's bit errors are taken to vary
 * by as much as their mean. `allowance` is the share by which ours may lie lower still. */
static void check_grassbox(const char *figure, const char *code, double allowance) {
    const char *text = read_file(
        in_checkout(format("scenarios/literature/points/grassbox-%s-%s.csv", figure, code)));
    write_file("points.csv", strstr(text, "snr_db,"));
    CsvTable points = read_table("points.csv");
    program_expect(0,
                   format("ustm run '%s' -o %s --no-plot --quiet --set simulation.receiver=greedy "
                          "--set simulation.snr_db=%s:5:30 --set simulation.blocks=30000 --resume",
                          in_checkout(format("scenarios/literature/grassbox-%s.ini", figure)),
                          figure, table_text(&points, 1, "snr_db")));
    CsvTable ours = read_table(format("%s/results.csv", figure));
    size_t row = 1;
    while (strcmp(table_text(&ours, row, "code"), code) != 0) row++;
    for (size_t i = 1; i < points.rows; i++, row++) {
        assert_near(table_number(&ours, row, "snr_db"), table_number(&points, i, "snr_db"), 0);
        const double bler = table_number(&points, i, "bler"),
                     variance = (1 / table_number(&points, i, "blocks") + 1 / 30000.0) / bler;
        for (size_t bits = 0; bits < 2; bits++) {
            const char *measure = bits ? "ber" : "bler";
            const double gap =
                             table_number(&ours, row, measure) / table_number(&points, i, measure) -
                             1,
                         noise = 4 * sqrt(variance * (bits ? 2 - bler : 1 - bler));
            CHECK(gap < noise && gap > -noise - allowance, "%s, point %zu: a %s gap of %.3f", code,
                  i, measure, gap);
        }
    }
    csv_destroy(&points);
    csv_destroy(&ours);
}

/* Grassbox's decoder for Exp-Map with M = 2 takes sin(s) for s. */
TEST(the_greedy_decoders_of_grassbox) {
    check_grassbox("simo", "cube-split", 0);
    check_grassbox("simo", "exp-map", 0);
    check_grassbox("mimo", "grass-lattice", 0);
    check_grassbox("mimo", "exp-map", 0.15);
}

TEST(gray_labels_on_the_orthogonal_design_point_to_alamouti) {
    write_file("s.ini",
               "[simulation]\nsnr_db = 0\n[code a]\nsource = orthogonal:4\nlabeling = gray\n");
    assert_contains(program_expect(0, "ustm run s.ini --no-plot").err, "alamouti:4");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(the_group_codes_of_shokrollahi_and_others),
        IN_SCRATCH(the_cyclic_codes_of_hochwald_and_sweldens),
        IN_SCRATCH(the_systematic_codes_of_hochwald_and_others),
        IN_SCRATCH(the_greedy_decoders_of_grassbox),
        IN_SCRATCH(gray_labels_on_the_orthogonal_design_point_to_alamouti),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
