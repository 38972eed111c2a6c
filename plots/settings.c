#include "plots/settings.h"

#include "common/ascii.h"
#include "common/c_locale.h"
#include "common/memory.h"
#include "common/number.h"
#include "plots/fonts.h"
#include "plots/terminal.h"

#include <stdlib.h>
#include <string.h>

#define NAME_LIST(function, ...)                                                                   \
    const char *function(size_t index) {                                                           \
        static const char *const NAMES[] = {__VA_ARGS__};                                          \
        return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;                                      \
    }

NAME_LIST(picture_format_name, "png", "svg", "pdf", "eps", "tex")
NAME_LIST(plot_style_name, "screen", "paper")
NAME_LIST(markup_name, "none", "latex")
NAME_LIST(legend_place_name, "auto", "below", "none", "top-left", "top-right", "bottom-left",
          "bottom-right")
NAME_LIST(line_name, "auto", "solid", "dashed", "dotted", "dash-dot", "none")
NAME_LIST(marker_name, "auto", "circle", "square", "triangle", "diamond", "pentagon", "none",
          "cross", "plus", "star")

static const double LEAST_INCHES = 1.5, MOST_INCHES = 20;

/* Most are the palette's shades. */
static const char *const COLORS[][2] = {
    {"blue", "#0072B2"},    {"red", "#D62728"},    {"green", "#009E73"}, {"orange", "#E69F00"},
    {"purple", "#7B3294"},  {"pink", "#CC79A7"},   {"brown", "#8C510A"}, {"cyan", "#56B4E9"},
    {"magenta", "#EE3377"}, {"yellow", "#DDCC22"}, {"olive", "#999933"}, {"navy", "#332288"},
    {"black", "#000000"},   {"grey", "#888888"},   {"gray", "#888888"}};

static const char *color_name(size_t index) {
    return index < COUNT_OF(COLORS) ? COLORS[index][0] : NULL;
}

static bool read_inches(const char *text, double *points) {
    Error ignored = {0};
    double inches = 0;
    if (!text || number_read_real(text, &inches, &ignored) != STATUS_OK) return false;
    *points = 72 * inches;
    return inches >= LEAST_INCHES && inches <= MOST_INCHES;
}

bool plot_read_size(const char *text, double *width, double *height) {
    char *copy = string_copy(text), *rest = copy;
    const bool read =
        read_inches(string_next_field(&rest, "xX"), width) && read_inches(rest, height);
    free(copy);
    return read;
}

const char *plot_read_color(const char *text) {
    size_t index = 0;
    if (names_find(color_name, text, &index)) return COLORS[index][1];
    return *text == '#' && strspn(text + 1, "0123456789abcdefABCDEF") == 6 && !text[7] ? text
                                                                                       : NULL;
}

Status plot_check_size(const char *text, Error *error) {
    if (plot_read_size(text, &(double){0}, &(double){0})) return STATUS_OK;
    return error_refuse(
        error, "\"%s\" is not a width and a height in inches, each from %g to %g, as 3.5x2.6", text,
        LEAST_INCHES, MOST_INCHES);
}

/* gnuplot reads a comma or a colon in a font's name as the start of a size or a weight. */
Status plot_check_font(const char *text, Error *error) {
    bool plain = *text && characters_are_valid(text);
    for (const char *c = text; *c; c++)
        plain = plain &&
                (ascii_is_letter_or_digit(*c) || strchr(" -_.", *c) || (unsigned char)*c > 127);
    if (plain) return STATUS_OK;
    return error_refuse(error,
                        "\"%s\" is not the name of a font, such as Times or DejaVu Sans; its size "
                        "goes in font_size",
                        text);
}

Status plot_check_color(const char *text, Error *error) {
    if (plot_read_color(text)) return STATUS_OK;
    Text names = {0};
    names_join(color_name, &names);
    const Status status =
        error_refuse(error, "\"%s\" is neither #rrggbb nor one of %s", text, names.data);
    text_destroy(&names);
    return status;
}

CurveLook plot_resolve_look(const CurveLook *look) {
    CurveLook resolved = *look;
    const char *color = plot_read_color(look->color);
    c_snprintf(resolved.color, sizeof resolved.color, "%s", color ? color : "");
    return resolved;
}

Status plot_check_settings(const PlotSettings *settings, Error *error) {
    enum { LEAST_EMS_WIDE = 12, LEAST_EMS_HIGH = 8 }; /* the margins take about half of these */
    if (settings->x_min >= settings->x_max)
        return error_refuse_key(error, "x_max", "x_max, %g, must be above x_min, %g",
                                settings->x_max, settings->x_min);
    if (settings->y_max > 0 && settings->y_min >= settings->y_max)
        return error_refuse_key(error, "y_max", "y_max, %g, must be above y_min, %g",
                                settings->y_max, settings->y_min);
    const Page page = page_of(settings);
    if (page.width < LEAST_EMS_WIDE * page.font_size ||
        page.height < LEAST_EMS_HIGH * page.font_size)
        return error_refuse_key(error, settings->font_size > 0 ? "font_size" : "size",
                                "a font of %g points leaves no room for the axes in %gx%g inches",
                                page.font_size, page.width / 72, page.height / 72);
    return STATUS_OK;
}
