/* Readers look at sizes and depths before they unpack, and say the true cause. Each file is read by
 * the program under a cap on memory that its largest array would break. */
#include "codes/files/mat_outline.h"
#include "tests/support/program.h"

#include <hdf5.h>
#include <matio.h>
#include <unistd.h>
#include <zip.h>
#include <zlib.h>

enum { CAP_MIB = 256 };
static const size_t SAMPLES = (size_t)CAP_MIB << 14; /* of 4 x 2 real numbers, to fill the cap */

static double WORDS[] = {1, 0, 0, 1, 0, 1, -1, 0}; /* I and J, at the distance sqrt(1/2) */
static const char FOUND[] = ",2,4,2,0.5,0.7071067";

/* The sanitizers reserve terabytes, so they run with no cap. */
static bool can_cap(void) {
    return program_run(format("ulimit -v %d; ustm --version", CAP_MIB << 10)).status == 0;
}

static Ran info(int status, const char *code) {
    return program_expect(status,
                          format("%s ustm info --csv --threads 1 '%s'",
                                 can_cap() ? format("ulimit -v %d;", CAP_MIB << 10) : "", code));
}

static void assert_found(const char *code) {
    const Ran ran = info(0, code);
    assert_contains(ran.out, FOUND);
    CHECK(!strstr(ran.err, "damaged"), "%s", ran.err);
}

static void assert_cause(const char *code, const char *cause) {
    const Ran ran = info(2, code);
    assert_contains(ran.err, cause);
}

/* With a hole, which reads as zeros and takes no room. */
static void extend(const char *path, size_t bytes) { REQUIRE(truncate(path, (off_t)bytes) == 0); }

static void write_npy(const char *path, const char *type, const char *shape, size_t bytes) {
    Text file = {0};
    text_append(&file, "\x93NUMPY\1%c%c%c%-117s\n", 0, 118, 0,
                format("{'descr': %s, 'fortran_order': False, 'shape': (%s), }", type, shape));
    text_append_bytes(&file, WORDS, sizeof WORDS);
    write_bytes(path, file.data, file.length);
    extend(path, 128 + bytes);
    text_destroy(&file);
}

static void write_npz(const char *first, const char *second) {
    zip_t *archive = zip_open("a.npz", ZIP_CREATE | ZIP_TRUNCATE, NULL);
    for (const char *const *name = (const char *[]){first, second, NULL}; *name; name++) {
        const zip_int64_t index =
            zip_file_add(archive, *name, zip_source_file(archive, *name, 0, -1), 0);
        zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_DEFLATE, 1);
    }
    assert_int_equal(zip_close(archive), 0);
}

TEST(numpy_headers_are_read_first) {
    write_npy("H.npy", "'=f8'", format("%zu, 4, 2", SAMPLES), SAMPLES * 64);
    write_npy("W.npy", "'=f8'", "2, 2, 2", sizeof WORDS);
    write_npz("H.npy", "W.npy");
    assert_found("a.npz");
    assert_cause("a.npz:H", "2 to 131072 codewords");
    assert_cause("H.npy", "2 to 131072 codewords");
    write_npy("a.npy", "'=f8'", "2, 2, 2", SAMPLES * 64);
    assert_cause("a.npy", "too long");
    write_npy("a.npy", "'=c16'", "131072, 64, 16", SAMPLES * 64);
    assert_cause("a.npy", "cut short");
    write_bytes("a.npy", "\x93NUMPY\2\0\0\0\0\x40", 12);
    extend("a.npy", SAMPLES * 64);
    assert_cause("a.npy", "header of 1073741824 bytes is past the limit");
}

TEST(numpy_files_without_numbers_say_what_they_hold) {
    static const char *const CASES[][2] = {
        {"'<U8'", "it holds text"},           {"'<M8[s]'", "it holds dates"},
        {"[('W', '<f8')]", "named fields"},   {"'|b1'", ".astype(complex)"},
        {"'|O'", "it holds a Python object"}, {"'|O'", "np.savez"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_npy("x.npy", CASES[i][0], "", 8);
        write_npz("x.npy", NULL);
        assert_cause("x.npy", CASES[i][1]);
        assert_cause("a.npz", CASES[i][1]);
    }
    assert_int_equal(rename("a.npz", "a.npy"), 0);
    assert_cause("a.npy", "end its name in .npz");
    assert_cause("a.npz", "No such file");
}

TEST(text_files_are_judged_by_name_and_size_first) {
    static const char *const CASES[][2] = {{"samples.txt", "must give its shape"},
                                           {"3x4.txt", "larger than the limit, 16 MiB"},
                                           {"a.ustm", "larger than the limit, 8192 MiB"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file(CASES[i][0], "");
        extend(CASES[i][0], (size_t)9 << 30);
        assert_cause(CASES[i][0], CASES[i][1]);
    }
}

/* Writes cb.H, of zeros, and cb.W. */
static void write_struct(enum mat_ft version, enum matio_compression compression, size_t *lengths) {
    double *zeros = calloc(lengths[0] * lengths[1] * lengths[2], sizeof *zeros);
    matvar_t *book = Mat_VarCreateStruct("cb", 2, (size_t[]){1, 1}, (const char *[]){"H", "W"}, 2);
    Mat_VarSetStructFieldByIndex(
        book, 0, 0,
        Mat_VarCreate("H", MAT_C_DOUBLE, MAT_T_UINT8, 3, lengths, zeros, MAT_F_DONT_COPY_DATA));
    Mat_VarSetStructFieldByIndex(
        book, 1, 0,
        Mat_VarCreate("W", MAT_C_DOUBLE, MAT_T_DOUBLE, 3, (size_t[]){2, 2, 2}, WORDS, 0));
    mat_t *file = Mat_CreateVer("a.mat", NULL, version);
    assert_int_equal(Mat_VarWrite(file, book, compression), 0);
    Mat_Close(file);
    Mat_VarFree(book);
    free(zeros);
}

TEST(a_struct_s_large_field_stays_packed) {
    size_t lengths[] = {SAMPLES, 4, 2};
    for (size_t i = 0; i < 3; i++) {
        write_struct(i < 2 ? MAT_FT_MAT5 : MAT_FT_MAT73,
                     i ? MAT_COMPRESSION_ZLIB : MAT_COMPRESSION_NONE, lengths);
        assert_found("a.mat");
        assert_cause("a.mat:cb.H", "past the limit, 64");
    }
}

TEST(a_field_that_could_be_the_code_is_unpacked_unless_another_is_named) {
    write_struct(MAT_FT_MAT5, MAT_COMPRESSION_ZLIB, (size_t[]){64, 16, SAMPLES / 128});
    assert_found("a.mat:cb.W");
    if (can_cap()) assert_contains(info(1, "a.mat").err, "out of memory");
}

#define APPEND_WORDS(bytes, ...)                                                                   \
    text_append_bytes(bytes, (const uint32_t[]){__VA_ARGS__},                                      \
                      sizeof((const uint32_t[]){__VA_ARGS__}))

enum { ARRAY_HEADER = 48, ONE_LETTER = 1 << 16 | MAT_T_INT8 };

/* An array named `letter`, which `rest` more bytes complete. */
static void append_header(Text *bytes, uint32_t kind, char letter, uint32_t side, size_t rest) {
    APPEND_WORDS(bytes, MAT_T_MATRIX, (uint32_t)(ARRAY_HEADER - 8 + rest), MAT_T_UINT32, 8, kind, 0,
                 MAT_T_INT32, 8, side, side, letter ? ONE_LETTER : MAT_T_INT8,
                 0x01010101U * (uint32_t)letter);
}

enum { WORDS_BYTES = ARRAY_HEADER + 16 + sizeof WORDS };

static void append_words(Text *bytes) {
    APPEND_WORDS(bytes, MAT_T_MATRIX, WORDS_BYTES - 8, MAT_T_UINT32, 8, MAT_C_DOUBLE, 0,
                 MAT_T_INT32, 12, 2, 2, 2, 0, ONE_LETTER, 0x01010101U * 'W', MAT_T_DOUBLE,
                 sizeof WORDS);
    text_append_bytes(bytes, WORDS, sizeof WORDS);
}

static void start_mat(void) {
    Text file = {0};
    text_append(&file, "%-116s%c%c%c%c%c%c%c%c", "MATLAB 5.0 MAT-file", 0, 0, 0, 0, 0, 0, 0, 0);
    text_append_bytes(&file, (const uint16_t[]){MAT_FT_MAT5, 'M' << 8 | 'I'}, 4);
    write_bytes("a.mat", file.data, file.length);
    text_destroy(&file);
}

/* Empties `bytes`. */
static void add_variable(Text *bytes, bool compressed) {
    FILE *file = fopen("a.mat", "ab");
    REQUIRE(file);
    uLongf length = compressBound(bytes->length);
    Bytef *packed = memory_allocate(length, 1);
    REQUIRE(compress(packed, &length, (const Bytef *)bytes->data, bytes->length) == Z_OK);
    if (compressed) fwrite((const uint32_t[]){MAT_T_COMPRESSED, (uint32_t)length}, 4, 2, file);
    fwrite(compressed ? (void *)packed : bytes->data, 1, compressed ? length : bytes->length, file);
    fclose(file);
    free(packed);
    text_destroy(bytes);
}

static void write_variable(Text *bytes, bool compressed) {
    start_mat();
    add_variable(bytes, compressed);
}

static void append_nested_words(Text *bytes, size_t levels) {
    while (levels-- > 0)
        append_header(bytes, MAT_C_CELL, 'c', 1, levels * ARRAY_HEADER + WORDS_BYTES);
    append_words(bytes);
}

TEST(false_claims_and_deep_cells_are_refused) {
    Text bytes = {0};
    for (int compressed = 0; compressed < 2; compressed++) {
        static const uint32_t KINDS[] = {MAT_C_CELL, MAT_C_STRUCT, MAT_C_FUNCTION};
        for (size_t i = 0; i < 2 * COUNT_OF(KINDS); i++) {
            const bool is_struct = KINDS[i / 2] == MAT_C_STRUCT;
            append_header(&bytes, KINDS[i / 2], 'c', i % 2 ? 30000 : 2000, is_struct ? 24 : 8);
            if (is_struct)
                APPEND_WORDS(&bytes, 4 << 16 | MAT_T_INT32, 4, 4 << 16 | MAT_T_INT8, 'W');
            APPEND_WORDS(&bytes, MAT_T_MATRIX, 0);
            write_variable(&bytes, compressed);
            assert_cause("a.mat", i % 2 ? "900000000 arrays, past the limit, 4194304"
                                        : "claims far more than it holds");
        }
        append_header(&bytes, MAT_C_CELL, 'c', 1, ARRAY_HEADER + 8);
        append_header(&bytes, MAT_C_DOUBLE, 0, 30000, 8);
        APPEND_WORDS(&bytes, MAT_T_DOUBLE, 0);
        write_variable(&bytes, compressed);
        assert_cause("a.mat", "claims far more than it holds");

        append_words(&bytes);
        memcpy(bytes.data + 32, (const uint32_t[]){64, 16, 131072}, 12);
        write_variable(&bytes, compressed);
        assert_cause("a.mat", "more numbers than the file can hold");

        append_nested_words(&bytes, MAT_MAX_LEVELS);
        write_variable(&bytes, compressed);
        assert_found("a.mat");
        for (size_t levels = MAT_MAX_LEVELS + 1; levels < 60000; levels *= 200) {
            append_nested_words(&bytes, levels);
            write_variable(&bytes, compressed);
            assert_cause("a.mat", "c cannot be read (its cells and structs nest deeper");
        }
        append_words(&bytes);
        write_variable(&bytes, compressed);
        append_nested_words(&bytes, 50000);
        add_variable(&bytes, compressed);
        assert_found("a.mat");
    }
}

/* A cell array of this many cells, which holds itself if there is one. */
static void write_hdf5_cell(hsize_t count) {
    Mat_Close(Mat_CreateVer("a.mat", NULL, MAT_FT_MAT73));
    const hid_t file = H5Fopen("a.mat", H5F_ACC_RDWR, H5P_DEFAULT);
    const hid_t space = H5Screate_simple(2, (hsize_t[]){count, 1}, NULL);
    const hid_t scalar = H5Screate(H5S_SCALAR), text = H5Tcopy(H5T_C_S1);
    const hid_t cell =
        H5Dcreate2(file, "c", H5T_STD_REF_OBJ, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    H5Tset_size(text, 4);
    const hid_t kind = H5Acreate2(cell, "MATLAB_class", text, scalar, H5P_DEFAULT, H5P_DEFAULT);
    H5Awrite(kind, text, "cell");
    hobj_ref_t itself;
    H5Rcreate(&itself, file, "c", H5R_OBJECT, -1);
    if (count == 1) H5Dwrite(cell, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, &itself);
    for (const hid_t *id = (const hid_t[]){kind, cell, text, scalar, space, file, 0}; *id; id++)
        REQUIRE(H5Idec_ref(*id) == 0);
}

TEST(version_7_3_has_the_same_limits) {
    write_hdf5_cell(900000000);
    assert_cause("a.mat", "900000000 arrays, past the limit");
    write_hdf5_cell(1);
    assert_cause("a.mat", "nest deeper than the limit");
    extend("a.mat", 1000);
    assert_cause("a.mat", "cut short");

    matvar_t *cells = Mat_VarCreate("c", MAT_C_CELL, MAT_T_CELL, 2, (size_t[]){1, 2}, NULL, 0);
    for (size_t l = 0; l < 2; l++)
        Mat_VarSetCell(
            cells, (int)l,
            Mat_VarCreate(NULL, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){2, 2}, WORDS + 4 * l, 0));
    mat_t *file = Mat_CreateVer("a.mat", NULL, MAT_FT_MAT73);
    assert_int_equal(Mat_VarWrite(file, cells, MAT_COMPRESSION_NONE), 0);
    Mat_Close(file);
    Mat_VarFree(cells);
    assert_found("a.mat");
}

/* As MATLAB saves a string or a table: an instance, and at the end the data of all instances. */
static void add_object(void) {
    Text bytes = {0};
    APPEND_WORDS(&bytes, MAT_T_MATRIX, 24, MAT_T_UINT32, 8, MAT_C_OPAQUE, 0, ONE_LETTER,
                 0x01010101U * 's');
    add_variable(&bytes, true);
    append_header(&bytes, MAT_C_UINT8, 0, 2, 8);
    APPEND_WORDS(&bytes, 4 << 16 | MAT_T_UINT8, 0);
    add_variable(&bytes, true);
}

TEST(objects_are_passed_over_and_are_no_damage) {
    const char *path = in_checkout("tests/data/foreign/object-field.mat");
    const Ran ran = info(0, path);
    assert_contains(ran.err, "read cb.W, the one code among cb.x, cb.W");
    assert_contains(ran.out, ",2,4,4,1,0.7071067");
    assert_cause(format("%s:cb.x", path), "it is a MATLAB object");
    start_mat();
    add_object();
    assert_cause("a.mat", "As for s, it is a MATLAB object");
    Text bytes = {0};
    append_words(&bytes);
    write_variable(&bytes, true);
    add_object();
    assert_found("a.mat");
    assert_cause("a.mat:V", "it has s, W");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(numpy_headers_are_read_first),
        IN_SCRATCH(numpy_files_without_numbers_say_what_they_hold),
        IN_SCRATCH(text_files_are_judged_by_name_and_size_first),
        IN_SCRATCH(a_struct_s_large_field_stays_packed),
        IN_SCRATCH(a_field_that_could_be_the_code_is_unpacked_unless_another_is_named),
        IN_SCRATCH(false_claims_and_deep_cells_are_refused),
        IN_SCRATCH(version_7_3_has_the_same_limits),
        IN_SCRATCH(objects_are_passed_over_and_are_no_damage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
