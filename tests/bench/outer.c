/* The outer decoder alone, for the zero word as BPSK in noise. CODE is an outer_code, or `wimax`.
 *
 *     bench-outer speed CODE EBN0 ITERATIONS COUNT ALIST LLRS
 * prints the microseconds that a codeword takes and the BLER, and writes the matrix and the
 * log-likelihood ratios for tests/bench/itpp.cpp.
 *
 *     bench-outer floor CODE EBN0 ITERATIONS COUNT
 * counts the codewords that it and the plain decoder get wrong. The plain one is too slow for all,
 * and gets those that are wrong or took over half the iterations. */
#include "common/memory.h"
#include "outer/matrix_file.h"
#include "outer/outer_source.h"
#include "tests/support/ldpc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const Workers ALONE = {1};

typedef struct {
    OuterCode code;
    double ebn0_db;
    size_t iterations, count;
    SumProduct *decoder;
    double *llrs;
    size_t wrong, plain_wrong, both_wrong;
} Trial;

/* Codeword number `index` is always the same. */
static void draw(const Trial *trial, uint64_t index) {
    Random random = random_create(1, index);
    noisy_zero_word(&trial->code, trial->ebn0_db, &random, trial->llrs);
}

static void draw_ratios(const Trial *trial, uint64_t index, float *ratios) {
    draw(trial, index);
    for (size_t i = 0; i < trial->code.matrix.columns; i++)
        ratios[i] = message_of_llr(trial->llrs[i], DOMAIN_RATIOS);
}

static void count_wrong(void *context, const Decoded *decoded) {
    ((Trial *)context)->wrong += decoded->ones + decoded->ties > 0;
}

static void compare_with_plain(void *context, const Decoded *decoded) {
    Trial *trial = context;
    const bool wrong = decoded->ones + decoded->ties > 0;
    if (!wrong && 2 * decoded->iterations <= trial->iterations) return;
    draw(trial, decoded->tag);
    const Decoded plain = plain_sum_product(&trial->code, trial->llrs, trial->iterations);
    trial->wrong += wrong;
    trial->plain_wrong += plain.ones + plain.ties > 0;
    trial->both_wrong += wrong && plain.ones + plain.ties > 0;
}

static int find_floor(Trial *trial) {
    const DecodedSink sink = {compare_with_plain, trial};
    float *ratios = memory_allocate(trial->code.matrix.columns, sizeof *ratios);
    for (size_t i = 0; i < trial->count; i++) {
        draw_ratios(trial, i, ratios);
        sum_product_push(trial->decoder, ratios, 1, i, &ALONE, sink);
    }
    sum_product_flush(trial->decoder, &ALONE, sink);
    printf("of %zu codewords, %zu are wrong; %zu in the plain decoder, and %zu in both\n",
           trial->count, trial->wrong, trial->plain_wrong, trial->both_wrong);
    free(ratios);
    return 0;
}

static int find_speed(Trial *trial, const char *alist_path, const char *llrs_path) {
    const size_t columns = trial->code.matrix.columns;
    FILE *alist = fopen(alist_path, "w"), *llrs = fopen(llrs_path, "wb");
    if (!alist || !llrs) exit(1);
    Text text = {0};
    alist_print(&trial->code.matrix, &text);
    fputs(text.data, alist);
    text_destroy(&text);
    float *ratios = memory_allocate(trial->count * columns, sizeof *ratios);
    for (size_t i = 0; i < trial->count; i++) {
        draw_ratios(trial, i, ratios + i * columns);
        fwrite(trial->llrs, sizeof *trial->llrs, columns, llrs);
    }
    const DecodedSink sink = {count_wrong, trial};
    const clock_t began = clock();
    for (size_t i = 0; i < trial->count; i++)
        sum_product_push(trial->decoder, ratios + i * columns, 1, i, &ALONE, sink);
    sum_product_flush(trial->decoder, &ALONE, sink);
    printf("%g %g\n", 1e6 * (double)(clock() - began) / CLOCKS_PER_SEC / (double)trial->count,
           (double)trial->wrong / (double)trial->count);
    free(ratios);
    return fclose(alist) | fclose(llrs);
}

int main(int count, char **words) {
    const bool speed = count == 8 && strcmp(words[1], "speed") == 0;
    if (!speed && !(count == 6 && strcmp(words[1], "floor") == 0)) {
        fputs("usage: see tests/bench/outer.c\n", stderr);
        return 2;
    }
    Trial trial = {.ebn0_db = strtod(words[3], NULL),
                   .iterations = (size_t)strtod(words[4], NULL),
                   .count = (size_t)strtod(words[5], NULL)};
    Error error = {0};
    KernelKind path = KERNEL_AUTO;
    const Status loaded = strcmp(words[2], "wimax") == 0
                              ? matrix_file_interpret(wimax_matrix(), "wimax", BITS_FIRST, &ALONE,
                                                      &trial.code, &error)
                              : outer_source_load(words[2], ".", &ALONE, &trial.code, &error);
    if (loaded != STATUS_OK || cpu_choose_kernel(KERNEL_AUTO, &path, &error) != STATUS_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    trial.decoder = sum_product_create(&trial.code, trial.iterations, DOMAIN_RATIOS, path);
    trial.llrs = memory_allocate(trial.code.matrix.columns, sizeof *trial.llrs);
    const int status = speed ? find_speed(&trial, words[6], words[7]) : find_floor(&trial);
    sum_product_destroy(trial.decoder);
    outer_code_destroy(&trial.code);
    free(trial.llrs);
    return status;
}
