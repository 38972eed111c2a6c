#include "plots/latex.h"

#include "common/encoding.h"
#include "common/memory.h"

#include <string.h>

/* What LaTeX would act on, join to a neighbour or print as something else, and the symbols of the
 * field that pdfLaTeX does not know as text. */
static const char *const ESCAPES[][2] = {
    {"\\", "\\textbackslash{}"},
    {"{", "\\{"},
    {"}", "\\}"},
    {"$", "\\$"},
    {"&", "\\&"},
    {"#", "\\#"},
    {"%", "\\%"},
    {"_", "\\_"},
    {"^", "\\textasciicircum{}"},
    {"~", "\\textasciitilde{}"},
    {"<", "\\textless{}"},
    {">", "\\textgreater{}"},
    {"|", "\\textbar{}"},
    {"\"", "\\texttt{\\char34}"},
    {"`", "\\`{}"},
    {"'", "'\\kern0pt{}"},
    {"α", "\\ensuremath{\\alpha}"},
    {"β", "\\ensuremath{\\beta}"},
    {"γ", "\\ensuremath{\\gamma}"},
    {"δ", "\\ensuremath{\\delta}"},
    {"ε", "\\ensuremath{\\varepsilon}"},
    {"ζ", "\\ensuremath{\\zeta}"},
    {"η", "\\ensuremath{\\eta}"},
    {"θ", "\\ensuremath{\\theta}"},
    {"κ", "\\ensuremath{\\kappa}"},
    {"λ", "\\ensuremath{\\lambda}"},
    {"μ", "\\ensuremath{\\mu}"},
    {"ν", "\\ensuremath{\\nu}"},
    {"ξ", "\\ensuremath{\\xi}"},
    {"π", "\\ensuremath{\\pi}"},
    {"ρ", "\\ensuremath{\\rho}"},
    {"σ", "\\ensuremath{\\sigma}"},
    {"τ", "\\ensuremath{\\tau}"},
    {"φ", "\\ensuremath{\\phi}"},
    {"χ", "\\ensuremath{\\chi}"},
    {"ψ", "\\ensuremath{\\psi}"},
    {"ω", "\\ensuremath{\\omega}"},
    {"Γ", "\\ensuremath{\\Gamma}"},
    {"Δ", "\\ensuremath{\\Delta}"},
    {"Θ", "\\ensuremath{\\Theta}"},
    {"Λ", "\\ensuremath{\\Lambda}"},
    {"Σ", "\\ensuremath{\\Sigma}"},
    {"Φ", "\\ensuremath{\\Phi}"},
    {"Ψ", "\\ensuremath{\\Psi}"},
    {"Ω", "\\ensuremath{\\Omega}"},
    {"≤", "\\ensuremath{\\leq}"},
    {"≥", "\\ensuremath{\\geq}"},
    {"≈", "\\ensuremath{\\approx}"},
    {"∞", "\\ensuremath{\\infty}"},
    {"−", "\\ensuremath{-}"},
};

static void append_character(Text *latex, const char *c) {
    const size_t bytes = utf8_length(c);
    for (size_t i = 0; i < COUNT_OF(ESCAPES); i++)
        if (strlen(ESCAPES[i][0]) == bytes && memcmp(c, ESCAPES[i][0], bytes) == 0) {
            text_append(latex, "%s", ESCAPES[i][1]);
            return;
        }
    if (!utf8_is_valid(c))
        text_append(latex, "?");
    else if (bytes > 1)
        text_append(latex, "\\ustmglyph{%.*s}", (int)bytes, c);
    else
        text_append(latex, "%c%s", *c, strchr("-,", *c) && c[1] == *c ? "\\kern0pt{}" : "");
}

/* A bare % would hide the rest of the line, with the braces that close the text. The outer braces
 * keep a character whole as the argument of ^ or of a command. */
static void append_markup(Text *latex, const char *text, size_t length) {
    bool escaped = false;
    for (const char *c = text; c < text + length; c += utf8_length(c)) {
        if (utf8_length(c) > 1) {
            text_append(latex, "{");
            append_character(latex, c);
            text_append(latex, "}");
        } else {
            text_append(latex, "%s%c", *c == '%' && !escaped ? "\\" : "", *c);
        }
        escaped = *c == '\\' && !escaped;
    }
}

/* gnuplot takes a text that starts with a bracket or a brace for the arguments of \makebox. */
void latex_append(Text *latex, const char *text, size_t length, size_t markup) {
    if (length > 0 && strchr("[{", *text)) text_append(latex, "\\relax");
    append_markup(latex, text, markup);
    for (const char *c = text + markup; c < text + length; c += utf8_length(c))
        append_character(latex, c);
}

/* pdfLaTeX stops at a character that the document has not set up, or that its font encoding lacks,
 * as the default OT1 lacks an ogonek. \ustmtry sets the character in a box, with that error turned
 * into a flag. \ustmglyph tries the document's encoding, then T1, and then warns and sets ?. */
static const char GLYPH_MACROS[] =
    "\\def\\ustmtry#1#2{{\\global\\let\\ustmset\\relax"
    "\\def\\TextSymbolUnavailable##1{\\global\\let\\ustmset\\undefined}"
    "\\setbox0\\hbox{#1}\\ifdefined\\ustmset\\leavevmode\\box0 \\else#2\\fi}}"
    "\\def\\ustmlacks#1{?\\PackageWarning{ustm}{No font has \\detokenize{#1}}}"
    "\\def\\ustmglyph#1{\\ifdefined\\Umathcode#1\\else\\ifcsname u8:\\detokenize{#1}\\endcsname"
    "\\ustmtry{#1}{\\ustmtry{\\fontencoding{T1}\\selectfont#1}{\\ustmlacks{#1}}}"
    "\\else\\ustmlacks{#1}\\fi\\fi}";

void latex_append_header(Text *latex, double font_size) {
    text_append(latex, "\\fontsize{%g}{%g}\\selectfont", font_size, 1.2 * font_size);
    text_append(latex, "%s%s",
                "\\ifdefined\\CurrentFilePath\\edef\\ustmpath{{\\CurrentFilePath/}"
                "\\ifcsname Ginput@path\\endcsname\\csname Ginput@path\\endcsname\\fi}"
                "\\expandafter\\graphicspath\\expandafter{\\ustmpath}\\fi",
                GLYPH_MACROS);
}
