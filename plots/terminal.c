#include "plots/terminal.h"

#include "common/encoding.h"
#include "plots/fonts.h"
#include "plots/latex.h"

#include <string.h>

/* Each terminal has units of its own. These make a point, a font, a line and a marker the same size
 * in all, as measured on their pictures. `paper_zoom` gives a PNG 600 dots an inch and an SVG its
 * true size. A column is measured in TeX's points, of which an inch has 72.27. */
static const struct {
    const char *name, *options, *unit;
    double per_point, font, lines, marker, paper_zoom;
} TERMINALS[] = {
    [PICTURE_PNG] = {"pngcairo", "enhanced", "", 3, 2.25, 3, 2.1, 25.0 / 9},
    [PICTURE_SVG] = {"svg", "background rgb 'white' enhanced", "", 1.5, 1.5, 1.3, 0.78, 8.0 / 9},
    [PICTURE_PDF] = {"pdfcairo", "enhanced", "in", 1.0 / 72, 0.75, 1.6, 0.62, 1},
    [PICTURE_EPS] = {"epscairo", "enhanced", "in", 1.0 / 72, 0.75, 1.6, 0.62, 1},
    [PICTURE_TEX] = {"cairolatex", "pdf", "in", 1 / 72.27, 0.75, 3.2, 0.62, 1},
};

/* Lines and markers on paper, against those on a screen; chosen by eye on a printed column. */
static const double PAPER_LINES = 0.7, PAPER_MARKERS = 0.72;

/* Cairo's terminals round a font to whole points, but not its scale. A tex figure takes the
 * font of its document. */
static void append_font(Text *script, const Page *page, PictureFormat format, double zoom) {
    const double size = page->font_size * TERMINALS[format].font * zoom;
    if (format == PICTURE_SVG)
        text_append(script, " font '%s,%.4g'", page->font, size);
    else
        text_append(script, " font '%s,10' fontscale %.4g", format == PICTURE_TEX ? "" : page->font,
                    size / 10);
    if (format != PICTURE_TEX) return;
    Text header = {0};
    latex_append_header(&header, page->font_size);
    text_append(script, " header ");
    terminal_append_string(script, header.data, header.length, NULL);
    text_destroy(&header);
}

void terminal_open(Text *script, const Page *page, PictureFormat format, const char *stem) {
    const double zoom = page->paper ? TERMINALS[format].paper_zoom : 1,
                 scale = TERMINALS[format].per_point * zoom;
    const char *unit = TERMINALS[format].unit;
    const bool cairo = format != PICTURE_SVG;
    if (cairo)
        text_append(script, "if (strstrt(GPVAL_TERMINALS, '%s')) {\n", TERMINALS[format].name);
    text_append(script, "set terminal %s %s size %.5g%s,%.5g%s linewidth %.3g",
                TERMINALS[format].name, TERMINALS[format].options, page->width * scale, unit,
                page->height * scale, unit,
                TERMINALS[format].lines * zoom * (page->paper ? PAPER_LINES : 1));
    append_font(script, page, format, zoom);
    text_append(script, "\nmarker = %.3g\nglyph(character) = %s\n",
                TERMINALS[format].marker * zoom * (page->paper ? PAPER_MARKERS : 1),
                cairo ? "'?'" : "character");
    text_append(script, "xml(character, reference) = %s\n", cairo ? "character" : "reference");
    text_append(script, "set output '%s%s.%s'\n", stem, format == PICTURE_TEX ? "-tex" : "",
                picture_format_name(format));
}

/* gnuplot names a tex figure's graphics after it, so STEM.tex would write over STEM.pdf. */
void terminal_close(Text *script, PictureFormat format, const char *stem) {
    text_append(script, "unset output\n");
    if (format == PICTURE_TEX)
        text_append(script, "system 'mv ./%s-tex.tex ./%s.tex'\n", stem, stem);
    if (format != PICTURE_SVG) text_append(script, "} else { print '" SCRIPT_LACKS_CAIRO "' }\n");
}

/* gnuplot's SVG terminal leaves "&#x" and "]]>" unescaped. Returns the character reference to write
 * for the character at `c`, or NULL if it needs none. */
static const char *xml_reference(const char *text, const char *c) {
    if (strncmp(c, "&#x", 3) == 0) return "&#x26;";
    return c - text >= 2 && strncmp(c - 2, "]]>", 3) == 0 ? "&#x3E;" : NULL;
}

bool terminal_string_varies(const char *text, const Text *missing_glyphs) {
    for (const char *c = text; *c; c += utf8_length(c))
        if (xml_reference(text, c) || utf8_is_among(c, missing_glyphs)) return true;
    return false;
}

/* Single quotes are inert, but for a line end. gnuplot's search for macros loses track of them at a
 * quote, or at a backslash before one, so those and the macro sign are joined on by their octal
 * codes. */
void terminal_append_string(Text *script, const char *text, size_t length,
                            const Text *missing_glyphs) {
    const char *end = text + length;
    text_append(script, "'");
    for (const char *c = text; c < end; c += utf8_length(c)) {
        const int bytes = (int)utf8_length(c);
        const bool command = *c == '\\' && c + 1 < end && ascii_is_letter(c[1]);
        if (strchr("'\"\\@", *c) && !command)
            text_append(script, "'.\"\\%03o\".'", (unsigned)*c);
        else if (!utf8_is_valid(c))
            text_append(script, "?");
        else if (xml_reference(text, c))
            text_append(script, "'.xml('%c', '%s').'", *c, xml_reference(text, c));
        else if (missing_glyphs && utf8_is_among(c, missing_glyphs))
            text_append(script, "'.glyph('%.*s').'", bytes, c);
        else
            text_append(script, "%.*s", bytes, (unsigned char)*c < ' ' ? " " : c);
    }
    text_append(script, "'");
}

Text terminal_check_text(const char *text, unsigned formats, const Workers *workers,
                         const Error *error) {
    if (!utf8_all_valid(text))
        error_note(error, "a title, label or file name has bytes that are not UTF-8 text; the "
                          "picture shows ? for them");
    Text missing_glyphs = {0};
    if (formats & ~(1U << PICTURE_SVG | 1U << PICTURE_TEX))
        fonts_find_missing_glyphs(text, workers, &missing_glyphs);
    if (missing_glyphs.length > 0)
        error_note(
            error,
            "no font on this machine has \"%.*s\", so PNG, PDF and EPS show ? instead; install one "
            "(on Debian: fonts-noto-cjk for Chinese, Japanese and Korean, else "
            "fonts-noto-core) and draw again",
            (int)utf8_prefix_bytes(missing_glyphs.data, 40), missing_glyphs.data);
    return missing_glyphs;
}

/* Okabe and Ito's seven colours, which survive colour blindness, and five from Paul Tol's schemes.
 */
const char *palette_color(size_t index) {
    static const char *const COLORS[PALETTE_SIZE] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                                     "#E69F00", "#000000", "#56B4E9", "#882255",
                                                     "#999933", "#332288", "#888888", "#EE3377"};
    return COLORS[index % PALETTE_SIZE];
}

const char *palette_dashes(size_t index) {
    static const char *const DASHES[DASH_PATTERNS] = {"solid",      "(9,6)",  "(2,4)",
                                                      "(12,5,2,5)", "(20,6)", "(10,4,2,4,2,4)"};
    return DASHES[index % DASH_PATTERNS];
}
