/* The settings of a picture and of its curves, as plain data, and their checks. */
#pragma once

#include "common/bounds.h"
#include "common/text.h"

/* What can be on the x axis: the SNR, Eb/N0, or a swept key. */
typedef enum {
    AXIS_SNR,
    AXIS_EBN0,
    AXIS_RECEIVE_ANTENNAS,
    AXIS_FRAME_BLOCKS,
    AXIS_WINDOW,
    AXIS_DOPPLER,
    AXIS_K_FACTOR,
    AXIS_K_FACTOR_DB,
    AXIS_TRANSMIT_CORRELATION,
    AXIS_RECEIVE_CORRELATION,
    AXIS_SUBSET,
    AXIS_SIZE,
} XAxis;

enum { X_AXES = AXIS_SIZE + 1 };

typedef struct {
    const char *name;          /* of the key, and of its column */
    const char *label, *latex; /* under the axis: as gnuplot's enhanced text, and as LaTeX */
    const char *symbol, *unit; /* in a legend */
    bool integer, may_be_logarithmic;
} AxisInfo;

const AxisInfo *axis_get(XAxis axis);
const char *x_axis_name(size_t index); /* a NameList */

static inline bool axis_is_swept(XAxis axis) { return axis > AXIS_EBN0; }

/* The columns that can be drawn. */
typedef enum {
    QUANTITY_BLER,
    QUANTITY_BER,
    QUANTITY_DIVERSITY_FUNCTION,
    QUANTITY_EXACT_DIVERSITY_FUNCTION,
    QUANTITY_LOWER_BOUND,
    QUANTITY_UNION_BOUND,
    QUANTITY_ML_LOWER_BOUND,
    QUANTITY_MUTUAL_INFORMATION,
    QUANTITY_BIT_INFORMATION,
} Quantity;

enum { QUANTITIES = QUANTITY_BIT_INFORMATION + 1 };

/* A set of quantities has a bit for each. */
enum {
    ERROR_RATES = 1U << QUANTITY_BLER | 1U << QUANTITY_BER,
    INFORMATIONS = 1U << QUANTITY_MUTUAL_INFORMATION | 1U << QUANTITY_BIT_INFORMATION,
};

const char *quantity_name(size_t index); /* a NameList */

static inline bool quantity_has_interval(Quantity quantity) { return quantity <= QUANTITY_BER; }

/* Whether a set has both error rates or both informations. The bits' one is then dotted. */
static inline bool quantities_have_pair(unsigned set) {
    return (set & ERROR_RATES) == ERROR_RATES || (set & INFORMATIONS) == INFORMATIONS;
}

static inline bool quantities_are_predictions(unsigned set) {
    return set && !(set & (ERROR_RATES | INFORMATIONS));
}

/* In the order of line_name and marker_name. */
enum { LINE_AUTO, LINE_SOLID, LINE_DASHED, LINE_DOTTED, LINE_DASH_DOT, LINE_NONE };
enum {
    MARKER_AUTO,
    MARKER_CIRCLE,
    MARKER_SQUARE,
    MARKER_TRIANGLE,
    MARKER_DIAMOND,
    MARKER_PENTAGON,
    MARKER_NONE,
    MARKER_CROSS,
    MARKER_PLUS,
    MARKER_STAR
};

/* How one curve is drawn. */
typedef struct {
    char color[MAX_TEXT]; /* empty to have one chosen; in a Series, as #rrggbb */
    unsigned line, marker;
} CurveStyle;

typedef enum { PICTURE_PNG, PICTURE_SVG, PICTURE_PDF, PICTURE_EPS, PICTURE_TEX } PictureFormat;
typedef enum { STYLE_SCREEN, STYLE_PAPER } PlotStyle;
typedef enum { MARKUP_NONE, MARKUP_LATEX } Markup;

typedef enum {
    LEGEND_AUTO,
    LEGEND_BELOW,
    LEGEND_NONE,
    LEGEND_TOP_LEFT,
    LEGEND_TOP_RIGHT,
    LEGEND_BOTTOM_LEFT,
    LEGEND_BOTTOM_RIGHT,
} LegendPlace;

/* Each is a NameList. The first name of a line and of a marker is `auto`. */
const char *picture_format_name(size_t index);
const char *plot_style_name(size_t index);
const char *markup_name(size_t index);
const char *legend_place_name(size_t index);
const char *line_name(size_t index);
const char *marker_name(size_t index);

/* The [plot] section. The two sets have a bit for each Quantity and each PictureFormat. */
typedef struct {
    unsigned curves, formats;
    XAxis x_axis;
    double x_min, x_max; /* NAN to fit the data */
    double y_min, y_max; /* 0 to fit the data */
    LegendPlace legend;
    PlotStyle style;
    char size[MAX_TEXT], font[MAX_TEXT]; /* as checked below; empty for the style's */
    double font_size;                    /* in points; 0 for the style's */
    Markup markup;
} PlotSettings;

/* The keys that only a [data NAME] section has. */
typedef struct {
    char file[MAX_TEXT], like[MAX_TEXT];
    char x_column[MAX_TEXT], rate_column[MAX_TEXT];
    Quantity measure; /* QUANTITY_BLER or QUANTITY_BER */
} DataSettings;

/* Lengths are in points, of which an inch has 72. */
typedef struct {
    double width, height, font_size;
    const char *font; /* may point into the settings */
    bool paper;
} Page;

/* The style's page, with whatever the settings change. */
Page page_of(const PlotSettings *settings);

/* The style with its colour as #rrggbb. */
CurveStyle plot_resolve_style(const CurveStyle *look);

/* Refuses ranges with nothing in them, and a font that leaves no room for the axes. */
Status plot_check_settings(const PlotSettings *settings, Error *error);

/* Each refuses a text that is no value of its key. */
Status plot_check_size(const char *text, Error *error);
Status plot_check_font(const char *text, Error *error);
Status plot_check_color(const char *text, Error *error);
