#include "codes/labels.h"

#include "common/memory.h"

const char *labeling_name(size_t index) {
    static const char *const NAMES[] = {"own", "natural", "gray", "optimized", "complement"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

void labels_set_natural(Code *code) {
    for (uint32_t l = 0; l < code->size; l++) code->labels[l] = l;
}

void labels_set_gray(Code *code) {
    for (uint32_t l = 0; l < code->size; l++) code->labels[l] = (uint32_t)labels_gray(l);
}

void labels_set_complement(Code *code) {
    const uint32_t half = (uint32_t)code->size / 2;
    for (uint32_t l = 0; l < half; l++) {
        code->labels[l] = l;
        code->labels[l + half] = l ^ (2 * half - 1);
    }
}
