#include "outer/outer_code.h"

#include "common/hash.h"
#include "common/memory.h"
#include "common/random.h"

#include <stdlib.h>

OuterCode outer_code_create(ParityMatrix matrix, size_t information_bits, size_t sent_bits) {
    OuterCode code = {matrix, information_bits, .sent_bits = sent_bits};
    code.information = memory_allocate(information_bits, sizeof *code.information);
    code.sent = memory_allocate(sent_bits, sizeof *code.sent);
    return code;
}

void outer_code_destroy(OuterCode *code) {
    parity_matrix_destroy(&code->matrix);
    free(code->information);
    free(code->sent);
    *code = (OuterCode){0};
}

/* Fisher and Yates's shuffle. */
void outer_code_interleave(OuterCode *code) {
    Random random = random_create(0, code->sent_bits);
    for (size_t left = code->sent_bits; left > 1; left--) {
        const size_t drawn = random_below(&random, left);
        const uint32_t column = code->sent[drawn];
        code->sent[drawn] = code->sent[left - 1];
        code->sent[left - 1] = column;
    }
}

/* Erasure decoding: a check with one unknown bit settles it. */
size_t outer_code_unrecoverable_bits(const OuterCode *code) {
    const ParityMatrix *matrix = &code->matrix;
    bool *known = memory_allocate(matrix->columns, sizeof *known);
    for (size_t i = 0; i < code->sent_bits; i++) known[code->sent[i]] = true;
    for (bool progress = true; progress;) {
        progress = false;
        for (size_t row = 0; row < matrix->rows; row++) {
            size_t unknown = 0;
            EACH_ONE (column, matrix, row) unknown += !known[*column];
            if (unknown != 1) continue;
            EACH_ONE (column, matrix, row) known[*column] = true;
            progress = true;
        }
    }
    size_t count = 0;
    for (size_t i = 0; i < code->information_bits; i++) count += !known[code->information[i]];
    free(known);
    return count;
}

static uint64_t hash_list(uint64_t hash, const uint32_t *list, size_t count) {
    hash = hash_number(hash, count, 4);
    for (size_t i = 0; i < count; i++) hash = hash_number(hash, list[i], 4);
    return hash;
}

uint64_t outer_code_fingerprint(const OuterCode *code) {
    const ParityMatrix *matrix = &code->matrix;
    uint64_t hash = hash_list(HASH_START, matrix->starts, matrix->rows + 1);
    hash = hash_list(hash, matrix->ones, parity_matrix_ones(matrix));
    hash = hash_list(hash, code->information, code->information_bits);
    return hash_list(hash, code->sent, code->sent_bits);
}
