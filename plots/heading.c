#include "plots/heading.h"

#include "common/memory.h"

#include <string.h>

enum { BER = 1U << QUANTITY_BER, BLER = 1U << QUANTITY_BLER };

/* A term is a whole word, unless it ends in `*`. At each word the first that fits is taken. */
static const struct {
    unsigned axes, measures;
    HeadingMatch alone; /* of a heading that holds nothing else */
    const char *terms[10];
} VOCABULARY[] = {
    {SAYS_EBN0, 0, MATCH_NAME, {"ebn0*", "ebno*", "ebn"}},
    {SAYS_EBN0, 0, MATCH_SYNONYM, {"snrperbit*", "snrperinfo*", "snrbit", "snrb", "bitsnr*"}},
    {SAYS_SNR, 0, MATCH_NAME, {"snr*"}},
    {SAYS_SNR, 0, MATCH_SYNONYM, {"esn0*", "esno*"}},
    {0, BER, MATCH_NAME, {"ber", "biterrorrate*", "biterrorprob*"}},
    {0, BER, MATCH_SYNONYM, {"biterror"}},
    {0, BLER, MATCH_NAME, {"bler*", "blockerrorrate*", "blockerrorprob*"}},
    {0, BLER, MATCH_SYNONYM, {"fer", "ser", "per", "wer"}},
    {0,
     BLER,
     MATCH_SYNONYM,
     {"blockerror", "frameerror", "symbolerror", "packeterror", "worderror", "codeworderror"}},
};

static bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
static bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

/* Whether a word ends before `c`, which is not a text's first byte: sim|BER, BER|Theory, BER|2. */
static bool is_boundary(const char *c) {
    return !ascii_is_letter(c[-1]) || !ascii_is_letter(*c) ||
           (is_upper(*c) && (is_lower(c[-1]) || is_lower(c[1])));
}

static const char *skip_punctuation(const char *c) {
    while (*c && *c != '\n' && (unsigned char)*c < 128 && !ascii_is_letter_or_digit(*c)) c++;
    return c;
}

/* The end of the term's letters and digits, if the text starts with them; or NULL. */
static const char *skip_term(const char *text, const char *term) {
    for (; *(term = skip_punctuation(term)); term++, text++) {
        text = skip_punctuation(text);
        if (ascii_lower(*text) != ascii_lower(*term)) return NULL;
    }
    return text;
}

/* A capital abbreviation also ends where small letters start, as in BERsim. */
static const char *skip_word(const char *text, const char *term) {
    const char *end = skip_term(text, term);
    return end && (strchr(term, '*') || is_boundary(end) || (is_upper(end[-1]) && is_lower(*end)))
               ? end
               : NULL;
}

/* Before a word, "per" is a preposition, unless it opens the text in capitals. */
static bool is_preposition(const char *text, const char *word) {
    return string_starts_with(word, "per") && ascii_is_letter(word[3 + strspn(word + 3, " _-")]) &&
           (word > text || !is_upper(word[1]));
}

bool heading_is(const char *heading, const char *name) {
    const char *end = skip_term(heading, name), *unit = end ? skip_term(end, "db") : NULL;
    return end && end > heading && !*skip_punctuation(unit ? unit : end);
}

/* Returns the end of the term that starts at `word`, or of its first byte if none does. */
static const char *read_word(const char *text, const char *word, HeadingMeaning *meaning) {
    meaning->linear |= skip_word(word, "linear") || skip_word(word, "lin");
    meaning->percent |= skip_word(word, "percent*") != NULL;
    for (size_t i = 0; i < COUNT_OF(VOCABULARY) && !is_preposition(text, word); i++)
        for (const char *const *term = VOCABULARY[i].terms; *term; term++) {
            const bool starts = VOCABULARY[i].alone == MATCH_NAME && word == skip_punctuation(text);
            /* A name at the start may run on, as in bersim, but not in Berlin. */
            const bool run_on = starts && is_upper(word[0]) == is_upper(word[1]);
            const char *end = (run_on ? skip_term : skip_word)(word, *term);
            if (!end) continue;
            meaning->axes |= VOCABULARY[i].axes;
            meaning->measures |= VOCABULARY[i].measures;
            if (starts) meaning->match = MATCH_START;
            if (heading_is(text, *term)) meaning->match = VOCABULARY[i].alone;
            return end;
        }
    return word + 1;
}

HeadingMeaning heading_read(const char *text) {
    for (size_t axis = X_AXES; axis-- > 0;) /* k_factor_db comes before k_factor */
        if (heading_is(text, x_axis_name(axis)))
            return (HeadingMeaning){.axes = 1U << axis, .match = MATCH_NAME};
    HeadingMeaning meaning = {0};
    for (const char *c = text; *c;) {
        meaning.percent |= *c == '%' && (c == text || !ascii_is_digit(c[-1]));
        c = ascii_is_letter(*c) && (c == text || is_boundary(c)) ? read_word(text, c, &meaning)
                                                                 : c + 1;
    }
    return meaning;
}
