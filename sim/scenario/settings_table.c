#include "common/memory.h"
#include "outer/outer_code.h"
#include "sim/estimate/crossing.h"
#include "sim/scenario/settings.h"

static const char *one_of_two(size_t index, const char *first, const char *second) {
    return index == 0 ? first : index == 1 ? second : NULL;
}

static const char *modulation_name(size_t index) {
    return one_of_two(index, "block", "differential");
}
static const char *answer_name(size_t index) { return one_of_two(index, "no", "yes"); }

static const char *prediction_mode_name(size_t index) {
    static const char *const NAMES[] = {"auto", "exact", "none"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

static const char *answer_for_synonym(const char *text) {
    static const char *const SYNONYMS[] = {"false", "true", "off", "on", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(SYNONYMS); i++)
        if (string_matches(text, SYNONYMS[i])) return answer_name(i % 2);
    return NULL;
}

#define AT(field) offsetof(Settings, field)
#define MAX_BLOCKS 1e15 /* a double holds every count up to here exactly */

// clang-format off
static const Setting SETTINGS[] = {
    {"title", IN_SIMULATION | AS_PLOT_FLAG, VALUE_TEXT, AT(title), NULL,
     "the plot's title", .names = NULL},
    {"snr_db", IN_SIMULATION | GROUP_SNR, VALUE_SNRS, AT(snr_db), NULL,
     "the SNRs at each receive antenna: start:step:stop, or a list", .max = MAX_SNRS},
    {"ebn0_db", IN_SIMULATION | GROUP_SNR, VALUE_SNRS, AT(ebn0_db), NULL,
     "instead, Eb/N0; each curve turns it into SNRs by its own rate", .max = MAX_SNRS},
    {"receive_antennas", SWEEPS | IN_SIMULATION | IN_DESIGN | AFFECTS_COUNTS, VALUE_SIZE,
     AT(receive_antennas), "1", "N", .min = 1, .max = MAX_RECEIVE_ANTENNAS},
    {"modulation", IN_SIMULATION | AFFECTS_COUNTS, VALUE_CHOICE, AT(modulation), "block",
     "how words are sent", .names = modulation_name},
    {"frame_blocks", SWEEPS | IN_SIMULATION | AFFECTS_COUNTS, VALUE_SIZE, AT(frame_blocks), "10",
     "data blocks after each reference block, if differential",
     .min = 1, .max = MAX_FRAME_BLOCKS},
    {"receiver", SWEEPS | IN_SIMULATION | AFFECTS_COUNTS, VALUE_CHOICE, AT(receiver), "noncoherent",
     "matched knows the channel's statistics, coherent the gains; pilot estimates them from the first M rows", .names = receiver_name},
    {"window", SWEEPS | IN_SIMULATION | AFFECTS_COUNTS, VALUE_SIZE, AT(window), NULL,
     "for feedback, genie-feedback and multiple-symbol: the received blocks that a decision sees",
     .min = 2, .max = MAX_WINDOW},
    {"outer_code", IN_SIMULATION | AFFECTS_COUNTS, VALUE_TEXT, AT(outer_code), "none",
     "nr-ldpc:K:E, or an alist file; a block is then a codeword", .names = NULL},
    {"iterations", IN_SIMULATION | AFFECTS_COUNTS, VALUE_SIZE, AT(iterations), "25",
     "the most that the outer decoder makes", .min = 1, .max = MAX_OUTER_ITERATIONS},
    {"estimator", IN_SIMULATION | AFFECTS_COUNTS, VALUE_CHOICE, AT(estimator), "auto",
     "how error rates are found; none gives predictions only", .names = estimator_name},
    {"predictions", IN_SIMULATION | AFFECTS_PREDICTIONS, VALUE_CHOICE, AT(predictions), "auto",
     "auto saves time on large codes, and says how", .names = prediction_mode_name},
    {"precision", IN_SIMULATION | GROUP_GOAL, VALUE_REAL, AT(precision), "0.05",
     "end a point when its 95% intervals are within this share", .min = 1e-6, .max = 1},
    {"min_errors", IN_SIMULATION | GROUP_GOAL, VALUE_COUNT, AT(min_errors), NULL,
     "instead, end it at this many block errors", .min = 1, .max = MAX_BLOCKS},
    {"blocks", IN_SIMULATION | GROUP_GOAL, VALUE_COUNT, AT(blocks), NULL,
     "instead, run exactly this many blocks", .min = 1, .max = MAX_BLOCKS},
    {"max_blocks", IN_SIMULATION, VALUE_COUNT, AT(max_blocks), NULL,
     "a cap for each point; 1e8 unless blocks is given", .min = 1, .max = MAX_BLOCKS},
    {"max_seconds", IN_SIMULATION, VALUE_REAL, AT(max_seconds), NULL,
     "a cap for each point, which makes results depend on the machine",
     .min = 1e-3, .max = 1e9},
    {"stop_below", IN_SIMULATION, VALUE_REAL, AT(stop_below), NULL,
     "skip the higher SNRs once the BLER's upper limit is below this", .min = 1e-299, .max = 1},
    {"target_bler", IN_SIMULATION, VALUE_RATES, AT(target_bler), NULL,
     "BLERs whose SNRs are found by further simulation", .max = MAX_TARGETS},
    {"target_ber", IN_SIMULATION, VALUE_RATES, AT(target_ber), NULL,
     "the same for BERs", .max = MAX_TARGETS},
    {"mutual_information", IN_SIMULATION | AFFECTS_COUNTS, VALUE_CHOICE, AT(mutual_information),
     "no", "also find the rate that the code can carry", .names = answer_name,
     .synonym = answer_for_synonym},
    {"bit_information", IN_SIMULATION | AFFECTS_COUNTS | NEW_SINCE_RELEASE_2, VALUE_CHOICE,
     AT(bit_information), "no", "also find the rate that its labels' bits carry one by one",
     .names = answer_name, .synonym = answer_for_synonym},
    {"seed", IN_SIMULATION | IN_DESIGN | AFFECTS_COUNTS, VALUE_COUNT, AT(seed), "1",
     "64 bits", .max = 0x1p64},
    {"kernel", IN_SIMULATION, VALUE_CHOICE, AT(kernel), "auto",
     "the code path; USTM_KERNEL overrides it", .names = kernel_name},
    {"version", IN_SIMULATION, VALUE_TEXT, AT(version), NULL,
     "the ustm that wrote the file; the catalogue's names keep its words", .names = NULL},

    {"fading", IN_CHANNEL, VALUE_CHOICE, AT(channel.fading), "rayleigh",
     "the model; none, or awgn, is noise only", .names = channel_model_name,
     .synonym = channel_model_for_synonym},
    {"doppler", SWEEPS | IN_CHANNEL, VALUE_REAL, AT(channel.doppler), NULL,
     "for jakes and rician-jakes: the largest Doppler shift times the duration of one row",
     .max = 0.5},
    {"k_factor", SWEEPS | IN_CHANNEL | GROUP_K_FACTOR, VALUE_REAL, AT(channel.k_factor), NULL,
     "for rician and rician-jakes: direct over scattered power, as a linear ratio", .max = 1e12},
    {"k_factor_db", SWEEPS | IN_CHANNEL | GROUP_K_FACTOR, VALUE_REAL, AT(channel.k_factor_db), NULL,
     "instead, the same in dB", .min = -120, .max = 120},
    {"transmit_correlation", SWEEPS | IN_CHANNEL, VALUE_REAL, AT(channel.transmit_correlation),
     NULL, "r: the scattered parts of antennas i and j correlate by r^|i-j|", .max = 1},
    {"receive_correlation", SWEEPS | IN_CHANNEL, VALUE_REAL, AT(channel.receive_correlation), NULL,
     "the same, at the receiver", .max = 1},

    {"source", IN_CODE, VALUE_TEXT, AT(source), NULL,
     "a CODE; without it the code is designed", .names = NULL},
    {"unitary", IN_CODE | AS_SOURCE_FLAG, VALUE_CHOICE, AT(unitary), "yes",
     "no takes any T x M matrices as the words of a general code", .names = answer_name,
     .synonym = answer_for_synonym},
    {"label", IN_CURVE_STYLE, VALUE_TEXT, AT(label), NULL,
     "the curve's legend; its name by default", .names = NULL},
    {"transmit_antennas", IN_DESIGN, VALUE_SIZE, AT(design.transmit_antennas), NULL,
     "M", .min = 1, .max = MAX_TRANSMIT_ANTENNAS},
    {"size", SWEEPS | IN_DESIGN, VALUE_SIZE, AT(design.size), NULL,
     "L, the number of words", .min = 2, .max = MAX_WORDS},
    {"block_length", IN_DESIGN, VALUE_SIZE, AT(design.block_length), NULL,
     "T for a general code; absent for a square one", .min = 1, .max = MAX_BLOCK_LENGTH},
    {"criterion", IN_DESIGN, VALUE_CHOICE, AT(design.criterion), "sum",
     "what to optimise; only link heeds the channel", .names = criterion_name},
    {"design_snr_db", IN_DESIGN, VALUE_SNRS, AT(design.design_snr_db), NULL,
     "one SNR or a range, for chernoff, exact, union, link and optimized labels",
     .max = MAX_DESIGN_SNRS},
    {"structure", IN_DESIGN, VALUE_CHOICE, AT(design.structure), "free",
     "how generators make the words", .names = structure_name},
    {"shape", IN_DESIGN, VALUE_SHAPE, AT(design.shape), NULL,
     "the exponents' ranges, as 11x11; chosen from the size when absent", .names = NULL},
    {"method", IN_DESIGN, VALUE_CHOICE, AT(design.method), "auto",
     "the optimiser", .names = method_name},
    {"start", IN_DESIGN, VALUE_TEXT, AT(start), NULL,
     "a CODE to improve", .names = NULL},
    {"built_in_starts", IN_DESIGN, VALUE_CHOICE, AT(design.built_in_starts), "yes",
     "whether auto starts from the best built-in code that fits", .names = answer_name,
     .synonym = answer_for_synonym},
    {"effort", IN_DESIGN, VALUE_REAL, AT(design.effort), "1",
     "scales a counted budget, so that a seed gives the same code", .min = 1e-4, .max = 1e7},
    {"time_limit", IN_DESIGN, VALUE_REAL, AT(design.time_limit), NULL,
     "seconds to spend, instead of an effort", .min = 0.01, .max = 1e8},
    {"subset", SWEEPS | IN_CODE | IN_DESIGN, VALUE_SIZE, AT(subset), NULL,
     "keep this many well-spread words", .min = 2, .max = MAX_WORDS},
    {"labeling", IN_CODE | IN_DESIGN, VALUE_CHOICE, AT(labeling), "own",
     "which bits each word carries", .names = labeling_name},

    {"color", IN_CURVE_STYLE, VALUE_TEXT, AT(look.color), NULL,
     "a name, or #rrggbb", .check = plot_check_color},
    {"line", IN_CURVE_STYLE, VALUE_CHOICE, AT(look.line), NULL,
     "the curve's line", .names = line_name},
    {"marker", IN_CURVE_STYLE, VALUE_CHOICE, AT(look.marker), NULL,
     "its marker", .names = marker_name},

    {"file", IN_DATA, VALUE_TEXT, AT(data.file), NULL,
     "published points: a table with x and an error rate", .names = NULL},
    {"x_column", IN_DATA | AS_PLOT_FLAG, VALUE_TEXT, AT(data.x_column), NULL,
     "the points' column of x: a heading, or a number from 1", .names = NULL},
    {"rate_column", IN_DATA | AS_PLOT_FLAG, VALUE_TEXT, AT(data.rate_column), NULL,
     "their column of the rate, likewise", .names = NULL},
    {"measure", IN_DATA | AS_PLOT_FLAG, VALUE_CHOICE, AT(data.measure), "bler",
     "which rate they are; if absent, their header or the plotted rate tells", .names = measure_name},
    {"like", IN_DATA, VALUE_TEXT, AT(data.like), NULL,
     "the code whose first curve's colour they take, darkened", .names = NULL},

    {"curves", IN_PLOT | AS_PLOT_FLAG, VALUE_SET, AT(plot.curves), "bler, exact_diversity_function",
     "the columns to draw", .names = quantity_name},
    {"x_axis", IN_PLOT | AS_PLOT_FLAG, VALUE_CHOICE, AT(plot.x_axis), "snr_db",
     "the horizontal axis", .names = x_axis_name},
    {"x_min", IN_PLOT | AS_PLOT_FLAG, VALUE_REAL, AT(plot.x_min), NULL,
     "its left end; fitted by default", .min = -1e15, .max = 1e15},
    {"x_max", IN_PLOT | AS_PLOT_FLAG, VALUE_REAL, AT(plot.x_max), NULL,
     "its right end", .min = -1e15, .max = 1e15},
    {"y_min", IN_PLOT | AS_PLOT_FLAG, VALUE_REAL, AT(plot.y_min), NULL,
     "the foot of the error-rate axis; fitted by default", .min = 1e-300, .max = 0.9},
    {"y_max", IN_PLOT | AS_PLOT_FLAG, VALUE_REAL, AT(plot.y_max), NULL,
     "its top", .min = 1e-299, .max = 1e6},
    {"legend", IN_PLOT | AS_PLOT_FLAG, VALUE_CHOICE, AT(plot.legend), "auto",
     "where the legend stands", .names = legend_place_name},
    {"style", IN_PLOT | AS_PLOT_FLAG, VALUE_CHOICE, AT(plot.style), "screen",
     "paper is one column wide, in a serif font, with no title", .names = plot_style_name},
    {"size", IN_PLOT | AS_PLOT_FLAG, VALUE_TEXT, AT(plot.size), NULL,
     "in inches, as 3.5x2.6", .check = plot_check_size},
    {"font", IN_PLOT | AS_PLOT_FLAG, VALUE_TEXT, AT(plot.font), NULL,
     "the font's name", .check = plot_check_font},
    {"font_size", IN_PLOT | AS_PLOT_FLAG, VALUE_REAL, AT(plot.font_size), NULL,
     "in points", .min = 3, .max = 72},
    {"markup", IN_PLOT | AS_PLOT_FLAG, VALUE_CHOICE, AT(plot.markup), "none",
     "latex passes titles and labels to the tex format as they are", .names = markup_name},
    {"formats", IN_PLOT | AS_PLOT_FLAG, VALUE_SET, AT(plot.formats), "png, svg",
     "the pictures to make", .names = picture_format_name},
};
// clang-format on

_Static_assert((int)MEASURE_BER == (int)QUANTITY_BER, "a data section's measure is a Quantity");
_Static_assert(COUNT_OF(SETTINGS) <= MAX_SETTINGS, "each setting needs a place");

const Setting *setting_get(size_t index) {
    return index < COUNT_OF(SETTINGS) ? &SETTINGS[index] : NULL;
}

const char *setting_name(size_t index) {
    return index < COUNT_OF(SETTINGS) ? SETTINGS[index].name : NULL;
}

size_t setting_index(const Setting *setting) { return (size_t)(setting - SETTINGS); }

const Setting *setting_find(const char *name) {
    size_t index = 0;
    return names_find(setting_name, name, &index) ? setting_get(index) : NULL;
}

const Setting *setting_find_for(const char *name, unsigned roles) {
    for (size_t i = 0; setting_get(i); i++)
        if (setting_get(i)->roles & roles && string_matches(setting_name(i), name))
            return setting_get(i);
    return setting_find(name);
}

bool setting_is_for_design_alone(const Setting *setting) {
    return (setting->roles & ~(unsigned)SWEEPS) == IN_DESIGN;
}
