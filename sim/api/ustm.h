/* libustm: unitary space-time codes, their design, their simulation, and their decoder.
 *
 * The library never prints or ends the process, and sets no handler or locale. Threads may use it
 * at once on different handles, and may share a code.
 *
 * A complex number is two doubles, the real part first, as C's `double complex` is. Arrays are in
 * C's order. A code has L words for M transmit antennas, and blocks of T rows. A word of a general
 * code is T x M. One of a square code is M x M, and T = 2M. */
#ifndef USTM_H
#define USTM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

typedef struct ustm_settings ustm_settings;
typedef struct ustm_code ustm_code;
typedef struct ustm_results ustm_results;

/* After any but USTM_OK, the handle that a call would have made is NULL. Each destroy function
 * accepts NULL. */
typedef enum { USTM_OK, USTM_FAILED, USTM_BAD_INPUT, USTM_CANCELLED } ustm_status;

/* Why this thread's last call did not return USTM_OK. */
const char *ustm_error(void);

/* As "2.0.0". */
const char *ustm_version(void);

/* Settings */

/* Every call that takes settings accepts NULL for the defaults, and refuses a key that it does not
 * read. */
ustm_status ustm_settings_create(ustm_settings **settings);
void ustm_settings_destroy(ustm_settings *settings);

/* A key and its value as a scenario has them, or one of these. A NULL value unsets the key.
 *   threads                 for any call; all cores by default
 *   name                    of a code, or of its simulation as in [code NAME]; it seeds that too
 *   SECTION.KEY             for ustm_run, as the flag --set
 *   resume, overwrite, plot for ustm_run: yes or no, as its flags */
ustm_status ustm_settings_set(ustm_settings *settings, const char *key, const char *value);

/* Both are called on the thread that made the call, and either may be NULL. `progress` comes at
 * each stage of designing, measuring, simulating or decoding, and several times a second within
 * one. `work` names the stage. `done` is the share of the call's steps, which may differ in length:
 * it never falls, and is 1 only when the call has succeeded. Before then, a return other than 0
 * cancels the call. `note` gets the program's notes and warnings. */
void ustm_settings_observe(ustm_settings *settings,
                           int (*progress)(void *context, const char *work, double done),
                           void (*note)(void *context, const char *text), void *context);

/* Ends the call that is using these settings, or else the next, within about a second. Any thread
 * or a signal handler may call it. */
void ustm_cancel(ustm_settings *settings);

/* Codes */

/* `source` is a name or a path, as in a scenario. It reads unitary, subset and labeling, and with
 * labeling = optimized design_snr_db and receive_antennas. With criterion = link, it reads those
 * two and the keys of [channel] for a subset or such labels. */
ustm_status ustm_code_open(const char *source, const ustm_settings *settings, ustm_code **code);

/* The same for `size` x `rows` x `antennas` complex numbers, which are copied. `labels` is a
 * permutation of 0 to size - 1, or NULL for that order. */
ustm_status ustm_code_create(const double *words, size_t size, size_t rows, size_t antennas,
                             const uint32_t *labels, const ustm_settings *settings,
                             ustm_code **code);

/* Reads the keys of `ustm design`. `start` is a code to improve, or NULL. */
ustm_status ustm_code_design(const ustm_code *start, const ustm_settings *settings,
                             ustm_code **code);

void ustm_code_destroy(ustm_code *code);

/* The ending gives the format. A different file of that name is kept under another, with a note. */
ustm_status ustm_code_save(const ustm_code *code, const char *path, const ustm_settings *settings);

/* Any of the four may be NULL. The size is 0 if the words are too many to list. */
void ustm_code_shape(const ustm_code *code, size_t *size, size_t *rows, size_t *antennas,
                     size_t *block_length);

/* Its source without a folder, "array" or "design", unless it was given one. */
const char *ustm_code_name(const ustm_code *code);

/* 0 if its words are any matrices, as with `unitary = no`. */
int ustm_code_is_unitary(const ustm_code *code);

/* Word l carries the bits of labels[l]. Both last as long as the code, and are NULL if it has no
 * list. */
const double *ustm_code_words(const ustm_code *code);
const uint32_t *ustm_code_labels(const ustm_code *code);

/* One row, with the columns of `ustm info --csv --neighbours`. */
ustm_status ustm_code_measure(const ustm_code *code, const ustm_settings *settings,
                              ustm_results **results);

/* Simulation */

/* The rows of results.csv, for any keys of [simulation] and [channel], and those of [code] that a
 * code with a source takes. */
ustm_status ustm_simulate(const ustm_code *code, const ustm_settings *settings,
                          ustm_results **results);

/* The same for several codes, as a scenario with a section for each. own[i] has the keys of code i
 * alone, such as name and receiver; it may be NULL, and so may `own`. The names must differ. */
ustm_status ustm_compare(size_t count, const ustm_code *const *codes,
                         const ustm_settings *const *own, const ustm_settings *settings,
                         ustm_results **results);

/* The same for a scenario file. A key replaces that of its own section. With a `folder` it writes
 * what `ustm run -o` does, and with NULL nothing. */
ustm_status ustm_run(const char *scenario, const char *folder, const ustm_settings *settings,
                     ustm_results **results);

/* Results */

typedef enum { USTM_TEXT, USTM_COUNT, USTM_REAL } ustm_kind;

void ustm_results_destroy(ustm_results *results);
size_t ustm_results_rows(const ustm_results *results);

/* The name of a column, or NULL from the first index past the end. `kind` may be NULL. */
const char *ustm_results_column(const ustm_results *results, size_t index, ustm_kind *kind);

/* Rows count from 0. An empty cell is "" or NAN, and one that does not exist is NULL or NAN. */
const char *ustm_results_text(const ustm_results *results, size_t row, const char *column);
double ustm_results_number(const ustm_results *results, size_t row, const char *column);

/* The rows of summary.csv, which last as long as the results; NULL for those of a measure. */
const ustm_results *ustm_results_summary(const ustm_results *results);

/* The table as the program writes it. It lasts as long as the results. */
const char *ustm_results_csv(const ustm_results *results);

/* Pictures */

/* Draws the text of a results.csv with gnuplot, in the format of the path's ending. It reads title
 * and the keys of [plot], where size is plot.size; a curve's NAME.label, NAME.color, NAME.line and
 * NAME.marker; and, as "data NAME.KEY", the keys of published points. */
ustm_status ustm_plot(const char *csv, const ustm_settings *settings, const char *path);

/* The keys with which ustm_plot draws what `ustm run` would, in the columns key and value. They
 * last as long as the results; NULL for those of a measure. */
const ustm_results *ustm_results_plot_keys(const ustm_results *results);

/* Your own blocks
 *
 * These read modulation, frame_blocks, receiver, snr_db or ebn0_db, and kernel. Each label is a
 * block of T rows. With `modulation = differential` it is M rows, and each frame begins with a
 * reference block of M more; the labels are one frame, unless frame_blocks is set.
 *
 * With `receiver = matched` they read the keys of [channel] too, and the receiver takes the blocks
 * to have come through that channel at snr_db, with noise of variance 1.
 *
 * A code keeps the tables of its last few calls, so that a call on few blocks is cheap. */

/* Writes rows of M complex numbers. A unitary block has orthonormal columns. */
ustm_status ustm_modulate(const ustm_code *code, const ustm_settings *settings, size_t count,
                          const uint32_t *labels, double *sent);

/* Reads rows of `receive_antennas` complex numbers, and writes `count` labels. For unitary words
 * the scale does not matter, from 1e-100 to 1e100. Others need snr_db, and noise of variance 1. */
ustm_status ustm_decode(const ustm_code *code, const ustm_settings *settings, size_t count,
                        const double *received, size_t receive_antennas, uint32_t *labels);

/* The same two with each label as ustm_code_bits bytes of 0 or 1, the highest bit first. That is
 * log2(L), rounded up. Only these serve a code with no list, which needs its `receiver` named. */
size_t ustm_code_bits(const ustm_code *code);
ustm_status ustm_modulate_bits(const ustm_code *code, const ustm_settings *settings, size_t count,
                               const uint8_t *bits, double *sent);
ustm_status ustm_decode_bits(const ustm_code *code, const ustm_settings *settings, size_t count,
                             const double *received, size_t receive_antennas, uint8_t *bits);

/* Writes log P(0) / P(1) for each of a label's log2(L) bits, the highest first. It is exact for
 * Rayleigh block fading, or the matched receiver's channel, at snr_db, with noise of variance 1,
 * given the label's own T rows. */
ustm_status ustm_llr(const ustm_code *code, const ustm_settings *settings, size_t count,
                     const double *received, size_t receive_antennas, double *ratios);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif
#endif
