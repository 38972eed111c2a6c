#include "plots/settings.h"

#include "common/c_locale.h"
#include "common/encoding.h"
#include "common/memory.h"
#include "common/number.h"

#include <stdlib.h>
#include <string.h>

#define NAME_LIST(function, ...)                                                                   \
    const char *function(size_t index) {                                                           \
        static const char *const NAMES[] = {__VA_ARGS__};                                          \
        return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;                                      \
    }

NAME_LIST(quantity_name, "bler", "ber", "diversity_function", "exact_diversity_function",
          "lower_bound", "union_bound", "ml_lower_bound", "mutual_information", "bit_information")
NAME_LIST(picture_format_name, "png", "svg", "pdf", "eps", "tex")
NAME_LIST(plot_style_name, "screen", "paper")
NAME_LIST(markup_name, "none", "latex")
NAME_LIST(legend_place_name, "auto", "below", "none", "top-left", "top-right", "bottom-left",
          "bottom-right")
NAME_LIST(line_name, "auto", "solid", "dashed", "dotted", "dash-dot", "none")
NAME_LIST(marker_name, "auto", "circle", "square", "triangle", "diamond", "pentagon", "none",
          "cross", "plus", "star")

static const AxisInfo AXES[X_AXES] = {
    [AXIS_SNR] = {"snr_db", "SNR (dB)", "SNR (dB)", "SNR", " dB", false, false},
    [AXIS_EBN0] = {"ebn0_db", "E_b/N_0 (dB)", "$E_b/N_0$ (dB)", "Eb/N0", " dB", false, false},
    [AXIS_RECEIVE_ANTENNAS] = {"receive_antennas", "Receive antennas, N", "Receive antennas, $N$",
                               "N", "", true, true},
    [AXIS_FRAME_BLOCKS] = {"frame_blocks", "Data blocks in a frame", "Data blocks in a frame",
                           "frame", " blocks", true, true},
    [AXIS_WINDOW] = {"window", "Blocks in the window, W", "Blocks in the window, $W$", "W", "",
                     true, true},
    [AXIS_DOPPLER] = {"doppler", "Normalised Doppler shift, f_DT_s",
                      "Normalised Doppler shift, $f_D T_s$", "Doppler", "", false, true},
    [AXIS_K_FACTOR] = {"k_factor", "Rician factor, K", "Rician factor, $K$", "K", "", false, true},
    [AXIS_K_FACTOR_DB] = {"k_factor_db", "Rician factor, K (dB)", "Rician factor, $K$ (dB)", "K",
                          " dB", false, false},
    [AXIS_TRANSMIT_CORRELATION] = {"transmit_correlation", "Transmit correlation",
                                   "Transmit correlation", "Tx correlation", "", false, false},
    [AXIS_RECEIVE_CORRELATION] = {"receive_correlation", "Receive correlation",
                                  "Receive correlation", "Rx correlation", "", false, false},
    [AXIS_SUBSET] = {"subset", "Codewords kept", "Codewords kept", "subset", "", true, true},
    [AXIS_SIZE] = {"size", "Codewords, L", "Codewords, $L$", "L", "", true, true},
};

const AxisInfo *axis_get(XAxis axis) { return &AXES[axis]; }

const char *x_axis_name(size_t index) { return index < X_AXES ? AXES[index].name : NULL; }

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

/* Reads a size in inches, as 3.5x2.6, into points. Returns whether it is one. */
static bool read_size(const char *text, double *width, double *height) {
    char *copy = string_copy(text), *rest = copy;
    const bool read =
        read_inches(string_next_field(&rest, "xX"), width) && read_inches(rest, height);
    free(copy);
    return read;
}

/* An IEEE column is 3.5 inches wide. At 8.5 points, text stays above 8 when a column is a little
 * narrower and the figure is scaled to it. */
static const Page PAGES[] = {[STYLE_SCREEN] = {468, 324, 10, "sans", false},
                             [STYLE_PAPER] = {252, 187.2, 8.5, "Times", true}};

Page page_of(const PlotSettings *settings) {
    Page page = PAGES[settings->style];
    if (*settings->size) read_size(settings->size, &page.width, &page.height);
    if (*settings->font) page.font = settings->font;
    if (settings->font_size > 0) page.font_size = settings->font_size;
    return page;
}

/* As #rrggbb, for a colour's name or that notation itself; NULL for anything else. */
static const char *read_color(const char *text) {
    size_t index = 0;
    if (names_find(color_name, text, &index)) return COLORS[index][1];
    return *text == '#' && strspn(text + 1, "0123456789abcdefABCDEF") == 6 && !text[7] ? text
                                                                                       : NULL;
}

Status plot_check_size(const char *text, Error *error) {
    if (read_size(text, &(double){0}, &(double){0})) return STATUS_OK;
    return error_refuse(
        error, "\"%s\" is not a width and a height in inches, each from %g to %g, as 3.5x2.6", text,
        LEAST_INCHES, MOST_INCHES);
}

/* gnuplot reads a comma or a colon in a font's name as the start of a size or a weight. */
Status plot_check_font(const char *text, Error *error) {
    bool plain = *text && utf8_all_valid(text);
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
    if (read_color(text)) return STATUS_OK;
    Text names = {0};
    names_join(color_name, &names);
    const Status status =
        error_refuse(error, "\"%s\" is neither #rrggbb nor one of %s", text, names.data);
    text_destroy(&names);
    return status;
}

CurveStyle plot_resolve_style(const CurveStyle *look) {
    CurveStyle resolved = *look;
    const char *color = read_color(look->color);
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
