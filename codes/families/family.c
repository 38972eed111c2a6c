#include "codes/families/family.h"

#include "codes/catalog/catalog.h"
#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "common/bounds.h"
#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_PARAMETERS = 5 };

/* Cuts any @RELEASE from the last parameter. */
static Status read_release(char *last, Release *release, Error *error) {
    char *at = strchr(last, '@');
    if (at) *at = '\0';
    *release = at ? release_read(at + 1) : release_current();
    if (!*release) return error_refuse(error, "after @ comes a version of ustm, as in @1.0.0");
    if (*release > release_current())
        return error_refuse(error, "this is ustm %s, which does not know later catalogues",
                            release_write(release_current()).text);
    return STATUS_OK;
}

static Status build_best(DistanceKind kind, char *const *parameters, Code *code, Error *error) {
    Release release = 0;
    TRY(read_release(parameters[parameters[2] ? 2 : 1], &release, error));
    size_t antennas = 0, size = 0;
    TRY(parameter_read("M", parameters[0], 1, MAX_TRANSMIT_ANTENNAS, &antennas, error));
    TRY(parameter_read("L", parameters[1], 2, MAX_WORDS, &size, error));
    size_t rows = antennas;
    if (parameters[2])
        TRY(parameter_read("T", parameters[2], antennas + 1, MAX_BLOCK_LENGTH, &rows, error));
    return catalog_load(kind, antennas, rows, size, release, code, error);
}

static Status build_best_sum(char *const *parameters, Code *code, Error *error) {
    return build_best(BY_SUM, parameters, code, error);
}

static Status build_best_product(char *const *parameters, Code *code, Error *error) {
    return build_best(BY_PRODUCT, parameters, code, error);
}

static const Family FAMILIES[] = {
    {"sl2f5", "", "the group SL2(F5)", .build_fixed = named_sl2f5},
    {"sl2f3", "", "the group SL2(F3)", .build_fixed = named_sl2f3},
    {"g21-4", "", "the group G21,4", .build_fixed = named_g21_4},
    {"k240", "", "the group K1,1,-1", .build_fixed = named_k240},
    {"hr-sum-121", "", "Han and Rosenthal, for the sum", .build_fixed = named_hr_sum_121},
    {"hr-25db-121", "", "Han and Rosenthal, for 25 dB", .build_fixed = named_hr_25db_121},
    {"hr-5db-3", "", "Han and Rosenthal, for 5 dB", .build_fixed = named_hr_5db_3},
    {"hr-product-63", "", "Han and Rosenthal, from g21-4", .build_fixed = named_hr_product_63},
    {"orthogonal", ":Q", "the orthogonal design on Q-th roots of unity; L = Q^2", NULL, 1, 1,
     square_build_orthogonal},
    {"alamouti", ":Q", "the same, with Gray labels on each symbol", NULL, 1, 1,
     square_build_alamouti},
    {"cyclic", ":L:u1,...,uM", "diag(exp(2 pi i u l / L))", NULL, 2, 2, square_build_cyclic},
    {"dpsk", ":L", "cyclic:L:1 with Gray labels", NULL, 1, 1, square_build_dpsk},
    {"adsm", ":M:Q", "algebraic differential spatial modulation; L = M Q", NULL, 2, 2,
     square_build_adsm},
    {"parametric", ":L:k1,k2,k3", "Liang and Xia's 2 x 2 codes", NULL, 2, 2,
     square_build_parametric},
    {"quaternion", ":L", "Hughes's 2 x 2 quaternion groups", NULL, 1, 1, groups_build_quaternion},
    {"group-g", ":m:r", "the group Gm,r; M is the order of r mod m; L = M m", NULL, 2, 2,
     groups_build_g},
    {"set-s", ":m:s:u1,...,un", "the set Sm,s; M = n; L = m min(s, n)", NULL, 3, 3,
     groups_build_set_s},
    {"group-e", ":m", "2 x 2 groups of type E; L = 8 m", NULL, 1, 1, groups_build_e},
    {"group-f", ":m", "2 x 2 groups of type F; L = 16 m", NULL, 1, 1, groups_build_f},
    {"group-j", ":m", "sl2f5 times the m-th roots of unity; L = 120 m", NULL, 1, 1, groups_build_j},
    {"systematic", ":M:L:u1,...,uT[:c1,...,cM[:K]]",
     "diag(exp(2 pi i u l / L)) times DFT columns c; l < K", NULL, 3, 5, systematic_build},
    {"systematic-linear", ":M:Q:V", "the same, from the generator matrix [I, V] mod Q", NULL, 3, 3,
     systematic_build_linear},
    {"cube-split", ":T:B", "Cube-Split; M = 1; L = T 4^(B (T - 1))", NULL, 2, 2,
     grassmannian_build_cube_split},
    {"grass-lattice", ":T:M:B:alpha", "Grass-Lattice; L = 4^(B M (T - M))", NULL, 4, 4,
     grassmannian_build_lattice},
    {"exp-map", ":T:M:B[:g]", "Exp-Map; L = 4^(B M (T - M))", NULL, 3, 4,
     grassmannian_build_exp_map},
    {"isotropic", ":T:M", "floor(T/M) mutually orthogonal words", NULL, 2, 2,
     grassmannian_build_isotropic},
    {"pilot-qam", ":T:M:Q", "M rows of pilots, then Q-QAM; not unitary", NULL, 3, 3,
     pilot_qam_build},
    {"psk", ":Q", "Q-PSK; T = 1; not unitary", NULL, 1, 1, symbols_build_psk},
    {"qam", ":Q", "square Q-QAM; T = 1; not unitary", NULL, 1, 1, symbols_build_qam},
    {"unipolar-pam", ":Q", "amplitudes 0 to Q - 1, scaled; T = 1; not unitary", NULL, 1, 1,
     symbols_build_unipolar_pam},
    {"random", ":M:L[:T[:seed]]", "isotropically random unitary words", NULL, 2, 4, random_build},
    {"best-sum", ":M:L[:T]", "the catalogue's largest diversity sum", NULL, 2, 3, build_best_sum},
    {"best-product", ":M:L[:T]", "the catalogue's largest diversity product", NULL, 2, 3,
     build_best_product},
};

const Family *family_get(size_t index) { return &FAMILIES[index]; }

const char *family_name(size_t index) {
    return index < COUNT_OF(FAMILIES) ? FAMILIES[index].name : NULL;
}

const Family *family_find(const char *source) {
    char *name = string_format("%.*s", (int)strcspn(source, ":"), source);
    size_t index = 0;
    const bool found = names_find(family_name, string_trim(name), &index);
    free(name);
    return found ? &FAMILIES[index] : NULL;
}

Status family_build(const Family *family, const char *source, Code *code, Error *error) {
    char *copy = string_copy(source), *cursor = copy, *parameters[MAX_PARAMETERS] = {0};
    string_next_field(&cursor, ":");
    size_t count = 0;
    while (cursor && count < MAX_PARAMETERS) parameters[count++] = string_next_field(&cursor, ":");
    Status status = STATUS_OK;
    if (cursor || count < family->min_parameters || count > family->max_parameters)
        status = error_refuse(error, "write it as %s%s", family->name, family->parameters);
    else if (family->build_fixed)
        *code = family->build_fixed();
    else
        status = family->build(parameters, code, error);
    free(copy);
    if (status != STATUS_OK)
        error_prefix(error, "%.200s", source);
    else if (!code->origin)
        code_add_origin(code, "%s", source);
    return status;
}
