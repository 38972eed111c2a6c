#include "sim/cli/comparison.h"

#include "common/number.h"
#include "sim/cli/terminal.h"
#include "sim/targets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COLUMNS = 8, WIDTH = 7 };

typedef struct {
    const Study *study;
    Measure measure;
    bool ebn0;
    double targets[MAX_COLUMNS];
    size_t columns;
    Crossing (*cells)[MAX_COLUMNS]; /* by curve; a target of 0 where there is none */
} Table;

/* The plotted measure, unless only the other has targets or rates. */
static Measure choose_measure(const Study *study) {
    const unsigned plotted = study->curves->settings->plot.curves;
    bool bits = false, of_blocks = false, of_bits = false;
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++) {
        bits = bits || curve->experiment.rule.bits;
        for (size_t i = 0; i < curve->target_count; i++)
            *(curve->targets[i].measure == MEASURE_BER ? &of_bits : &of_blocks) = true;
    }
    if (of_bits != of_blocks) return of_bits ? MEASURE_BER : MEASURE_BLER;
    return bits && plotted >> QUANTITY_BER & 1 && !(plotted >> QUANTITY_BLER & 1) ? MEASURE_BER
                                                                                  : MEASURE_BLER;
}

static void add_column(Table *table, double target) {
    size_t at = 0;
    while (at < table->columns && table->targets[at] > target) at++;
    if (table->columns == MAX_COLUMNS || (at < table->columns && table->targets[at] == target))
        return;
    for (size_t i = table->columns++; i > at; i--) table->targets[i] = table->targets[i - 1];
    table->targets[at] = target;
}

/* Eb/N0 if that is on the x axis, or if a swept key is and every curve was given ebn0_db. */
static bool shows_ebn0(const Study *study) {
    const XAxis axis = study->curves->settings->plot.x_axis;
    bool given = true;
    for (size_t i = 0; i < study->count; i++)
        given = given && study->curves[i].settings->ebn0_count > 0;
    return axis == AXIS_EBN0 || (axis_is_swept(axis) && given);
}

static void drop_empty_columns(Table *table) {
    const size_t curves = table->study->count;
    size_t kept = 0;
    for (size_t k = 0; k < table->columns; k++) {
        bool used = false;
        for (size_t c = 0; c < curves; c++) used = used || table->cells[c][k].target > 0;
        if (!used) continue;
        for (size_t c = 0; c < curves; c++) table->cells[c][kept] = table->cells[c][k];
        table->targets[kept++] = table->targets[k];
    }
    table->columns = kept;
}

/* The targets that were asked for, or else the decades that some curve crosses. */
static void fill_cells(Table *table) {
    static const double DECADES[] = {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-9, 1e-12, 1e-15};
    const Study *study = table->study;
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++)
        for (size_t i = 0; i < curve->target_count; i++)
            if (curve->targets[i].measure == table->measure)
                add_column(table, curve->targets[i].target);
    if (table->columns == 0)
        for (size_t i = 0; i < COUNT_OF(DECADES); i++) add_column(table, DECADES[i]);
    for (size_t c = 0; c < study->count; c++) {
        size_t count = 0;
        Crossing *crossings = curve_crossings(&study->curves[c], &count);
        for (size_t i = 0; i < count; i++)
            for (size_t k = 0; k < table->columns; k++)
                if (crossings[i].measure == table->measure &&
                    fabs(crossings[i].target / table->targets[k] - 1) <= 1e-12)
                    table->cells[c][k] = crossings[i];
        free(crossings);
    }
    drop_empty_columns(table);
}

static double value_at(const Table *table, size_t curve, size_t column) {
    const Crossing *cell = &table->cells[curve][column];
    return cell->target > 0
               ? cell->snr_db - (table->ebn0 ? curve_rate_db(&table->study->curves[curve]) : 0)
               : NAN;
}

/* As 1e-3 or 2.5e-4. */
static NumberText target_text(double target) {
    const int power = (int)floor(log10(target) + 1e-9);
    NumberText written;
    snprintf(written.text, sizeof written.text, "%.3ge%d", target / pow(10, power), power);
    return written;
}

/* The decimals that its interval justifies. A value with none is marked by a tilde. */
static int decimals_of(const Crossing *cell) {
    return crossing_is_imprecise(cell) ? 0 : cell->searched ? 2 : 1;
}

static void print_cell(const Table *table, size_t curve, size_t column) {
    const Crossing *cell = &table->cells[curve][column];
    const double value = value_at(table, curve, column);
    const int decimals = decimals_of(cell);
    if (isnan(value))
        printf(" %*s", WIDTH, cell->searched && cell->low >= MAX_SNR_DB ? "floor" : "-");
    else
        printf(" %*.*f%s", WIDTH - !decimals, decimals, value, decimals ? "" : "~");
}

/* From the first curve, at the lowest rate that both reach, with the decimals of the rougher. */
static void print_snr_difference(const Table *table, size_t curve) {
    for (size_t column = table->columns; curve > 0 && column-- > 0;) {
        const double difference = value_at(table, curve, column) - value_at(table, 0, column);
        if (isnan(difference)) continue;
        const int own = decimals_of(&table->cells[curve][column]),
                  first = decimals_of(&table->cells[0][column]),
                  decimals = own < first ? own : first;
        printf("  %+.*f%s dB at %s", decimals, difference, decimals ? "" : "~",
               target_text(table->targets[column]).text);
        return;
    }
}

static void print_headings(const Table *table, size_t name_width) {
    printf("\n%*s %6s %12s", (int)name_width, "", "", "diversity");
    if (table->columns)
        printf("     %s/dB at a %s of", table->ebn0 ? "Eb/N0" : "SNR",
               table->measure == MEASURE_BER ? "BER" : "BLER");
    printf("\n");
    terminal_print_padded("code", name_width);
    printf(" %6s %7s %7s", "rate", "sum", "product");
    for (size_t k = 0; k < table->columns; k++)
        printf(" %*s", WIDTH, target_text(table->targets[k]).text);
    printf("%s\n", table->columns && table->study->count > 1 ? "  gap to the first" : "");
}

/* With no SNRs to show, a row is a code, and not each curve of a sweep. */
static const char *row_name(const Table *table, size_t index) {
    const Curve *curve = &table->study->curves[index];
    return table->columns ? curve->id : curve->code_id;
}

static bool is_repeat(const Table *table, size_t index) {
    for (size_t i = 0; !table->columns && i < index; i++)
        if (strcmp(row_name(table, i), row_name(table, index)) == 0) return true;
    return false;
}

void comparison_print(const Study *study) {
    Table table = {.study = study,
                   .measure = choose_measure(study),
                   .ebn0 = shows_ebn0(study),
                   .cells = memory_allocate(study->count, sizeof *table.cells)};
    fill_cells(&table);
    size_t name_width = sizeof "code" - 1;
    for (size_t c = 0; c < study->count; c++)
        name_width = size_max(name_width, string_width(row_name(&table, c)));
    print_headings(&table, name_width);
    bool nonunitary = false;
    for (size_t c = 0; c < study->count; c++) {
        const Curve *curve = &study->curves[c];
        if (is_repeat(&table, c)) continue;
        nonunitary = nonunitary || curve->code.nonunitary;
        terminal_print_padded(row_name(&table, c), name_width);
        printf(" %6.3f", curve->experiment.rate);
        if (isnan(curve->diversity.sum))
            printf(" %7s %7s", "-", "-");
        else
            printf(" %7.4f %7.4f", curve->diversity.sum, curve->diversity.product);
        for (size_t k = 0; k < table.columns; k++) print_cell(&table, c, k);
        print_snr_difference(&table, c);
        printf("\n");
    }
    if (nonunitary) printf("The diversity sum and product need a list of unitary words.\n");
    free(table.cells);
}
