/* The one table of settings, which serves the INI reader, the flags, --help and the checks. */
#pragma once

#include "channel/fading.h"
#include "codes/design/design.h"
#include "codes/labels.h"
#include "common/bounds.h"
#include "common/cpu.h"
#include "common/number.h"
#include "decoder/receiver.h"
#include "plots/settings.h"
#include "sim/estimate/point.h"

typedef enum { MODULATION_BLOCK, MODULATION_DIFFERENTIAL } Modulation;
typedef enum { PREDICTIONS_AUTO, PREDICTIONS_EXACT, PREDICTIONS_NONE } PredictionMode;
typedef enum { ANSWER_NO, ANSWER_YES } Answer;

/* Where a value was set. */
typedef struct {
    const char *source; /* a file or a flag; NULL for a default */
    size_t line;        /* 0 for a flag */
    size_t scope;       /* numbers the section or the --set that it belongs to */
} Place;

enum { MAX_SETTINGS = 96 };

/* The values of a key that was given several. Its field holds the first. */
typedef struct {
    size_t setting; /* its index */
    size_t count;
    double values[MAX_CURVES]; /* for a choice, the indices of the names */
} Sweep;

enum { MAX_SWEEPS = 12 };

/* The value of every key, for one curve or section. A count that was not given is 0. */
typedef struct {
    char title[MAX_TEXT];
    double snr_db[MAX_SNRS];
    size_t snr_count;
    double ebn0_db[MAX_SNRS];
    size_t ebn0_count;
    double target_bler[MAX_TARGETS];
    size_t target_bler_count;
    double target_ber[MAX_TARGETS];
    size_t target_ber_count;
    double stop_below;
    size_t receive_antennas, frame_blocks, window;
    char outer_code[MAX_TEXT];
    size_t iterations;
    Modulation modulation;
    unsigned receiver; /* its index in the table of receivers */
    Estimator estimator;
    PredictionMode predictions;
    double precision, max_seconds;
    uint64_t min_errors, blocks, max_blocks, seed;
    Answer mutual_information, bit_information;
    KernelKind kernel;
    char version[MAX_TEXT];

    ChannelSettings channel;

    char source[MAX_TEXT], label[MAX_TEXT], start[MAX_TEXT];
    const Code *code_in_memory; /* what `source` or `start` stands for in the library; or NULL */
    Answer unitary;
    LabelingKind labeling;
    size_t subset;
    DesignRequest design; /* but for the keys that others share: see settings_design */

    PlotSettings plot;
    CurveStyle look;
    DataSettings data;

    Sweep sweeps[MAX_SWEEPS];
    size_t sweep_count;
    Place places[MAX_SETTINGS]; /* in the table's order */
} Settings;

/* One curve's name and settings. */
typedef struct {
    char *name;
    Place place;        /* of its section */
    Settings *settings; /* the shared ones, with its own on top */
} CurveSection;

/* Where a key is allowed, and what it affects. */
typedef enum {
    IN_SIMULATION = 1 << 0,
    IN_CHANNEL = 1 << 1, /* a real, but for `fading`; it affects the counts if the model reads it */
    IN_CODE = 1 << 2,
    IN_DESIGN = 1 << 3, /* a flag of `ustm design`, and a key of a code section */
    IN_PLOT = 1 << 4,
    AS_PLOT_FLAG = 1 << 5,
    AS_SOURCE_FLAG = 1 << 6, /* a flag of `ustm info` and `ustm convert` */
    IN_CURVE_STYLE = 1 << 7, /* a key of a code section and of a data section */
    IN_DATA = 1 << 8,
    AFFECTS_COUNTS = 1 << 9, /* saved counts cannot be resumed with another value */
    AFFECTS_PREDICTIONS = 1 << 10,
    SWEEPS = 1 << 11, /* it takes a list or a range too */

    /* Groups of mutually exclusive keys. */
    GROUP_GOAL = 1 << 12,
    GROUP_SNR = 1 << 13,
    GROUP_K_FACTOR = 1 << 14,
    NEW_SINCE_RELEASE_2 =
        1 << 15, /* with AFFECTS_COUNTS: its default must not rename saved searches */
} SettingRole;

typedef enum {
    VALUE_TEXT,
    VALUE_SIZE,  /* size_t */
    VALUE_COUNT, /* uint64_t */
    VALUE_REAL,
    VALUE_SNRS,   /* doubles, and right after them their count */
    VALUE_RATES,  /* the same */
    VALUE_CHOICE, /* an enum */
    VALUE_SET,    /* a bit for each name */
    VALUE_SHAPE,
} ValueKind;

typedef struct {
    const char *name;
    unsigned roles;
    ValueKind kind;
    size_t offset;
    const char *default_text; /* NULL for none */
    const char *help;
    double min, max; /* for a list, `max` is its capacity */
    NameList names;
    const char *(*synonym)(const char *text);        /* the name that it stands for, or NULL */
    Status (*check)(const char *text, Error *error); /* for a text */
} Setting;

const Setting *setting_get(size_t index); /* NULL from the first index past the end */
const char *setting_name(size_t index);   /* a NameList */
const Setting *setting_find(const char *name);

/* Two sections may have a key of the same name. This prefers the one with any of these roles. */
const Setting *setting_find_for(const char *name, unsigned roles);

/* Whether it means nothing to a code that has a source. */
bool setting_is_for_design_alone(const Setting *setting);

size_t setting_index(const Setting *setting);

/* The name by which a channel model lists a key. */
static inline const char *setting_channel_key(const Setting *setting) {
    return setting->roles & GROUP_K_FACTOR ? "k_factor" : setting->name;
}

/* Every default. To be freed. */
Settings *settings_create(void);

/* Reads a value strictly. The message names the place and the key. */
Status settings_set(Settings *settings, const Setting *setting, const char *value, Place place,
                    Error *error);

/* Gives a note if the comment after a value looks like more values, as in `0 ; 5 ; 10`. */
void setting_check_comment(const Setting *setting, const char *comment, Place place,
                           const Error *error);

/* The value as text that settings_set reads back; empty if there is none. To be freed. */
char *settings_get(const Settings *settings, const Setting *setting);

Place settings_place(const Settings *settings, const char *name);

static inline bool settings_given(const Settings *settings, const char *name) {
    return settings_place(settings, name).source != NULL;
}

/* Puts the place before the error's message. */
void place_prefix(Place place, Error *error);

DesignRequest settings_design(const Settings *settings);

/* Whether the code's words, subset or labels are made for the channel, which then shapes the code.
 */
static inline bool settings_ask_for_link(const Settings *settings) {
    return settings->design.criterion == CRITERION_LINK;
}

/* False for a channel key that the model does not read, for frame_blocks in block modulation, for
 * window without memory, and for iterations without an outer code. */
bool settings_has_effect(const Settings *settings, const Setting *setting);

/* The [channel] keys, with 0 for those that the model does not read. */
ChannelSettings settings_channel(const Settings *settings);

/* Sweeps: a section runs every combination of the values of the keys that were given a list. */

/* The key's sweep, or NULL if it has one value. */
const Sweep *sweep_of(const Settings *settings, const Setting *setting);

/* How many curves the settings stand for, or SIZE_MAX if that is past counting. A key that has no
 * effect on them, as doppler on Rayleigh fading, is not swept. */
size_t sweep_combinations(const Settings *settings);

/* The settings of one of those curves, with no sweeps; the last key runs fastest. To be freed. */
Settings *sweep_choose(const Settings *settings, size_t combination);

/* Sets a sweepable key's field to one of its values. */
void sweep_put_value(Settings *settings, const Setting *setting, double value);

/* A sweepable key's value, or NAN if it has no effect or was not given. */
double sweep_value(const Settings *chosen, const Setting *setting);

/* Such a value as users write it; empty for NAN. */
NumberText sweep_write(const Setting *setting, double value);
