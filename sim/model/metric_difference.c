/* At each receive antenna D is Re(p^* q), for two short vectors that are linear in the variables.
 * Gram-Schmidt finds the few directions that they depend on, and there D is diagonalised.
 * Going through p and q, and not their covariance, keeps twice the digits. */
#include "sim/model/metric_difference.h"

#include "common/hermitian.h"
#include "common/memory.h"
#include "sim/model/bilinear_factors.h"

#include <stdlib.h>
#include <string.h>

/* Relative sizes that are only rounding: of what is left of a vector, and of the product of two. */
static const double DEPENDENT = 1e-14, NEGLIGIBLE = 2e-15;

/* The same for D, beside the signal's amplitude: some thousand times what the forms leave. */
static const double ALIKE = 1e-12;

/* A group takes from a microsecond to some hundredths of a second, and a poll may read the clock.
 */
enum { STOP_POLL_GROUPS = 8 };

/* Receive antennas of the same receive_amplitudes, which share the eigenvalues of D. */
typedef struct {
    size_t first, end;   /* antennas */
    size_t order;        /* the dimension that p and q span */
    double *eigenvalues; /* order */
    Complex *directions; /* order x variables: the variables' combination for each eigenvalue */
} AntennaGroup;

struct MetricDifference {
    const ObservationModel *model;
    bool will_tilt;
    BilinearFactors factors;
    AntennaGroup *groups;
    size_t group_count;
    Complex *basis, *coordinates; /* of p and q: order x variables, and 2 length x 2 length */
    Complex *matrix, *vectors;    /* order x order */
    Complex *betas;               /* N x 2 length */
    Quadratic quadratic;
};

MetricDifference *metric_difference_create(const ObservationModel *model, bool will_tilt) {
    MetricDifference *difference = memory_allocate(1, sizeof *difference);
    *difference = (MetricDifference){
        .model = model, .will_tilt = will_tilt, .factors = bilinear_factors_create(model)};
    const size_t max_order = 2 * difference->factors.length, antennas = model->antennas.receive;
    difference->groups = memory_allocate(antennas, sizeof *difference->groups);
    for (size_t first = 0, end = 0; first < antennas; first = end) {
        end = antennas_group_end(&model->antennas, first);
        difference->groups[difference->group_count++] =
            (AntennaGroup){first, end, .eigenvalues = memory_allocate(max_order, sizeof(double)),
                           .directions = memory_allocate(
                               will_tilt ? max_order * model->variables : 0, sizeof(Complex))};
    }
    difference->basis = memory_allocate(max_order * model->variables, sizeof(Complex));
    difference->coordinates = memory_allocate(max_order * max_order, sizeof(Complex));
    difference->matrix = memory_allocate(max_order * max_order, sizeof(Complex));
    difference->vectors = memory_allocate(max_order * max_order, sizeof(Complex));
    difference->betas = memory_allocate(antennas * max_order, sizeof(Complex));
    difference->quadratic.terms =
        memory_allocate(difference->group_count * max_order, sizeof(QuadraticTerm));
    return difference;
}

void metric_difference_destroy(MetricDifference *difference) {
    if (!difference) return;
    for (size_t g = 0; g < difference->group_count; g++) {
        free(difference->groups[g].eigenvalues);
        free(difference->groups[g].directions);
    }
    bilinear_factors_destroy(&difference->factors);
    void *const allocations[] = {
        difference->groups,  difference->basis, difference->coordinates,    difference->matrix,
        difference->vectors, difference->betas, difference->quadratic.terms};
    for (size_t i = 0; i < COUNT_OF(allocations); i++) free(allocations[i]);
    free(difference);
}

static double squared_norm(const Complex *vector, size_t length) {
    double power = 0;
    for (size_t i = 0; i < length; i++) power += complex_power(vector[i]);
    return power;
}

/* Moves the basis's directions from `row` to its coordinates. Returns the squared norm left. */
static double project_out(const Complex *basis, size_t order, size_t length, Complex *row,
                          Complex *coordinates) {
    for (size_t k = 0; k < order; k++) {
        const Complex *direction = basis + k * length;
        Complex projection = 0;
        for (size_t j = 0; j < length; j++) projection += row[j] * conj(direction[j]);
        for (size_t j = 0; j < length; j++) row[j] -= projection * direction[j];
        coordinates[k] += projection;
    }
    return squared_norm(row, length);
}

/* Writes the rows of p and q in an orthonormal basis of their span, and returns its order. */
static size_t find_basis(const MetricDifference *difference, double amplitude) {
    const size_t length = difference->model->variables, rows = 2 * difference->factors.length;
    size_t order = 0;
    memset(difference->coordinates, 0, rows * rows * sizeof(Complex));
    for (size_t i = 0; i < rows; i++) {
        Complex *row = difference->basis + order * length,
                *coordinates = difference->coordinates + i * rows;
        for (size_t j = 0; j < length; j++)
            row[j] = difference->factors.weights[i * length + j] *
                     (j < difference->model->gain_variables ? amplitude : 1);
        const double total = squared_norm(row, length);
        double left = project_out(difference->basis, order, length, row, coordinates);
        if (left < 1e-4 * total) /* cancellation has cost orthogonality */
            left = project_out(difference->basis, order, length, row, coordinates);
        if (left <= DEPENDENT * DEPENDENT * total) continue;
        const double norm = sqrt(left), scale = 1 / norm;
        for (size_t j = 0; j < length; j++) row[j] *= scale;
        coordinates[order++] = norm;
    }
    return order;
}

/* The Hermitian part of P^* Q, for the coordinates P of p and Q of q. */
static void diagonalize(const MetricDifference *difference, AntennaGroup *group,
                        bool with_vectors) {
    const size_t half = difference->factors.length, rows = 2 * half, order = group->order;
    const Complex *p = difference->coordinates, *q = p + half * rows;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j <= i; j++) {
            Complex sum = 0;
            for (size_t k = 0; k < half * rows; k += rows)
                sum += conj(p[k + i]) * q[k + j] + conj(q[k + i]) * p[k + j];
            difference->matrix[i * order + j] = sum / 2;
        }
    hermitian_eigen(order, difference->matrix, group->eigenvalues,
                    with_vectors ? difference->vectors : NULL);
    const double roundoff =
        NEGLIGIBLE * sqrt(squared_norm(p, half * rows) * squared_norm(q, half * rows));
    for (size_t i = 0; i < order; i++)
        if (fabs(group->eigenvalues[i]) <= roundoff) group->eigenvalues[i] = 0;
}

/* What the means of p and q at one antenna add: a constant, and a beta for each eigenvalue. */
static void add_means(MetricDifference *difference, const AntennaGroup *group, size_t antenna) {
    const size_t half = difference->factors.length, rows = 2 * half, order = group->order;
    const Complex *means = difference->factors.means + antenna * rows;
    Complex slope[2 * MAX_BLOCK_LENGTH];
    double constant = 0, terms = 0;
    for (size_t k = 0; k < half; k++) constant += creal(conj(means[k]) * means[half + k]);
    if (fabs(constant) >
        NEGLIGIBLE * sqrt(squared_norm(means, half) * squared_norm(means + half, half)))
        difference->quadratic.constant += constant;
    for (size_t i = 0; i < order; i++) {
        slope[i] = 0;
        for (size_t k = 0; k < rows; k++) {
            const Complex term =
                conj(difference->coordinates[k * rows + i]) * means[(k + half) % rows] / 2;
            slope[i] += term;
            terms += complex_power(term);
        }
    }
    const bool only_roundoff = squared_norm(slope, order) <= NEGLIGIBLE * NEGLIGIBLE * terms;
    for (size_t i = 0; i < order; i++) {
        Complex beta = 0;
        for (size_t k = 0; k < order && !only_roundoff; k++)
            beta += conj(difference->vectors[i * order + k]) * slope[k];
        difference->betas[antenna * rows + i] = beta;
    }
}

static void add_group(MetricDifference *difference, AntennaGroup *group) {
    const ObservationModel *model = difference->model;
    const size_t rows = 2 * difference->factors.length;
    const bool has_means = model->setup.fading.direct > 0;
    group->order = find_basis(difference, model->antennas.receive_amplitudes[group->first]);
    diagonalize(difference, group, has_means || difference->will_tilt);
    for (size_t n = group->first; has_means && n < group->end; n++) add_means(difference, group, n);
    for (size_t i = 0; i < group->order; i++) {
        QuadraticTerm term = {group->eigenvalues[i], 0, (unsigned)(group->end - group->first)};
        for (size_t n = group->first; has_means && n < group->end; n++)
            term.linear += complex_power(difference->betas[n * rows + i]);
        if (term.eigenvalue != 0 || term.linear > 0)
            difference->quadratic.terms[difference->quadratic.count++] = term;
    }
    if (!difference->will_tilt) return;
    for (size_t i = 0; i < group->order * group->order; i++)
        difference->vectors[i] = conj(difference->vectors[i]);
    matrix_multiply(group->order, group->order, model->variables, difference->vectors,
                    difference->basis, group->directions);
}

/* A shift leaves p and q no common zero, so the offset is not the forms' constant. */
static double completed_offset(const Quadratic *quadratic) {
    double offset = quadratic->constant;
    for (size_t i = 0; i < quadratic->count; i++)
        if (quadratic->terms[i].eigenvalue != 0)
            offset -= quadratic->terms[i].linear / quadratic->terms[i].eigenvalue;
    return offset;
}

/* A channel can make different words arrive alike: symbols of the same modulus, say, if it has no
 * direct path. D is then only the forms' rounding, which grows with the signal's amplitude. */
static bool is_only_rounding(const MetricDifference *difference, double power) {
    const Antennas *antennas = &difference->model->antennas;
    const Quadratic *quadratic = &difference->quadratic;
    double variance = 0;
    for (const QuadraticTerm *term = quadratic->terms; term < quadratic->terms + quadratic->count;
         term++)
        variance += term->count * term->eigenvalue * term->eigenvalue + 2 * term->linear;
    return variance + quadratic->constant * quadratic->constant <=
           ALIKE * ALIKE * (1 + power) * (double)(antennas->transmit * antennas->receive);
}

static const Quadratic *make_zero(MetricDifference *difference) {
    difference->quadratic = (Quadratic){.terms = difference->quadratic.terms};
    for (size_t g = 0; g < difference->group_count; g++) difference->groups[g].order = 0;
    return &difference->quadratic;
}

const Quadratic *metric_difference_find(MetricDifference *difference, double power, size_t sent,
                                        size_t rival, const Complex *previous_block,
                                        const Workers *workers) {
    const ObservationModel *model = difference->model;
    const bool by_group = model->receiver->knows_statistics;
    Quadratic *quadratic = &difference->quadratic;
    *quadratic = (Quadratic){.terms = quadratic->terms};
    for (size_t g = 0; g < difference->group_count; g++) {
        if (g % STOP_POLL_GROUPS == STOP_POLL_GROUPS - 1 && workers && workers_stopped(workers))
            return make_zero(difference);
        AntennaGroup *group = &difference->groups[g];
        if (g == 0 || by_group) {
            const size_t end = by_group ? group->end : model->antennas.receive;
            bilinear_factors_find(&difference->factors, model, power, sent, rival, previous_block,
                                  group->first, end);
            const double constant = difference->factors.constant * (double)(end - group->first);
            quadratic->constant += constant;
            quadratic->offset += constant;
        }
        add_group(difference, group);
    }
    if (receiver_has_linear_term(model->receiver, &model->setup.fading))
        quadratic->offset = completed_offset(quadratic);
    return by_group && is_only_rounding(difference, power) ? make_zero(difference) : quadratic;
}

/* Along each direction the tilted density is Gaussian, with the variance 1 / (1 - t lambda) and the
 * mean t beta times that. */
double metric_difference_tilt(const MetricDifference *difference, double t, Complex *variables) {
    const size_t length = difference->model->variables, rows = 2 * difference->factors.length;
    double found = difference->quadratic.constant;
    for (const AntennaGroup *group = difference->groups;
         group < difference->groups + difference->group_count; group++)
        for (size_t i = 0; i < group->order; i++) {
            const Complex *direction = group->directions + i * length;
            const double eigenvalue = group->eigenvalues[i], variance = 1 / (1 - t * eigenvalue),
                         deviation = sqrt(variance);
            for (size_t n = group->first; n < group->end; n++) {
                Complex *z = variables + n * length, drawn = 0;
                for (size_t j = 0; j < length; j++) drawn += direction[j] * z[j];
                const Complex beta = difference->betas[n * rows + i],
                              tilted = deviation * drawn + t * variance * beta;
                for (size_t j = 0; j < length; j++) z[j] += conj(direction[j]) * (tilted - drawn);
                found += eigenvalue * complex_power(tilted) + 2 * creal(conj(beta) * tilted);
            }
        }
    return found;
}

double metric_difference_cost(Dimensions dimensions, const LinkSetup *setup) {
    const Receiver *receiver = receiver_get(setup->receiver);
    const bool time_varying = fading_is_time_varying(&setup->fading);
    const double m = (double)dimensions.antennas, n = (double)setup->receive_antennas,
                 t = (double)dimensions_block_length(dimensions);
    const double order = receiver->knows_statistics
                             ? t
                             : 2 * (receiver->knows_gains && time_varying ? (double)dimensions.rows
                                                                          : m),
                 variables =
                     t + m * (time_varying ? fmin(t, 5 + 2 * t * setup->fading.doppler) : 1);
    const double each = 200 + order * order * (40 + 8 * order + 2 * variables);
    const double forms = receiver->knows_statistics ? 300 + t * variables * (20 + 6 * t) : 0;
    return 300 + (each + forms) * (setup->fading.receive_correlation > 0 ? n : 1) +
           2 * n * order * variables;
}
