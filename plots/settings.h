/* What users say about a picture. All of it is plain data. */
#pragma once

#include "common/bounds.h"
#include "plots/series.h"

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

/* Reads a size in inches, as 3.5x2.6, into points. Tells whether it is one. */
bool plot_read_size(const char *text, double *width, double *height);

/* The look with its colour as #rrggbb. */
CurveLook plot_resolve_look(const CurveLook *look);

/* As #rrggbb, for a colour's name or that form itself; NULL for anything else. */
const char *plot_read_color(const char *text);

/* Refuses ranges with nothing in them, and a font that leaves no room for the axes. */
Status plot_check_settings(const PlotSettings *settings, Error *error);

/* Each refuses a text that is no value of its key. */
Status plot_check_size(const char *text, Error *error);
Status plot_check_font(const char *text, Error *error);
Status plot_check_color(const char *text, Error *error);
