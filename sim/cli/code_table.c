#include "sim/cli/code_table.h"

#include "decoder/receiver.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void print_powers(const Code *code) {
    double least = INFINITY, most = 0;
    for (size_t l = 0; l < code->size; l++) {
        least = fmin(least, code_word_power(code, l));
        most = fmax(most, code_word_power(code, l));
    }
    const PeakPower peak = code_peak_power(code);
    printf("\n  %-18s %.6f to %.6f times the mean\n", "words' powers", least, most);
    printf("  %-18s %.6f times the mean in one row, %.6f at one antenna\n", "peak power", peak.row,
           peak.antenna);
    printf("  %-18s %s\n", "diversity", "no sum, product or order: they need unitary words");
}

static void print_neighbours(double neighbours, const char *measure) {
    if (isnan(neighbours))
        printf("not counted at a %s of 0", measure);
    else
        printf("%.6g by the %s", neighbours, measure);
}

static void print_diversity(const double *values) {
    printf("\n  %-18s %.6f\n  %-18s %.6f\n  %-18s %.6f\n", "diversity sum",
           values[INFO_DIVERSITY_SUM], "diversity product", values[INFO_DIVERSITY_PRODUCT],
           "Rankin bound", values[INFO_DIVERSITY_SUM_BOUND]);
    const bool full = values[INFO_DIVERSITY_ORDER] == values[INFO_TRANSMIT_ANTENNAS];
    printf("  %-18s %.0f x N receive antennas (%s)\n  %-18s ", "diversity order",
           values[INFO_DIVERSITY_ORDER], full ? "full" : "not full; gaps up to 1e-10 count as 0",
           "nearest neighbours");
    print_neighbours(values[INFO_SUM_NEIGHBOURS], "sum");
    printf(", ");
    print_neighbours(values[INFO_PRODUCT_NEIGHBOURS], "product");
    printf(" (mean for a word)\n");
}

static void print_unlisted(const Code *code) {
    const Formula *formula = &code->formula;
    printf("\n  %-18s %.6g bits: ", "label", formula_bits(formula));
    if (formula_cell_digits(formula)) printf("one of %zu cells, then ", formula->rows);
    Text receivers = {0};
    receivers_join_for_formula(formula->kind, &receivers);
    printf("%zu levels of %u bit%s\n  %-18s %s\n  %-18s %s\n", 2 * formula_symbols(formula),
           formula->level_bits, formula->level_bits > 1 ? "s" : "", "diversity",
           "not measured: the words are too many to list", "receivers", receivers.data);
    text_destroy(&receivers);
}

void code_table_describe(const char *name, const Code *code, const CodeInfo *info) {
    const NumberText size =
        code_is_listed(code) ? number_write((double)code->size) : formula_size(&code->formula);
    printf("%s\n  %-18s %s words of %zu x %zu (%s), T = %zu\n", name, "size", size.text, code->rows,
           code->antennas,
           code_is_square(code) ? "square"
           : code->nonunitary   ? "general, not unitary"
                                : "general",
           code_block_length(code));
    printf("  %-18s %.4f in blocks", "bits/channel use",
           dimensions_rate(code_dimensions(code), false));
    if (code_is_square(code))
        printf(", %.4f differentially", dimensions_rate(code_dimensions(code), true));
    if (!code_is_listed(code))
        print_unlisted(code);
    else if (code->nonunitary)
        print_powers(code);
    else
        print_diversity(info->values);
    if (code->generators)
        printf("  %-18s %s, shape %s\n", "structure", structure_name(code->structure),
               shape_write(&code->shape).text);
    char *origin = code->origin ? string_copy(code->origin) : NULL, *cursor = origin;
    for (const char *line; (line = string_next_field(&cursor, "\n"));)
        printf("  %-18s %s\n", line == origin ? "made" : "", line);
    free(origin);
}

void code_table_row(const char *name, const CodeInfo *info, TableFormat format) {
    if (format != TABLE_ALIGNED) {
        Text line = {0};
        code_info_append_csv(name, info,
                             format == TABLE_FULL_CSV ? INFO_COLUMNS : INFO_BRIEF_COLUMNS, &line);
        printf("%s", text_string(&line));
        text_destroy(&line);
    } else if (!name) {
        printf("  %-22s %2s %2s %6s %7s %9s %9s %9s\n", "code", "M", "T", "L", "rate", "sum",
               "product", "bound");
    } else {
        const double *values = info->values;
        printf("  %-22s %2.0f %2.0f %6.0f %7.4f %9.6f %9.6f %9.6f\n", name,
               values[INFO_TRANSMIT_ANTENNAS], values[INFO_BLOCK_LENGTH], values[INFO_SIZE],
               values[INFO_RATE], values[INFO_DIVERSITY_SUM], values[INFO_DIVERSITY_PRODUCT],
               values[INFO_DIVERSITY_SUM_BOUND]);
    }
}
