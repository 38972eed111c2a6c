/* At each receive antenna D is Re(p^* q), for two short vectors that are linear in the variables.
 * Gram-Schmidt finds the few directions that they depend on, and there the form is diagonalised.
 * Going through p and q, and not their covariance, keeps twice the digits. */
#include "sim/model/metric_difference.h"

#include "common/hermitian.h"
#include "common/memory.h"
#include "sim/model/bilinear_factors.h"

#include <stdlib.h>
#include <string.h>

/* Shares of a vector's length, and of the product of two, that are only rounding. */
static const double DEPENDENT = 1e-14, NEGLIGIBLE = 2e-15;

/* Receive antennas of the same spread, which share a form. */
typedef struct {
    size_t first, end;   /* antennas */
    size_t order;        /* of the form */
    double *eigenvalues; /* order */
    Complex *directions; /* order x variables: the variables' combination for each eigenvalue */
} Group;

struct Lead {
    const Decision *decision;
    bool tilts;
    Sides sides;
    Group *groups;
    size_t group_count;
    Complex *basis, *coordinates; /* of p and q: order x variables, and 2 length x 2 length */
    Complex *matrix, *vectors;    /* order x order */
    Complex *betas;               /* N x 2 length */
    Quadratic form;
};

Lead *lead_create(const Decision *decision, bool tilts) {
    Lead *lead = memory_allocate(1, sizeof *lead);
    *lead = (Lead){.decision = decision, .tilts = tilts, .sides = sides_create(decision)};
    const size_t most = 2 * lead->sides.length, antennas = decision->antennas.receive;
    const double *spreads = decision->antennas.receive_amplitudes;
    lead->groups = memory_allocate(antennas, sizeof *lead->groups);
    for (size_t n = 0; n < antennas; n++) {
        if (n == 0 || spreads[n] != spreads[n - 1])
            lead->groups[lead->group_count++] =
                (Group){.first = n,
                        .eigenvalues = memory_allocate(most, sizeof(double)),
                        .directions = memory_allocate(tilts ? most * decision->variables : 0,
                                                      sizeof(Complex))};
        lead->groups[lead->group_count - 1].end = n + 1;
    }
    lead->basis = memory_allocate(most * decision->variables, sizeof(Complex));
    lead->coordinates = memory_allocate(most * most, sizeof(Complex));
    lead->matrix = memory_allocate(most * most, sizeof(Complex));
    lead->vectors = memory_allocate(most * most, sizeof(Complex));
    lead->betas = memory_allocate(antennas * most, sizeof(Complex));
    lead->form.terms = memory_allocate(lead->group_count * most, sizeof(QuadraticTerm));
    return lead;
}

void lead_destroy(Lead *lead) {
    if (!lead) return;
    for (size_t g = 0; g < lead->group_count; g++) {
        free(lead->groups[g].eigenvalues);
        free(lead->groups[g].directions);
    }
    sides_destroy(&lead->sides);
    void *const blocks[] = {lead->groups,  lead->basis, lead->coordinates, lead->matrix,
                            lead->vectors, lead->betas, lead->form.terms};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) free(blocks[i]);
    free(lead);
}

static double power_of(const Complex *vector, size_t length) {
    double power = 0;
    for (size_t i = 0; i < length; i++) power += complex_power(vector[i]);
    return power;
}

/* Takes the basis's directions out of `row`, adding them to its coordinates. Returns what is left.
 */
static double project_out(const Complex *basis, size_t order, size_t length, Complex *row,
                          Complex *coordinates) {
    for (size_t k = 0; k < order; k++) {
        const Complex *direction = basis + k * length;
        Complex share = 0;
        for (size_t j = 0; j < length; j++) share += row[j] * conj(direction[j]);
        for (size_t j = 0; j < length; j++) row[j] -= share * direction[j];
        coordinates[k] += share;
    }
    return power_of(row, length);
}

/* Writes the rows of p and q in an orthonormal basis of their span, and returns its order. */
static size_t find_basis(const Lead *lead, double spread) {
    const size_t length = lead->decision->variables, rows = 2 * lead->sides.length;
    size_t order = 0;
    memset(lead->coordinates, 0, rows * rows * sizeof(Complex));
    for (size_t i = 0; i < rows; i++) {
        Complex *row = lead->basis + order * length, *coordinates = lead->coordinates + i * rows;
        for (size_t j = 0; j < length; j++)
            row[j] = lead->sides.slopes[i * length + j] *
                     (j < lead->decision->gain_variables ? spread : 1);
        const double whole = power_of(row, length);
        double left = project_out(lead->basis, order, length, row, coordinates);
        if (left < 1e-4 * whole) left = project_out(lead->basis, order, length, row, coordinates);
        if (left <= DEPENDENT * DEPENDENT * whole) continue;
        const double norm = sqrt(left), scale = 1 / norm;
        for (size_t j = 0; j < length; j++) row[j] *= scale;
        coordinates[order++] = norm;
    }
    return order;
}

/* The Hermitian part of P^* Q, for the coordinates P of p and Q of q. */
static void diagonalize(const Lead *lead, Group *group, bool with_vectors) {
    const size_t half = lead->sides.length, rows = 2 * half, order = group->order;
    const Complex *p = lead->coordinates, *q = p + half * rows;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j <= i; j++) {
            Complex sum = 0;
            for (size_t k = 0; k < half * rows; k += rows)
                sum += conj(p[k + i]) * q[k + j] + conj(q[k + i]) * p[k + j];
            lead->matrix[i * order + j] = sum / 2;
        }
    hermitian_eigen(order, lead->matrix, group->eigenvalues, with_vectors ? lead->vectors : NULL);
    const double noise = NEGLIGIBLE * sqrt(power_of(p, half * rows) * power_of(q, half * rows));
    for (size_t i = 0; i < order; i++)
        if (fabs(group->eigenvalues[i]) <= noise) group->eigenvalues[i] = 0;
}

/* What the means of p and q at one antenna add: a constant, and a beta for each eigenvalue. */
static void add_means(Lead *lead, const Group *group, size_t antenna) {
    const size_t half = lead->sides.length, rows = 2 * half, order = group->order;
    const Complex *means = lead->sides.means + antenna * rows;
    Complex slope[2 * MAX_BLOCK_LENGTH];
    double constant = 0, terms = 0;
    for (size_t k = 0; k < half; k++) constant += creal(conj(means[k]) * means[half + k]);
    if (fabs(constant) > NEGLIGIBLE * sqrt(power_of(means, half) * power_of(means + half, half)))
        lead->form.constant += constant;
    for (size_t i = 0; i < order; i++) {
        slope[i] = 0;
        for (size_t k = 0; k < rows; k++) {
            const Complex term =
                conj(lead->coordinates[k * rows + i]) * means[(k + half) % rows] / 2;
            slope[i] += term;
            terms += complex_power(term);
        }
    }
    const bool noise = power_of(slope, order) <= NEGLIGIBLE * NEGLIGIBLE * terms;
    for (size_t i = 0; i < order; i++) {
        Complex beta = 0;
        for (size_t k = 0; k < order && !noise; k++)
            beta += conj(lead->vectors[i * order + k]) * slope[k];
        lead->betas[antenna * rows + i] = beta;
    }
}

static void add_group(Lead *lead, Group *group) {
    const Decision *decision = lead->decision;
    const size_t rows = 2 * lead->sides.length;
    const bool has_means = decision->setup.fading.direct > 0;
    group->order = find_basis(lead, decision->antennas.receive_amplitudes[group->first]);
    diagonalize(lead, group, has_means || lead->tilts);
    for (size_t n = group->first; has_means && n < group->end; n++) add_means(lead, group, n);
    for (size_t i = 0; i < group->order; i++) {
        QuadraticTerm term = {group->eigenvalues[i], 0, (unsigned)(group->end - group->first)};
        for (size_t n = group->first; has_means && n < group->end; n++)
            term.linear += complex_power(lead->betas[n * rows + i]);
        if (term.eigenvalue != 0 || term.linear > 0) lead->form.terms[lead->form.count++] = term;
    }
    if (!lead->tilts) return;
    for (size_t i = 0; i < group->order * group->order; i++)
        lead->vectors[i] = conj(lead->vectors[i]);
    matrix_multiply(group->order, group->order, decision->variables, lead->vectors, lead->basis,
                    group->directions);
}

const Quadratic *lead_find(Lead *lead, double power, size_t sent, size_t rival,
                           const Complex *before) {
    sides_find(&lead->sides, lead->decision, power, sent, rival, before);
    lead->form.count = 0;
    lead->form.constant = lead->form.offset =
        lead->sides.constant * (double)lead->decision->antennas.receive;
    for (size_t g = 0; g < lead->group_count; g++) add_group(lead, &lead->groups[g]);
    return &lead->form;
}

/* Along each direction the tilted density is Gaussian, with the variance 1 / (1 - t lambda) and the
 * mean t beta times that. */
double lead_tilt(const Lead *lead, double t, Complex *variables) {
    const size_t length = lead->decision->variables, rows = 2 * lead->sides.length;
    double found = lead->form.constant;
    for (const Group *group = lead->groups; group < lead->groups + lead->group_count; group++)
        for (size_t i = 0; i < group->order; i++) {
            const Complex *direction = group->directions + i * length;
            const double eigenvalue = group->eigenvalues[i], variance = 1 / (1 - t * eigenvalue),
                         deviation = sqrt(variance);
            for (size_t n = group->first; n < group->end; n++) {
                Complex *z = variables + n * length, drawn = 0;
                for (size_t j = 0; j < length; j++) drawn += direction[j] * z[j];
                const Complex beta = lead->betas[n * rows + i],
                              tilted = deviation * drawn + t * variance * beta;
                for (size_t j = 0; j < length; j++) z[j] += conj(direction[j]) * (tilted - drawn);
                found += eigenvalue * complex_power(tilted) + 2 * creal(conj(beta) * tilted);
            }
        }
    return found;
}
