#include "codes/measures/distance.h"

#include "common/bounds.h"
#include "common/hermitian.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

/* The matrix R for which R^* R has the gaps as eigenvalues: half the difference of square words, or
 * else the component of the second word orthogonal to the first. Forming it, rather than 1 -
 * delta^2, keeps small gaps accurate. */
static void residual(const Code *code, Pair pair, Complex *result) {
    const Complex *a = code_word(code, pair.first), *b = code_word(code, pair.second);
    if (code_is_square(code)) {
        for (size_t i = 0; i < code_entries(code); i++) result[i] = 0.5 * (a[i] - b[i]);
        return;
    }
    Complex overlap[MAX_GRAM_ENTRIES];
    matrix_overlap(code->rows, code->antennas, a, b, overlap);
    matrix_multiply(code->rows, code->antennas, code->antennas, a, overlap, result);
    for (size_t i = 0; i < code_entries(code); i++) result[i] = b[i] - result[i];
}

void distance_gram(const Code *code, Pair pair, Complex *gram) {
    Complex difference[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
    residual(code, pair, difference);
    matrix_overlap(code->rows, code->antennas, difference, difference, gram);
}

static GapTotals totals_in_u2(const Code *code, Pair pair) {
    const Complex *a = code->words + 4 * pair.first, *b = code->words + 4 * pair.second;
    const Complex d[] = {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]};
    const double norm =
        complex_power(d[0]) + complex_power(d[1]) + complex_power(d[2]) + complex_power(d[3]);
    return (GapTotals){norm / 4, complex_power(d[0] * d[3] - d[1] * d[2]) / 16};
}

/* By Gram-Schmidt: the Gram matrix's determinant would turn a product of 0 into rounding noise,
 * which the diversity product's root then magnifies. */
static GapTotals totals_in_general(const Code *code, Pair pair) {
    const size_t rows = code->rows, columns = code->antennas;
    Complex difference[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
    residual(code, pair, difference);
    GapTotals totals = {0, 1};
    for (size_t i = 0; i < code_entries(code); i++) totals.sum += complex_power(difference[i]);
    for (size_t k = 0; k < columns; k++) {
        double norm = 0;
        for (size_t t = 0; t < rows; t++) norm += complex_power(difference[t * columns + k]);
        totals.product *= norm;
        if (norm < 1e-28) return (GapTotals){totals.sum, 0};
        for (size_t j = k + 1; j < columns; j++) {
            Complex projection = 0;
            for (size_t t = 0; t < rows; t++)
                projection += conj(difference[t * columns + k]) * difference[t * columns + j];
            projection /= norm;
            for (size_t t = 0; t < rows; t++)
                difference[t * columns + j] -= projection * difference[t * columns + k];
        }
    }
    return totals;
}

/* Forming the entries of A A^* - B B^*, rather than a difference of norms, keeps small distances
 * accurate. */
static GapTotals totals_of_any_matrices(const Code *code, Pair pair) {
    const size_t columns = code->antennas;
    const Complex *a = code_word(code, pair.first), *b = code_word(code, pair.second);
    double half_norm = 0;
    for (size_t t = 0; t < code->rows; t++)
        for (size_t u = 0; u <= t; u++) {
            Complex entry = 0;
            for (size_t m = 0; m < columns; m++)
                entry += a[t * columns + m] * conj(a[u * columns + m]) -
                         b[t * columns + m] * conj(b[u * columns + m]);
            half_norm += (u == t ? 0.5 : 1) * complex_power(entry);
        }
    return (GapTotals){half_norm, half_norm};
}

GapTotals distance_totals(const Code *code, Pair pair) {
    if (code->nonunitary) return totals_of_any_matrices(code, pair);
    if (code->rows != 2 || code->antennas != 2) return totals_in_general(code, pair);
    const GapTotals totals = totals_in_u2(code, pair);
    return (GapTotals){totals.sum, totals.product < 1e-28 * totals.sum ? 0 : totals.product};
}

double distance_chernoff_base(const Code *code, Pair pair, double r) {
    const size_t order = code->antennas;
    if (order == 2) {
        const GapTotals totals = distance_totals(code, pair);
        return 1 + r * (totals.sum + r * totals.product);
    }
    Complex gram[MAX_GRAM_ENTRIES];
    distance_gram(code, pair, gram);
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j <= i; j++) gram[i * order + j] = r * gram[i * order + j] + (i == j);
    return matrix_gram_determinant(order, gram);
}

/* Gaps at the level of rounding are set to 0, or else they would tell equal pairs apart. */
void distance_polynomial(const Code *code, Pair pair, double *coefficients) {
    const size_t order = code->antennas;
    if (order <= 2) {
        const GapTotals totals = distance_totals(code, pair);
        coefficients[order - 1] = totals.product;
        coefficients[0] = totals.sum;
        return;
    }
    Complex gram[MAX_GRAM_ENTRIES];
    double gaps[MAX_TRANSMIT_ANTENNAS], sum = 0;
    distance_gram(code, pair, gram);
    hermitian_eigen(order, gram, gaps, NULL);
    for (size_t m = 0; m < order; m++) sum += gaps[m];
    for (size_t m = 0; m < order; m++) {
        const double gap = gaps[m] > 1e-15 * sum ? gaps[m] : 0;
        coefficients[m] = 0;
        for (size_t k = m + 1; k-- > 0;) coefficients[k] += gap * (k ? coefficients[k - 1] : 1);
    }
}

double distance_snr_factor(size_t antennas, size_t block_length, double snr_db) {
    const double a = pow(10, snr_db / 10) * (double)block_length / (double)antennas;
    return a * a / (4 * (1 + a));
}

void distance_gaps(const Code *code, Pair pair, double *gaps) {
    const size_t order = code->antennas;
    if (order <= 2) {
        const GapTotals totals = distance_totals(code, pair);
        gaps[0] = totals.sum;
        if (order == 1) return;
        const double discriminant = totals.sum * totals.sum - 4 * totals.product;
        gaps[0] = (totals.sum + (discriminant > 0 ? sqrt(discriminant) : 0)) / 2;
        gaps[1] = gaps[0] > 0 ? totals.product / gaps[0] : 0;
        return;
    }
    Complex gram[MAX_GRAM_ENTRIES];
    distance_gram(code, pair, gram);
    gsl_matrix_complex_view matrix = gsl_matrix_complex_view_array((double *)gram, order, order);
    gsl_vector_view values = gsl_vector_view_array(gaps, order);
    /* Laid out by hand, since gsl_eigen_herm_alloc calls GSL's error handler if memory runs out. */
    double diagonal[MAX_TRANSMIT_ANTENNAS], subdiagonal[MAX_TRANSMIT_ANTENNAS],
        reflectors[2 * MAX_TRANSMIT_ANTENNAS] = {0};
    gsl_eigen_herm_workspace workspace = {
        .size = order, .d = diagonal, .sd = subdiagonal, .tau = reflectors};
    gsl_eigen_herm(&matrix.matrix, &values.vector, &workspace);
    for (size_t m = 0; m < order; m++)
        if (gaps[m] < 0) gaps[m] = 0;
}

bool distance_is_below(const Code *code, Pair pair, bool of_covariances, double share) {
    const double power = code->nonunitary ? code_word_power(code, pair.first) : 1;
    if (of_covariances) return distance_totals(code, pair).sum <= share * power * power;
    double distance = 0;
    for (size_t i = 0; i < code_entries(code); i++)
        distance += complex_power(code_word(code, pair.first)[i] - code_word(code, pair.second)[i]);
    return distance <= share * power;
}
