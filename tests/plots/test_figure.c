/* What a figure holds and where it stands, without gnuplot. */
#include "plots/layout.h"
#include "plots/range.h"
#include "tests/support/files.h"

enum { BLER = 1U << QUANTITY_BLER };

static PlotSettings settings_for(XAxis axis, PlotStyle style) {
    return (PlotSettings){
        .x_axis = axis, .x_min = NAN, .x_max = NAN, .style = style, .font = "serif"};
}

static SeriesList list_of(const char *csv, XAxis axis) {
    Error error = {0};
    SeriesList list = {0};
    assert_ok(series_add_results(&list, csv, "r.csv", axis, &error));
    return list;
}

static void assert_legends(const char *csv, XAxis axis, const char *expected) {
    SeriesList list = list_of(csv, axis);
    Text legends = {0};
    for (size_t i = 0; i < list.count; i++) {
        series_append_legend(&list, i, &legends);
        text_append(&legends, "|");
    }
    assert_string_equal(legends.data, expected);
    text_destroy(&legends);
    series_destroy(&list);
}

TEST(a_sweep_is_split_and_named_by_what_varies) {
    static const char SWEPT[] = "code,snr_db,ebn0_db,receive_antennas,bler,doppler\n"
                                "a,10,6.9897,1,0.1,0.01\na,20,16.9897,1,0.1,0.01\n"
                                "a,10,6.9897,1,0.1,0.1\na,20,16.9897,1,0.1,0.1\nb,10,10,2,0.1,\n";
    assert_legends(SWEPT, AXIS_SNR, "a, Doppler = 0.01|a, Doppler = 0.1|b|");
    assert_legends(SWEPT, AXIS_DOPPLER, "a, SNR = 10 dB|a, SNR = 20 dB|b, SNR = 10 dB|");
    assert_legends(
        "code,snr_db,ebn0_db,receive_antennas,bler\na,7.0103,4,1,0.1\na,7.0103,4,2,0.1\n",
        AXIS_RECEIVE_ANTENNAS, "a, Eb/N0 = 4 dB|");
    assert_legends("code,snr_db,ebn0_db,size,bler\na,4,4,2,0.1\na,14,4,1024,0.1\n", AXIS_SIZE,
                   "a, Eb/N0 = 4 dB|");
    assert_legends("code,snr_db,receive_antennas,bler\na,0,1,0.1\nb,0,1,0.1\na,0,2,0.1\n", AXIS_SNR,
                   "a, N = 1|b|a, N = 2|");
}

TEST(only_a_sweep_by_ratios_gets_a_logarithmic_axis) {
    static const struct {
        double x[3];
        bool logarithmic;
    } CASES[] = {{{0.001, 0.01, 0.1}, true}, {{0.001, 0.05, 0.1}, false}, {{0, 0.001, 0.1}, false}};
    const PlotSettings settings = settings_for(AXIS_DOPPLER, STYLE_SCREEN);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const double *x = CASES[i].x;
        SeriesList list =
            list_of(format("code,snr_db,doppler,bler\na,0,%g,0.1\na,0,%g,0.1\na,0,%g,0.1\n", x[0],
                           x[1], x[2]),
                    AXIS_DOPPLER);
        Figure figure = figure_create(&list, BLER, &settings);
        assert_int_equal(figure.x.logarithmic, CASES[i].logarithmic);
        figure_destroy(&figure);
        series_destroy(&list);
    }
}

/* A case has the first and last rate of each curve. */
TEST(the_y_axis_fits_the_curves_but_leaves_a_dive) {
    static const struct {
        double ends[3][2], bottom;
    } CASES[] = {{{{0.9, 0.0047}}, 0.004},
                 {{{0.9, 0.0013}}, 0.001},
                 {{{0.9, 3e-44}}, 1e-44},
                 {{{0.9, 3e-16}, {0.9, 3e-19}}, 1e-19},
                 {{{0.9, 0.005}, {0.9, 3e-15}}, 1e-15},
                 {{{0.9, 0.005}, {0.9, 3e-44}}, 1e-8},
                 {{{0.9, 1e-4}, {0.9, 3e-44}}, 1e-12},
                 {{{0.9, 0.005}, {0.9, 3e-44}, {0.9, 1e-300}}, 1e-8},
                 {{{0.9, 0.005}, {0.9, 3e-44}, {0.9, 3e-11}}, 1e-11},
                 {{{0.9, 0.005}, {0.9, 3e-15}, {0.9, 3e-19}}, 1e-19},
                 {{{0.9, 0.005}, {3e-20, 3e-44}}, 1e-21}};
    const PlotSettings settings = settings_for(AXIS_SNR, STYLE_SCREEN);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *csv = "code,snr_db,bler\n";
        double least = 1;
        for (size_t c = 0; c < 3 && CASES[i].ends[c][0] > 0; c++) {
            csv = format("%sc%zu,0,%g\nc%zu,9,%g\n", csv, c, CASES[i].ends[c][0], c,
                         CASES[i].ends[c][1]);
            least = fmin(least, CASES[i].ends[c][1]);
        }
        SeriesList list = list_of(csv, AXIS_SNR);
        Figure figure = figure_create(&list, BLER, &settings);
        CHECK(fabs(figure.y.least / CASES[i].bottom - 1) < 1e-9, "%g for %s", figure.y.least, csv);
        REQUIRE((figure.y_whole > 0) == (figure.y.least > least) && figure.y_whole < least);
        figure_destroy(&figure);
        series_destroy(&list);
    }
}

TEST(only_a_screen_tells_and_explains_importance_sampling) {
    SeriesList list =
        list_of("code,snr_db,estimator,bler\na,0,plain,0.1\na,5,importance,0.01\n", AXIS_SNR);
    for (PlotStyle style = STYLE_SCREEN; style <= STYLE_PAPER; style++) {
        const PlotSettings settings = settings_for(AXIS_SNR, style);
        Figure figure = figure_create(&list, BLER, &settings);
        size_t entries = 0, open = 0;
        for (const Layer *layer = figure.layers; layer < figure.layers + figure.count; layer++) {
            entries += layer->legend != NULL;
            open += !layer->legend && strstr(layer->style, "pt 6 ");
        }
        assert_int_equal(open, style == STYLE_SCREEN);
        assert_int_equal(entries, 1 + open);
        figure_destroy(&figure);
    }
    series_destroy(&list);
}

TEST(one_limit_stands_for_both_rates) {
    SeriesList list = list_of("code,snr_db,bler,bler_high,ber,ber_high\na,0,0.1,0.2,0.1,0.2\n"
                              "a,5,0,0.004,0,0.004\nb,5,0,0.004,0,0.004\n",
                              AXIS_SNR);
    const PlotSettings settings = settings_for(AXIS_SNR, STYLE_SCREEN);
    Figure figure = figure_create(&list, ERROR_RATES, &settings);
    const Trace *traces = figure.traces;
    REQUIRE(traces[0].points[1].drawn_x == traces[1].points[1].drawn_x);
    REQUIRE(traces[1].points[1].drawn_x < traces[2].points->drawn_x);
    REQUIRE(traces[2].points->drawn_x == traces[3].points->drawn_x);
    figure_destroy(&figure);
    series_destroy(&list);
}

TEST(few_errors_are_not_joined_and_upper_limits_stand_apart) {
    SeriesList list =
        list_of("code,snr_db,block_errors,bler,bler_low,bler_high\n"
                "a,0,3,0.003,0.0006,0.009\na,5,2,0.002,0.0002,0.007\na,9,0,0,0,0.004\n"
                "b,9,0,0,0,0.004\nc,9,0,0,0,0.004\n",
                AXIS_SNR);
    const PlotSettings settings = settings_for(AXIS_SNR, STYLE_PAPER);
    Figure figure = figure_create(&list, BLER, &settings);
    const TracePoint *a = figure.traces[0].points;
    REQUIRE(a[0].joined && !a[1].joined && !a[2].joined);
    const double places[] = {range_fraction(&figure.x, a[2].drawn_x),
                             range_fraction(&figure.x, figure.traces[1].points->drawn_x),
                             range_fraction(&figure.x, figure.traces[2].points->drawn_x)};
    REQUIRE(places[1] - places[0] > 0.02 && places[2] - places[1] > 0.02 && places[2] < 1);
    figure_destroy(&figure);
    series_destroy(&list);
}

TEST(predictions_alone_have_lines_of_their_own_and_no_markers) {
    SeriesList list = list_of(
        "code,snr_db,bler,union_bound\na,0,0.1,0.2\na,5,0.01,0.02\nb,0,0.2,0.3\nb,5,0.1,0.1\n",
        AXIS_SNR);
    const PlotSettings settings = settings_for(AXIS_SNR, STYLE_SCREEN);
    Figure figure = figure_create(&list, 1U << QUANTITY_UNION_BOUND, &settings);
    assert_int_equal(figure.count, 4);
    for (size_t i = 0; i < figure.count; i++) assert_null(strstr(figure.layers[i].style, "points"));
    assert_string_not_equal(strstr(figure.layers[0].style, "dt"),
                            strstr(figure.layers[2].style, "dt"));
    figure_destroy(&figure);
    series_destroy(&list);
}

/* Walks along each line in small steps. */
static bool legend_covers_a_curve(const Figure *figure, const Layout *layout) {
    const Box *axes = &layout->axes;
    for (const Trace *trace = figure->traces; trace < figure->traces + figure->trace_count; trace++)
        for (size_t step = 0; step < 100 * (trace->count - 1); step++) {
            const TracePoint *from = &trace->points[step / 100];
            const double t = (double)(step % 100) / 100,
                         x = axes->left +
                             (axes->right - axes->left) *
                                 range_fraction(&figure->x, from->x + t * (from[1].x - from->x)),
                         y = axes->bottom +
                             (axes->top - axes->bottom) *
                                 range_fraction(&layout->y, from->y * pow(from[1].y / from->y, t));
            for (size_t i = 0; i < layout->count; i++) {
                const Box *box = &layout->entries[i].box;
                if (layout->entries[i].text && x > box->left && x < box->right && y > box->bottom &&
                    y < box->top)
                    return true;
            }
        }
    return false;
}

TEST(a_legend_on_paper_is_inside_and_clear_of_curves_of_any_slope) {
    const PlotSettings settings = settings_for(AXIS_SNR, STYLE_PAPER);
    for (int shape = 0; shape < 125; shape++) {
        Text csv = {0};
        text_append(&csv, "code,snr_db,bler\n");
        for (int c = 0, rest = shape; c < 3; c++, rest /= 5)
            for (int x = 0; x < 3; x++)
                text_append(&csv, "the curve %d,%d,%g\n", c, x,
                            pow(10, -4.5 - c + x * (rest % 5 - 2)));
        SeriesList list = list_of(csv.data, AXIS_SNR);
        Figure figure = figure_create(&list, BLER, &settings);
        Layout layout = layout_create(&figure, "", false, &ONE_THREAD, &(Error){0});
        CHECK(layout.legend_inside && !legend_covers_a_curve(&figure, &layout), "%s", csv.data);
        REQUIRE(layout.legend.left > layout.axes.left && layout.legend.top < layout.axes.top);
        for (const LegendEntry *e = layout.entries; e < layout.entries + layout.count; e++)
            REQUIRE(!e->text || (e->box.left < e->x && e->x + 30 < e->box.right &&
                                 e->box.bottom < e->y - 4 && e->y + 4 < e->box.top));
        layout_destroy(&layout);
        figure_destroy(&figure);
        series_destroy(&list);
        text_destroy(&csv);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sweep_is_split_and_named_by_what_varies),
        cmocka_unit_test(only_a_sweep_by_ratios_gets_a_logarithmic_axis),
        cmocka_unit_test(the_y_axis_fits_the_curves_but_leaves_a_dive),
        cmocka_unit_test(only_a_screen_tells_and_explains_importance_sampling),
        cmocka_unit_test(one_limit_stands_for_both_rates),
        cmocka_unit_test(few_errors_are_not_joined_and_upper_limits_stand_apart),
        cmocka_unit_test(predictions_alone_have_lines_of_their_own_and_no_markers),
        cmocka_unit_test(a_legend_on_paper_is_inside_and_clear_of_curves_of_any_slope),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
