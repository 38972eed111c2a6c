/* Calls every function of release 2's ustm.h, and prints what it gets. */
#include "ustm.h"

#include <stdio.h>
#include <stdlib.h>

static void check(ustm_status status) {
    if (status == USTM_OK) return;
    fprintf(stderr, "%s\n", ustm_error());
    exit(1);
}

static ustm_settings *settings_of(const char *const *keys) {
    ustm_settings *settings;
    check(ustm_settings_create(&settings));
    for (; *keys; keys += 2) check(ustm_settings_set(settings, keys[0], keys[1]));
    return settings;
}

#define SETTINGS(...) settings_of((const char *const[]){__VA_ARGS__, NULL})

static void print_column(const ustm_results *results, const char *column) {
    printf("%s:", column);
    for (size_t row = 0; row < ustm_results_rows(results); row++)
        printf(" %.9g", ustm_results_number(results, row, column));
    printf("\n");
}

static int on_progress(void *context, const char *work, double done) {
    (void)context;
    return work[0] && done >= 0 && done <= 1;
}

static void on_note(void *context, const char *text) { *(int *)context += text[0] != '\0'; }

static void simulate(const ustm_code *code) {
    ustm_settings *settings = SETTINGS("snr_db", "4, 12", "receive_antennas", "1, 2", "blocks",
                                       "2000", "estimator", "plain", "threads", "2");
    ustm_results *results;
    check(ustm_simulate(code, settings, &results));
    for (size_t i = 0; i < 22; i++) {
        ustm_kind kind;
        const char *name = ustm_results_column(results, i, &kind);
        printf("column %s %d\n", name, (int)kind);
    }
    printf("stop %s\n", ustm_results_text(results, 0, "stop"));
    print_column(results, "block_errors");
    print_column(results, "ber_high");
    print_column(results, "union_bound");
    print_column(ustm_results_summary(results), "snr_db");
    ustm_results_destroy(results);

    ustm_cancel(settings);
    printf("cancelled %d\n", (int)ustm_simulate(code, settings, &results));
    ustm_settings_observe(settings, on_progress, NULL, NULL);
    printf("cancelled by progress %d\n", (int)ustm_simulate(code, settings, &results));
    printf("bad key %d\n", (int)ustm_settings_set(settings, "snr", "1"));
    ustm_settings_destroy(settings);
}

static void run_scenario(void) {
    FILE *file = fopen("s.ini", "w");
    fputs("[code a]\nsource = dpsk:4\nsnr_db = 10\ndoppler = 0.1\n", file);
    fclose(file);
    ustm_settings *settings = SETTINGS("blocks", "3000", "a.estimator", "plain", "plot", "no");
    int notes = 0;
    ustm_settings_observe(settings, NULL, on_note, &notes);
    ustm_results *results;
    for (int resume = 0; resume < 2; resume++) {
        check(ustm_settings_set(settings, "resume", resume ? "yes" : NULL));
        check(ustm_run("s.ini", "out", settings, &results));
        print_column(results, "bit_errors");
        ustm_results_destroy(results);
    }
    printf("noted %d\n", notes > 0);
    ustm_settings_destroy(settings);
}

static void send_blocks(const ustm_code *code) {
    const uint32_t labels[3] = {5, 0, 14};
    uint32_t decided[3];
    double sent[3 * 4 * 2 * 2], ratios[3 * 4];
    ustm_settings *settings = SETTINGS("snr_db", "10");
    check(ustm_modulate(code, NULL, 3, labels, sent));
    check(ustm_decode(code, NULL, 3, sent, 2, decided));
    check(ustm_llr(code, settings, 3, sent, 2, ratios));
    printf("sent %.9g %.9g decided %u %u %u ratios %.9g %.9g\n", sent[8], sent[9], decided[0],
           decided[1], decided[2], ratios[0], ratios[5]);
    ustm_settings_destroy(settings);
}

int main(void) {
    ustm_code *named, *copy, *read, *designed;
    size_t size, rows, antennas, block_length;
    check(ustm_code_open("cyclic:16:1,7", NULL, &named));
    ustm_code_shape(named, &size, &rows, &antennas, &block_length);
    check(ustm_code_create(ustm_code_words(named), size, rows, antennas, ustm_code_labels(named),
                           NULL, &copy));
    check(ustm_code_save(copy, "copy.npy", NULL));
    check(ustm_code_open("copy.npy", NULL, &read));
    printf("%s %s %s %zu %zu %zu %zu %d %d\n", ustm_code_name(named), ustm_code_name(copy),
           ustm_code_name(read), size, rows, antennas, block_length, ustm_code_is_unitary(read),
           atoi(ustm_version()) >= 2);

    ustm_settings *request = SETTINGS("transmit_antennas", "2", "size", "3", "effort", "0.01");
    ustm_results *measures;
    check(ustm_code_design(NULL, request, &designed));
    check(ustm_code_measure(designed, NULL, &measures));
    print_column(measures, "diversity_sum");

    simulate(named);
    run_scenario();
    send_blocks(read);
    ustm_results_destroy(measures);
    ustm_settings_destroy(request);
    ustm_code_destroy(named);
    ustm_code_destroy(copy);
    ustm_code_destroy(read);
    ustm_code_destroy(designed);
    return 0;
}
