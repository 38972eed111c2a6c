/* A code, stored in any order of axes and any format, is read as itself or refused. */
#include "codes/files/format.h"
#include "common/random.h"
#include "tests/support/files.h"

#include <matio.h>
#include <zip.h>

static const char *const ORDERS[] = {"LxTxM", "TxMxL", "LxMxT", "MxTxL",
                                     "TxLxM", "MxLxT", "LxT",   "TxL"};

typedef enum { NPY, NPZ, MAT, MAT_STRUCT, MAT_CELL, SLOANES, CONTAINERS } Container;

typedef struct {
    const char *order;
    bool leading_one, parts, column_major;
} Layout;

/* The real and the imaginary part of each element, or with `parts` only real numbers. */
typedef struct {
    size_t rank, lengths[5], count;
    double *real, *imaginary;
} Stored;

static Stored lay_out(const Code *code, Layout layout) {
    Stored stored = {.count = code->size * code_entries(code) * (1 + layout.parts)};
    char letters[6] = {0};
    if (layout.leading_one) letters[stored.rank++] = '1';
    for (size_t i = 0; i < strlen(layout.order); i += 2) letters[stored.rank++] = layout.order[i];
    if (layout.parts) letters[stored.rank++] = '2';
    const char *const names = "LTM21";
    const size_t lengths[] = {code->size, code->rows, code->antennas, 2, 1};
    stored.real = memory_allocate(2 * stored.count, sizeof(double));
    stored.imaginary = stored.real + stored.count;
    for (size_t i = 0; i < stored.count; i++) {
        size_t index[5] = {0};
        for (size_t k = 0, rest = i; k < stored.rank; k++) {
            const size_t axis = layout.column_major ? k : stored.rank - 1 - k;
            const size_t role = strcspn(names, (char[]){letters[axis], 0});
            stored.lengths[axis] = lengths[role];
            index[role] = rest % lengths[role];
            rest /= lengths[role];
        }
        const Complex entry = code_word(code, index[0])[index[1] * code->antennas + index[2]];
        stored.real[i] = index[3] ? cimag(entry) : creal(entry);
        stored.imaginary[i] = cimag(entry);
    }
    return stored;
}

static Text npy_of(const Stored *stored, Layout layout) {
    Text header = {0}, file = {0};
    text_append(&header, "{'descr': '%c%s', 'fortran_order': %s, 'shape': (",
                __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', layout.parts ? "f8" : "c16",
                layout.column_major ? "True" : "False");
    for (size_t a = 0; a < stored->rank; a++) text_append(&header, "%zu, ", stored->lengths[a]);
    text_append(&file, "\x93NUMPY%c%c%c%c%s)}\n", 1, 0, (int)header.length + 3, 0, header.data);
    for (size_t i = 0; i < stored->count; i++)
        text_append_bytes(&file, (double[]){stored->real[i], stored->imaginary[i]},
                          layout.parts ? 8 : 16);
    text_destroy(&header);
    return file;
}

static const char *write_numpy(const Stored *stored, Layout layout, bool zipped) {
    Text words = npy_of(stored, layout);
    Text identity =
        npy_of(&(Stored){2, {2, 2}, 4, (double[]){1, 0, 0, 1}, (double[4]){0}}, (Layout){0});
    zip_t *archive = zipped ? zip_open("a.npz", ZIP_CREATE | ZIP_TRUNCATE, NULL) : NULL;
    if (zipped) {
        zip_file_add(archive, "S0.npy",
                     zip_source_buffer(archive, identity.data, identity.length, 0), 0);
        zip_file_add(archive, "W.npy", zip_source_buffer(archive, words.data, words.length, 0), 0);
        assert_int_equal(zip_close(archive), 0);
    } else {
        write_bytes("a.npy", words.data, words.length);
    }
    text_destroy(&words);
    text_destroy(&identity);
    return zipped ? "a.npz:W" : "a.npy";
}

static matvar_t *variable_of(Stored stored, size_t offset, bool parts) {
    mat_complex_split_t split = {stored.real + offset, stored.imaginary + offset};
    return Mat_VarCreate("W", MAT_C_DOUBLE, MAT_T_DOUBLE, (int)stored.rank, stored.lengths,
                         parts ? split.Re : &split, parts ? 0 : MAT_F_COMPLEX);
}

static const char *write_matlab(Stored stored, bool parts, Container container) {
    matvar_t *variable = NULL;
    if (container == MAT_CELL) {
        const size_t size = stored.lengths[--stored.rank];
        variable = Mat_VarCreate("W", MAT_C_CELL, MAT_T_CELL, 2, (size_t[]){1, size}, NULL, 0);
        for (size_t l = 0; l < size; l++)
            Mat_VarSetCell(variable, (int)l, variable_of(stored, l * stored.count / size, false));
    } else if (container == MAT_STRUCT) {
        variable = Mat_VarCreateStruct("cb", 2, (size_t[]){1, 1}, (const char *[]){"W"}, 1);
        Mat_VarSetStructFieldByIndex(variable, 0, 0, variable_of(stored, 0, parts));
    } else {
        variable = variable_of(stored, 0, parts);
    }
    matvar_t *identity = Mat_VarCreate("S0", MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){2, 2},
                                       (double[]){1, 0, 0, 1}, 0);
    mat_t *file = Mat_CreateVer("a.mat", NULL, MAT_FT_MAT5);
    assert_int_equal(Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE), 0);
    if (container != MAT) assert_int_equal(Mat_VarWrite(file, identity, MAT_COMPRESSION_NONE), 0);
    Mat_Close(file);
    Mat_VarFree(variable);
    Mat_VarFree(identity);
    return container == MAT_STRUCT ? "a.mat:cb.W" : "a.mat:W";
}

static const char *write_sloanes(const Code *code, const Stored *stored, bool parts) {
    Text text = {0};
    for (size_t i = 0; i < stored->count * (parts ? 1 : 2); i++)
        text_append(&text, "%.17g\n", stored->real[i]);
    const char *path = format("%zux%zu.gos", code->rows, code->size);
    write_file(path, text.data);
    text_destroy(&text);
    return path;
}

/* Returns the file with its variable, or NULL if the container cannot take that layout. */
static const char *store(const Code *code, Layout layout, Container container) {
    const bool two_axes = !strchr(layout.order, 'M');
    if (container > NPZ) layout.column_major = container != SLOANES;
    if ((two_axes && code->antennas > 1) ||
        (container == SLOANES && (!two_axes || code->rows == 1)) ||
        (container >= MAT_CELL && layout.leading_one) ||
        (container == MAT_CELL &&
         (two_axes || layout.parts || !string_ends_with(layout.order, "L"))))
        return NULL;
    const Stored stored = lay_out(code, layout);
    const char *name = container <= NPZ       ? write_numpy(&stored, layout, container == NPZ)
                       : container == SLOANES ? write_sloanes(code, &stored, layout.parts)
                                              : write_matlab(stored, layout.parts, container);
    free(stored.real);
    return name;
}

/* The same words but for a positive factor each; square ones may all be transposed. */
static bool is_itself(const Code *found, const Code *stored, bool transposed) {
    if (found->size != stored->size || found->rows != stored->rows ||
        found->antennas != stored->antennas)
        return false;
    const size_t columns = found->antennas;
    for (size_t l = 0; l < found->size; l++) {
        const Complex *word = code_word(stored, l);
        double power = 0;
        for (size_t i = 0; i < code_entries(found); i++) power += complex_power(word[i]);
        for (size_t i = 0; i < code_entries(found); i++) {
            const Complex entry = word[transposed ? i % columns * columns + i / columns : i];
            if (!(cabs(code_word(found, l)[i] - entry * sqrt((double)columns / power)) < 1e-9))
                return false;
        }
    }
    return true;
}

typedef struct {
    size_t read, refused;
} Monitor;

static void check_layout(const char *what, const Code *code, bool unitary, Layout layout,
                         Container container, Monitor *counts) {
    /* A Game of Sloanes vector may have any length, and then nothing shows the numbers' order. */
    if (container == SLOANES && !unitary) layout = (Layout){"LxT"};
    /* Nor does it at T = 2, where this order only swaps two numbers within each vector. */
    if (container == SLOANES && code->rows == 2 && *layout.order == 'T') layout.parts = false;
    const char *name = store(code, layout, container);
    if (!name) return;
    const char *path = format("%.*s", (int)strcspn(name, ":"), name);
    const char *axes = format("%s%s", layout.order, layout.parts ? "x2" : "");
    const char *column = strchr(layout.order, 'M');
    Text notes = {0};
    Error error = noting_error(&notes);
    Code found = {0};
    const Status status = format_read(path, false, &found, &error);
    const bool transposed = code_is_square(code) && column && strchr(column, 'T');
    const bool right = (unitary || container == SLOANES) && is_itself(&found, code, transposed);
    /* Numbers of one modulus are unit vectors in the format's order too, and ustm writes those same
     * bytes for that other code. It must read them back, so it can only name the true order. */
    const bool noted =
        container == SLOANES && strstr(notes.data, format("write %s@%s", name, axes));
    CHECK(status == STATUS_BAD_INPUT || right || noted,
          "%s as %s%s in %s was read as %zu words of %zu x %zu: %s", what,
          layout.leading_one ? "1x" : "", axes, name, found.size, found.rows, found.antennas,
          notes.data);
    const bool usual =
        !layout.parts && strcmp(layout.order, container <= NPZ ? "LxTxM" : "TxMxL") == 0;
    const bool list_of_scalars =
        container == MAT_CELL && code->rows == 1; /* no likelier than eye(2) */
    CHECK(right || !unitary || !usual || list_of_scalars, "%s in the usual layout: %s", what,
          error.message);
    counts->read += right;
    counts->refused += status != STATUS_OK;
    code_destroy(&found);
    if (unitary) { /* and once its axes are named, it is always read */
        assert_ok(format_read(format("%s@%s", name, axes), false, &found, &error));
        CHECK(is_itself(&found, code, false), "%s as %s@%s", what, name, axes);
        code_destroy(&found);
    }
    text_destroy(&notes);
}

/* Every order in every container, and the rest by chance. Destroys the code. */
static void check_code(const char *what, Code code, bool unitary, Random *random, Monitor *counts) {
    for (Container container = NPY; container < CONTAINERS; container++)
        for (size_t i = 0; i < COUNT_OF(ORDERS); i++) {
            Layout layout = {ORDERS[i]};
            layout.leading_one = random_bernoulli(random, 0.25);
            layout.parts = random_bernoulli(random, 0.25);
            layout.column_major = random_bernoulli(random, 0.5);
            check_layout(what, &code, unitary, layout, container, counts);
        }
    code_destroy(&code);
}

static Code scaled(Code code, double scale) {
    for (size_t i = 0; i < code.size * code_entries(&code); i++) code.words[i] *= scale;
    return code;
}

static Code draw_code(Random *random) {
    const size_t antennas = 1 + random_below(random, 3);
    const size_t rows = antennas + random_below(random, 5);
    const size_t size = 2 + random_below(random, 12);
    return code_at_random(antennas, rows, size, random_bits(random));
}

TEST(codes_with_no_symmetry_are_read_as_themselves) {
    Random random = random_create(1, 0);
    Monitor counts = {0};
    for (size_t i = 0; i < 30; i++) {
        const Code code = draw_code(&random);
        check_code("a random code", scaled(code, i % 2 ? 1 : random_log_uniform(&random, 0.1, 10)),
                   true, &random, &counts);
    }
    CHECK(counts.refused < counts.read, "%zu read, %zu refused", counts.read, counts.refused);
}

TEST(symmetric_codes_are_never_read_as_others) {
    static const char *const NAMES[] = {"orthogonal:4",
                                        "sl2f3",
                                        "g21-4",
                                        "cyclic:8:1,3",
                                        "dpsk:8",
                                        "systematic:2:17:1,12,11,9,14,6,10,0",
                                        "systematic:1:7:1,2,4",
                                        "systematic:1:16:1,2,5,7,7"};
    Random random = random_create(2, 0);
    Monitor counts = {0};
    for (size_t i = 0; i < 2 * COUNT_OF(NAMES); i++) {
        const Code code = code_named(NAMES[i / 2]);
        check_code(NAMES[i / 2], scaled(code, i % 2 ? sqrt((double)code.rows) : 1), true, &random,
                   &counts);
    }
    CHECK(counts.refused < counts.read, "%zu read, %zu refused", counts.read, counts.refused);
}

/* Every word whose entries come from `symbols`, or Alamouti's words on them. */
static Code product_code(size_t antennas, size_t rows, const Complex *symbols, size_t count,
                         bool alamouti) {
    const size_t places = alamouti ? 2 : rows * antennas;
    Code code = code_create(antennas, rows, (size_t)lround(pow((double)count, (double)places)));
    for (size_t l = 0; l < code.size; l++) {
        Complex *word = code_word(&code, l);
        for (size_t i = 0, rest = l; i < places; i++, rest /= count)
            word[i] = symbols[rest % count];
        if (alamouti) word[2] = -conj(word[1]), word[3] = conj(word[0]);
    }
    return code;
}

TEST(codes_that_are_not_unitary_are_refused) {
    const Complex rings[] = {1, I, -1, -I, 2, 2 * I, -2, -2 * I}, levels[] = {1, -1, 3, -3};
    Random random = random_create(3, 0);
    Monitor counts = {0};
    check_code("two-ring Alamouti", product_code(2, 2, rings, 8, true), false, &random, &counts);
    check_code("4-PAM Alamouti", product_code(2, 2, levels, 4, true), false, &random, &counts);
    check_code("BPSK on two antennas", product_code(2, 2, levels, 2, false), false, &random,
               &counts);
    for (size_t i = 0; i < 12; i++) {
        Code code = draw_code(&random);
        for (size_t k = 0; k < (i % 2 ? 1 : code.size * code_entries(&code)); k++)
            code.words[k] += 2 + random_gaussian(&random);
        check_code("a spoiled code", code, false, &random, &counts);
    }
    check_code("two-ring vectors", product_code(1, 2, rings, 8, false), false, &random, &counts);
    check_code("on-off vectors", product_code(1, 3, (Complex[]){0.1, 1}, 2, false), false, &random,
               &counts);
    REQUIRE(counts.refused > 400);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(codes_with_no_symmetry_are_read_as_themselves),
        IN_SCRATCH(symmetric_codes_are_never_read_as_others),
        IN_SCRATCH(codes_that_are_not_unitary_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
