#include "codes/measures/code_info.h"

#include "common/csv.h"
#include "common/number.h"

#include <math.h>

const char *code_info_name(size_t column) {
    static const char *const NAMES[INFO_COLUMNS] = {
        [INFO_TRANSMIT_ANTENNAS] = "transmit_antennas",
        [INFO_BLOCK_LENGTH] = "block_length",
        [INFO_SIZE] = "size",
        [INFO_RATE] = "rate",
        [INFO_DIVERSITY_SUM] = "diversity_sum",
        [INFO_DIVERSITY_PRODUCT] = "diversity_product",
        [INFO_DIVERSITY_SUM_BOUND] = "diversity_sum_bound",
        [INFO_DIVERSITY_ORDER] = "diversity_order",
        [INFO_SUM_NEIGHBOURS] = "sum_neighbours",
        [INFO_PRODUCT_NEIGHBOURS] = "product_neighbours",
    };
    return column < INFO_COLUMNS ? NAMES[column] : NULL;
}

/* A size with no list is a power of two, or T times one. */
static double exact_size(Dimensions dimensions) {
    const double factor = dimensions_bits(dimensions) ? 1 : (double)dimensions.rows;
    return ldexp(factor, (int)lround(dimensions.unlisted_bits - log2(factor)));
}

CodeInfo code_info_brief(Dimensions dimensions, Diversity diversity) {
    CodeInfo info = {{
        [INFO_TRANSMIT_ANTENNAS] = (double)dimensions.antennas,
        [INFO_BLOCK_LENGTH] = (double)dimensions_block_length(dimensions),
        [INFO_SIZE] =
            dimensions_listed(dimensions) ? (double)dimensions.size : exact_size(dimensions),
        [INFO_RATE] = dimensions_rate(dimensions, dimensions_square(dimensions)),
        [INFO_DIVERSITY_SUM] = diversity.sum,
        [INFO_DIVERSITY_PRODUCT] = diversity.product,
        [INFO_DIVERSITY_SUM_BOUND] =
            dimensions.nonunitary
                ? NAN
                : diversity_bound(dimensions.antennas, dimensions.rows, dimensions.size),
    }};
    for (size_t column = INFO_BRIEF_COLUMNS; column < INFO_COLUMNS; column++)
        info.values[column] = NAN;
    return info;
}

CodeInfo code_info_measure(const Code *code, const Workers *workers) {
    if (code->nonunitary || !code_is_listed(code))
        return code_info_brief(code_dimensions(code), (Diversity){NAN, NAN});
    const NearestPairs nearest = diversity_nearest(code, workers);
    CodeInfo info = code_info_brief(code_dimensions(code), nearest.diversity);
    info.values[INFO_DIVERSITY_ORDER] = (double)nearest.order;
    info.values[INFO_SUM_NEIGHBOURS] = nearest.sum_neighbours;
    info.values[INFO_PRODUCT_NEIGHBOURS] = nearest.product_neighbours;
    return info;
}

PeakPower code_peak_power(const Code *code) {
    PeakPower peak = {0};
    for (size_t row = 0; row < code->size * code->rows; row++) {
        double sum = 0;
        for (size_t m = 0; m < code->antennas; m++) {
            const double power =
                (double)code->rows * complex_power(code->words[row * code->antennas + m]);
            peak.antenna = fmax(peak.antenna, power);
            sum += power;
        }
        peak.row = fmax(peak.row, sum / (double)code->antennas);
    }
    return peak;
}

void code_info_append_csv(const char *name, const CodeInfo *info, size_t columns, Text *csv) {
    csv_append_text(csv, info ? name : "code");
    for (size_t column = 0; column < columns && column < INFO_COLUMNS; column++)
        text_append(csv, ",%s",
                    !info                         ? code_info_name(column)
                    : isnan(info->values[column]) ? ""
                                                  : number_write(info->values[column]).text);
    text_append(csv, "\n");
}
