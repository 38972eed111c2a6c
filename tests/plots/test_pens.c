/* The colours, lines and markers that curves get. */
#include "common/memory.h"
#include "plots/pens.h"
#include "plots/terminal.h"
#include "tests/support/files.h"

enum { BLER = 1U << QUANTITY_BLER };

#define HEADER "code,receiver,receive_antennas,window,snr_db,bler\n"

/* `curves` has the first four cells of each, and a space after it. */
static SeriesList list_of(const char *curves) {
    const char *csv = HEADER;
    for (const char *end; (end = strchr(curves, ' ')); curves = end + 1)
        csv = format("%s%.*s,0,0.1\n", csv, (int)(end - curves), curves);
    Error error = {0};
    SeriesList list = {0};
    assert_ok(series_add_results(&list, csv, "r.csv", AXIS_SNR, &error));
    return list;
}

static Pen *pens_of(const char *curves, PlotStyle style) {
    SeriesList list = list_of(curves);
    Pen *pens = pens_choose(&list, BLER, style);
    series_destroy(&list);
    return pens;
}

static double channel(const Pen *pen, int shift) {
    return (double)(strtoul(pen->color + 1, NULL, 16) >> shift & 0xFF);
}

/* Of ITU-R BT.601, from 0 to 255. */
static double luma(const Pen *pen) {
    return 0.299 * channel(pen, 16) + 0.587 * channel(pen, 8) + 0.114 * channel(pen, 0);
}

static bool is_blue(const Pen *pen) { return channel(pen, 0) > channel(pen, 16); }

TEST(a_sweep_of_any_length_darkens_as_its_key_rises_and_stays_solid) {
    for (size_t count = 2; count <= 40; count++) {
        const char *curves = "";
        for (size_t n = count; n > 0; n--) curves = format("%sa,,%zu, ", curves, n);
        Pen *pens = pens_of(curves, STYLE_SCREEN);
        for (size_t i = 0; i < count; i++) {
            CHECK(i == 0 || luma(&pens[i]) > luma(&pens[i - 1]), "%zu of %zu", i, count);
            assert_string_equal(pens[i].dashes, "solid");
        }
        REQUIRE(is_blue(&pens[0]) && !is_blue(&pens[count - 1]) && luma(&pens[count - 1]) < 190);
        free(pens);
    }
}

TEST(a_curve_beside_a_sweep_is_black) {
    Pen *pens = pens_of("b,,1, a,,1, a,,2, ", STYLE_SCREEN);
    assert_string_equal(pens[0].color, "#000000");
    free(pens);
}

TEST(of_two_keys_the_longer_takes_shades_and_markers_and_the_other_hues) {
    static const char *const SWEEPS[] = {
        "a,,1,2 a,,1,3 a,,1,4 a,,2,2 a,,2,3 a,,2,4 ", "a,,1,2 a,,2,2 a,,3,2 a,,1,4 a,,2,4 a,,3,4 ",
        "a,x,1,2 a,x,1,3 a,x,1,4 a,y,1,2 a,y,1,3 a,y,1,4 ", "a,,1, a,,2, a,,3, b,,1, b,,2, b,,3, ",
        "a,x,1, a,y,1, a,z,1, b,x,1, b,y,1, b,z,1, "};
    for (size_t s = 0; s < COUNT_OF(SWEEPS); s++) {
        Pen *pens = pens_of(SWEEPS[s], STYLE_SCREEN);
        for (size_t i = 0; i < 6; i++) {
            CHECK(is_blue(&pens[i]) == (i < 3) && pens[i].open == pens[i % 3].open, "%s",
                  SWEEPS[s]);
            CHECK(i % 3 == 0 || luma(&pens[i]) < luma(&pens[i - 1]) - 30, "%s", SWEEPS[s]);
            assert_string_equal(pens[i].dashes, "solid");
        }
        free(pens);
    }
}

TEST(the_receivers_of_the_only_section_have_a_hue_each) {
    Pen *pens = pens_of("a,x,1, a,y,1, a,z,1, ", STYLE_SCREEN);
    for (size_t i = 0; i < 3; i++) assert_string_equal(pens[i].color, palette_color(i));
    free(pens);
}

TEST(a_sweep_keeps_a_colour_that_was_asked_for_and_differs_by_line) {
    SeriesList list = list_of("a,,1, a,,2, b,,1, ");
    list.series[0].look = list.series[1].look = (CurveStyle){.color = "#0072B2"};
    Pen *pens = pens_choose(&list, BLER, STYLE_SCREEN);
    assert_string_equal(pens[0].color, "#0072B2");
    assert_string_equal(pens[1].color, "#0072B2");
    assert_string_not_equal(pens[0].dashes, pens[1].dashes);
    assert_string_not_equal(pens[2].color, "#0072B2");
    free(pens);
    series_destroy(&list);
}

TEST(points_like_a_sweep_are_a_darker_form_of_its_first_curve) {
    SeriesList list = list_of("a,,1, a,,2, ");
    Series *points = series_create(&list, "p", "", "p.csv");
    points->published = true;
    points->like = string_copy("a");
    Pen *pens = pens_choose(&list, BLER, STYLE_SCREEN);
    for (int shift = 0; shift < 24; shift += 8)
        REQUIRE(fabs(channel(&pens[2], shift) - 0.6 * channel(&pens[0], shift)) <= 0.5);
    free(pens);
    series_destroy(&list);
}

TEST(thirty_curves_on_paper_differ_in_grey) {
    for (int steps = 1; steps <= 30; steps++) {
        const char *curves = "";
        for (int i = 0; i < 30; i++)
            curves = format("%sc%d,,%d, ", curves, i / steps, i % steps + 1);
        Pen *pens = pens_of(curves, STYLE_PAPER);
        for (size_t i = 0; i < 30; i++)
            for (size_t j = 0; j < i; j++)
                CHECK(pens[i].dashes != pens[j].dashes || pens[i].open != pens[j].open,
                      "%zu and %zu in sweeps of %d", i, j, steps);
        free(pens);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sweep_of_any_length_darkens_as_its_key_rises_and_stays_solid),
        cmocka_unit_test(a_curve_beside_a_sweep_is_black),
        cmocka_unit_test(of_two_keys_the_longer_takes_shades_and_markers_and_the_other_hues),
        cmocka_unit_test(the_receivers_of_the_only_section_have_a_hue_each),
        cmocka_unit_test(a_sweep_keeps_a_colour_that_was_asked_for_and_differs_by_line),
        cmocka_unit_test(points_like_a_sweep_are_a_darker_form_of_its_first_curve),
        cmocka_unit_test(thirty_curves_on_paper_differ_in_grey),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
