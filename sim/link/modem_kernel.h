/* The transmitter and the decoder, between a caller's arrays and the lanes. */
#pragma once

#include "decoder/llr_kernel.h"
#include "sim/link/link_parts_kernel.h"

/* Lane i goes to `to + i * stride`. */
static inline void batch_store(const Batch *batch, size_t lanes, size_t stride, Complex *to) {
    const size_t entries = batch->rows * batch->columns;
    for (size_t lane = 0; lane < lanes; lane++, to += stride) {
        if (batch->diagonal) memset(to, 0, entries * sizeof *to);
        for (size_t i = 0; i < batch_entries(batch); i++)
            to[batch->diagonal ? i * (batch->columns + 1) : i] =
                entry_get(&batch->entries[i], lane);
    }
}

/* Lane i gets label number `first + i * stride` of the job. */
static inline void modem_load_labels(Link *link, const ModemJob *job, size_t first, size_t stride,
                                     size_t lanes) {
    const size_t digits = code_digits(link->code);
    for (size_t d = 0; d < digits; d++)
        for (size_t lane = 0; lane < lanes; lane++)
            link->sent[d].lane[lane] = job->labels[(first + lane * stride) * digits + d];
}

/* A block or a frame in each lane, from number `first`. */
static inline void modem_send(Link *link, const ModemJob *job, size_t first, size_t lanes) {
    const Modem *modem = job->modem;
    Transmitter *transmitter = &link->transmitter;
    const size_t blocks = modem->frame_blocks, entries = code_entries(link->code);
    const Batch *reference = transmitter_begin(transmitter);
    if (!reference) {
        modem_load_labels(link, job, first, 1, lanes);
        batch_store(transmitter_send(transmitter, link->sent), lanes, entries,
                    job->sent + first * entries);
        return;
    }
    if (blocks == 0) {
        const Batch signal_matrices =
            batch_create(code_block_length(link->code), link->code->antennas, false);
        modem_load_labels(link, job, first, 1, lanes);
        codebook_look_up_signal_matrices(transmitter->book, link->sent, &transmitter->word,
                                         &signal_matrices);
        batch_store(&signal_matrices, lanes, batch_entries(&signal_matrices),
                    job->sent + first * batch_entries(&signal_matrices));
        free(signal_matrices.entries);
        return;
    }
    const size_t stride = (blocks + 1) * entries;
    Complex *sent = job->sent + first * stride;
    batch_store(reference, lanes, stride, sent);
    for (size_t block = 0; block < blocks && !workers_stopped(modem->workers); block++) {
        modem_load_labels(link, job, first * blocks + block, blocks, lanes);
        batch_store(transmitter_send(transmitter, link->sent), lanes, stride,
                    sent + (block + 1) * entries);
    }
}

/* Multiplies each row by `rotation`, which is N x N. */
static inline void rotate_antennas(const double *rotation, const Batch *block) {
    const size_t order = block->columns;
    Entry *old = memory_reserve(order, sizeof *old);
    for (Entry *row = block->entries; row < block->entries + batch_entries(block); row += order) {
        memcpy(old, row, order * sizeof *row);
        memset(row, 0, order * sizeof *row);
        for (size_t i = 0; i < order; i++)
            for (size_t n = 0; n < order; n++) {
                const Real weight = (Real)rotation[i * order + n];
                for (size_t v = 0; v < BATCH_VECTORS; v++) {
                    row[n].re.vector[v] += weight * old[i].re.vector[v];
                    row[n].im.vector[v] += weight * old[i].im.vector[v];
                }
            }
    }
    free(old);
}

/* Returns false if a block is out of range. Spare lanes repeat the last block. */
static inline bool modem_load(Link *link, const ModemJob *job, size_t first, size_t lanes) {
    const size_t entries = batch_entries(&link->received),
                 reference_entries = code_is_square(link->code) ? entries : 0;
    bool fits = true;
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        const Complex *block =
            job->received +
            modem_first_row(job->modem, first + size_min(lane, lanes - 1)) * link->received.columns;
        for (size_t i = 0; i < reference_entries; i++)
            entry_put(&link->reference.entries[i], lane, block[i]);
        for (size_t i = 0; i < entries; i++)
            entry_put(&link->received.entries[i], lane, block[reference_entries + i]);
        fits &= modem_block_fits(block, reference_entries + entries);
    }
    if (job->rotation && reference_entries) rotate_antennas(job->rotation, &link->reference);
    if (job->rotation) rotate_antennas(job->rotation, &link->received);
    return fits;
}

static inline void modem_decide(Link *link, const ModemJob *job, size_t first, size_t lanes) {
    const Detector *detector = link->detector;
    if (detector->begin)
        detector->begin(link->detector_state, snr_levels(link, job->modem->snr_db).rho);
    const Arrival arrival = {&link->received, &link->reference, .ends_frame = true};
    detector->take(link->detector_state, &arrival, job->modem->workers, link->decided);
    const size_t digits = code_digits(link->code);
    for (size_t lane = 0; lane < lanes; lane++)
        for (size_t d = 0; d < digits; d++)
            job->decided[(first + lane) * digits + d] = link->decided[d].lane[lane];
}

static inline bool modem_run(void *tables, size_t thread, const ModemJob *job, size_t first,
                             size_t lanes) {
    Link *link = link_of_thread(tables, thread);
    const Modem *modem = job->modem;
    if (job->sent) {
        modem_send(link, job, first, lanes);
        return true;
    }
    if (!modem_load(link, job, first, lanes)) return false;
    if (job->decided) {
        modem_decide(link, job, first, lanes);
        return true;
    }
    decoder_observe(&link->decoder, &link->received, &link->reference);
    const unsigned bits = code_bits(link->code);
    Lanes ratios[MAX_LABEL_BITS] = {{{{0}}}};
    llrs_compute(&link->decoder, snr_levels(link, modem->snr_db).metric_scale, bits, modem->workers,
                 ratios);
    for (size_t lane = 0; lane < lanes; lane++)
        for (unsigned k = 0; k < bits; k++)
            job->ratios[(first + lane) * bits + k] = ratios[k].lane[lane];
    return true;
}
