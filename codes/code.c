#include "codes/code.h"

#include "codes/product_graph.h"
#include "common/bounds.h"
#include "common/c_locale.h"
#include "common/hash.h"
#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Status code_check_limits(Dimensions dimensions, Error *error) {
    const size_t antennas = dimensions.antennas, rows = dimensions.rows, size = dimensions.size;
    if (antennas < 1 || antennas > MAX_TRANSMIT_ANTENNAS)
        return error_refuse(error, "%zu transmit antennas are outside the limits, 1 to %d",
                            antennas, MAX_TRANSMIT_ANTENNAS);
    if (rows > MAX_BLOCK_LENGTH)
        return error_refuse(error, "a block length of %zu is past the limit, %d", rows,
                            MAX_BLOCK_LENGTH);
    if (rows == 0 && dimensions.nonunitary) return error_refuse(error, "a codeword has no rows");
    if (rows < antennas && !dimensions.nonunitary)
        return error_refuse(error, "a codeword of %zu rows cannot have %zu orthonormal columns",
                            rows, antennas);
    if (size < 2 || size > MAX_WORDS)
        return error_refuse(error, "a size of %zu is outside the limits, 2 to %d codewords", size,
                            MAX_WORDS);
    return STATUS_OK;
}

Code code_of_words(size_t antennas, size_t rows, size_t size, Complex *words) {
    Code code = {.antennas = antennas, .rows = rows, .size = size, .symmetry = {size, 1}};
    code.words = words;
    code.labels = memory_allocate(size, sizeof *code.labels);
    for (size_t l = 0; l < size; l++) code.labels[l] = (uint32_t)l;
    return code;
}

Code code_create(size_t antennas, size_t rows, size_t size) {
    return code_of_words(antennas, rows, size,
                         memory_allocate(size * rows * antennas, sizeof(Complex)));
}

Code code_of_formula(const Formula *formula) {
    const double size = round(exp2(formula_bits(formula)));
    Code code = size <= MAX_WORDS ? code_create(formula->antennas, formula->rows, (size_t)size)
                                  : (Code){formula->antennas, formula->rows, UNLISTED};
    code.formula = *formula;
    code.nonunitary = formula->kind == FORMULA_PILOT_QAM;
    return code;
}

Status code_require_list(const Code *code, const char *what, Error *error) {
    if (code_is_listed(code)) return STATUS_OK;
    return error_refuse(error,
                        "%s needs a list of the words, and this code has %s, past the limit of %d",
                        what, formula_size(&code->formula).text, MAX_WORDS);
}

static Complex *copy_generators(StructureKind structure, size_t rows, const Complex *generators) {
    if (!generators) return NULL;
    return memory_copy(generators, structure_get(structure)->generators * rows * rows,
                       sizeof *generators);
}

void code_set_structure(Code *code, StructureKind structure, const Shape *shape,
                        const Complex *generators) {
    code->structure = structure;
    code->shape = *shape;
    code->symmetry = structure_symmetry(structure, shape);
    code->generators = copy_generators(structure, code->rows, generators);
}

Code code_generate_while(StructureKind structure, const Shape *shape, size_t antennas, size_t rows,
                         const Complex *generators, bool (*should_continue)(void *context),
                         void *context) {
    const size_t size = shape_size(shape);
    Code code = code_of_words(antennas, rows, size,
                              memory_resize(NULL, size * rows * antennas, sizeof(Complex)));
    code_set_structure(&code, structure, shape, generators);
    ProductGraph graph = product_graph_create(structure, shape, antennas, rows);
    Complex *nodes = product_graph_allocate_nodes(&graph);
    memcpy(nodes, generators, product_graph_input_entries(&graph) * sizeof *nodes);
    size_t made = 0;
    for (size_t node = graph.inputs; made < size && (!should_continue || should_continue(context));
         made++) {
        for (; node <= graph.word_node[made]; node++) {
            product_graph_evaluate(&graph, node, node + 1, nodes);
            /* Rounding must not build up over a long run of powers. */
            matrix_make_unitary(rows, antennas, nodes + product_graph_offset(&graph, node));
        }
        memcpy(code_word(&code, made), nodes + product_graph_offset(&graph, graph.word_node[made]),
               code_entries(&code) * sizeof *nodes);
    }
    free(nodes);
    product_graph_destroy(&graph);
    if (made < size) code_destroy(&code);
    return code;
}

Code code_generate(StructureKind structure, const Shape *shape, size_t antennas, size_t rows,
                   const Complex *generators) {
    return code_generate_while(structure, shape, antennas, rows, generators, NULL, NULL);
}

Code code_copy(const Code *code) {
    Code copy = *code;
    copy.origin = code->origin ? string_copy(code->origin) : NULL;
    if (!code_is_listed(code)) return copy;
    copy.words = memory_copy(code->words, code->size * code_entries(code), sizeof *code->words);
    copy.labels = memory_copy(code->labels, code->size, sizeof *code->labels);
    copy.generators = copy_generators(code->structure, code->rows, code->generators);
    return copy;
}

void code_destroy(Code *code) {
    free(code->words);
    free(code->labels);
    free(code->generators);
    free(code->origin);
    *code = (Code){0};
}

void code_forget_structure(Code *code) {
    free(code->generators);
    code->generators = NULL;
    code->formula = (Formula){0};
    code->structure = STRUCTURE_FREE;
    code->shape = (Shape){0};
    code->symmetry = (Symmetry){code->size, 1};
}

void code_add_origin(Code *code, const char *format, ...) {
    char line[2 * MAX_TEXT];
    va_list arguments;
    va_start(arguments, format);
    c_vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ') *c = ' ';
    char *origin = code->origin ? string_format("%s\n%s", code->origin, line) : string_copy(line);
    free(code->origin);
    code->origin = origin;
}

void code_keep_words(Code *code, const size_t *chosen, size_t size) {
    bool *kept = memory_allocate(code->size, sizeof *kept);
    for (size_t i = 0; i < size; i++) kept[chosen[i]] = true;
    for (size_t l = 0, next = 0; l < code->size; l++) {
        if (!kept[l]) continue;
        memmove(code_word(code, next), code_word(code, l), code_entries(code) * sizeof(Complex));
        code->labels[next] = (uint32_t)next;
        next++;
    }
    free(kept);
    code_add_origin(code, "subset = %zu, of %zu words", size, code->size);
    code->size = size;
    code_forget_structure(code);
}

void code_signal_matrix(const Code *code, size_t index, Complex *signal) {
    const size_t entries = code_entries(code),
                 identity_entries = code_is_square(code) ? entries : 0;
    if (identity_entries) matrix_identity(code->antennas, code->antennas, signal);
    for (size_t i = 0; i < entries; i++) signal[identity_entries + i] = code_word(code, index)[i];
    for (size_t i = 0; i < 2 * identity_entries; i++) signal[i] *= M_SQRT1_2;
}

double code_word_power(const Code *code, size_t index) {
    double norm = 0;
    for (size_t i = 0; i < code_entries(code); i++)
        norm += complex_power(code_word(code, index)[i]);
    return norm / (double)code->antennas;
}

bool code_is_diagonal(const Code *code) {
    const size_t order = code->antennas;
    if (!code_is_square(code)) return false;
    for (size_t l = 0; l < code->size; l++)
        for (size_t i = 0; i < order; i++)
            for (size_t j = 0; j < order; j++)
                if (i != j && code_word(code, l)[i * order + j] != 0) return false;
    return true;
}

uint64_t code_fingerprint(const Code *code) {
    uint64_t hash = hash_number(
        hash_number(hash_number(HASH_START, code->antennas, 8), code->rows, 8), code->size, 8);
    if (!code_is_listed(code)) {
        const Formula *formula = &code->formula;
        const NumberText parameter = number_write(formula->parameter);
        hash = hash_number(hash_number(hash, formula->kind, 1), formula->level_bits, 1);
        return hash_bytes(hash, parameter.text, strlen(parameter.text));
    }
    for (size_t i = 0; i < 2 * code->size * code_entries(code); i++) {
        /* Rounded, since another machine's sine may differ in the last bit. */
        hash = hash_number(hash, (uint64_t)lround(0x1p26 * ((const double *)code->words)[i]), 4);
    }
    for (size_t l = 0; l < code->size; l++) hash = hash_number(hash, code->labels[l], 4);
    return code->nonunitary ? hash_number(hash, 1, 1) : hash;
}
