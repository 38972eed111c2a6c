#include "outer/nr_ldpc.h"

#include "common/memory.h"
#include "outer/nr_base_graphs.h"

enum {
    MAX_LIFTING_SIZE = 384,
    PUNCTURED_COLUMNS = 2,
    CORE_ROWS = 4 /* each later row has a parity column that is in no other */
};

/* Clause 7.2.2. */
static unsigned choose_graph(size_t k, size_t e) {
    return k <= 292 || 4 * k <= e || (k <= 3824 && 100 * k <= 67 * e) ? 2 : 1;
}

/* Clause 5.2.2. */
NrLifting nr_lifting(size_t information_bits, size_t sent_bits) {
    static const size_t SMALLEST[NR_LIFTING_SETS] = {2, 3, 5, 7, 9, 11, 13, 15};
    const size_t k = information_bits;
    NrLifting lifting = {choose_graph(k, sent_bits)};
    const size_t columns = lifting.graph == 1 ? 22 : k > 640 ? 10 : k > 560 ? 9 : k > 192 ? 8 : 6;
    for (size_t set = 0; set < NR_LIFTING_SETS; set++) {
        size_t size = SMALLEST[set];
        while (columns * size < k) size *= 2;
        if (size <= MAX_LIFTING_SIZE && (!lifting.size || size < lifting.size))
            lifting = (NrLifting){lifting.graph, size, set};
    }
    return lifting;
}

/* Clause 5.3.2: the first so many checks, without the filler bits' columns. */
static ParityMatrix lift(NrLifting lifting, size_t information_bits, size_t checks) {
    const NrBaseGraph *graph = nr_base_graph(lifting.graph);
    const size_t z = lifting.size, first_parity = graph->information_columns * z;
    const ParityMatrix matrix =
        parity_matrix_create(checks, information_bits + checks, graph->count * z);
    const NrEntry *first = graph->entries, *end = first + graph->count;
    uint32_t ones = 0;
    for (size_t check = 0; check < checks; check++) {
        while (first->row < check / z) first++;
        for (const NrEntry *entry = first; entry < end && entry->row == first->row; entry++) {
            const size_t bit = entry->column * z + (check + entry->shifts[lifting.set]) % z;
            if (bit < information_bits) matrix.ones[ones++] = (uint32_t)bit;
            if (bit >= first_parity)
                matrix.ones[ones++] = (uint32_t)(information_bits + bit - first_parity);
        }
        matrix.starts[check + 1] = ones;
    }
    return matrix;
}

/* The circular buffer is that of clause 5.4.2.1. */
Status nr_ldpc_create(size_t information_bits, size_t sent_bits, OuterCode *code, Error *error) {
    if (sent_bits < information_bits)
        return error_refuse(
            error, "E = %zu bits sent cannot carry K = %zu information bits; K comes first",
            sent_bits, information_bits);
    const NrLifting lifting = nr_lifting(information_bits, sent_bits);
    const NrBaseGraph *graph = nr_base_graph(lifting.graph);
    if (!lifting.size)
        return error_refuse(error, "at this rate 5G takes base graph %u, whose K is at most %zu%s",
                            lifting.graph, graph->information_columns * MAX_LIFTING_SIZE,
                            lifting.graph == 2 ? "; a larger K needs an E below 4 K" : "");
    const size_t punctured = size_min(PUNCTURED_COLUMNS * lifting.size, information_bits),
                 parity_bits = graph->rows * lifting.size,
                 buffer = information_bits - punctured + parity_bits,
                 parity_sent = size_min(sent_bits + punctured - information_bits, parity_bits),
                 checks = size_max(parity_sent, CORE_ROWS * lifting.size);
    *code = outer_code_create(lift(lifting, information_bits, checks), information_bits, sent_bits);
    for (size_t i = 0; i < information_bits; i++) code->information[i] = (uint32_t)i;
    for (size_t i = 0; i < sent_bits; i++) code->sent[i] = (uint32_t)(punctured + i % buffer);
    return STATUS_OK;
}
