/* A detector begins a frame, takes its received blocks one by one, and gives decisions, perhaps
 * some blocks later. Each kind is a file in decoder/detectors/. */
#pragma once

#include "codes/formulas/formula_tables.h"
#include "decoder/decoder_kernel.h"
#include "decoder/predictor.h"

/* The most blocks that can await a decision. */
enum { MAX_PENDING_BLOCKS = 32 };

/* What a detector is made from. All that it points to outlives the detector. */
typedef struct {
    const Code *code;
    const Receiver *receiver;
    size_t receive_antennas;
    Decoder *decoder; /* the thread's search over all words */
    Window window;
    const FormulaTables *formula_tables; /* in place of the decoder, if it uses the formula */
} DetectorSetup;

/* One received block in each lane, valid during the call that takes it. */
typedef struct {
    const Batch *received;  /* rows x N */
    const Batch *reference; /* for a square code, the block received before */
    bool ends_frame;

    /* Side information, which only a receiver that is defined to know it may read. */
    const Batch *gains, *previous_block; /* as decoder_observe_coherently takes them */
    const UintLanes *sent;
    const Batch *signal; /* as it was sent */
} Arrival;

typedef struct {
    /* Returns one thread's state, which the other functions take. */
    void *(*create)(const DetectorSetup *setup);
    void (*destroy)(void *state);

    /* Optional: starts a frame, at the linear SNR rho. The frame before may have been cut short. */
    void (*begin)(void *state, double rho);

    /* Takes the frame's next block. Returns 0, or decides all the blocks that await a decision,
     * this one last, and returns their number. Each label has the mapper's digits. It must decide
     * when the frame ends or MAX_PENDING_BLOCKS wait. The result is meaningless if the workers were
     * stopped. */
    size_t (*take)(void *state, const Arrival *arrival, const Workers *workers, UintLanes *decided);

    /* Optional, after a decision on the block just taken: 1 in each lane where the decided word's
     * noncoherent metric is at least the sent word's, and 0 elsewhere. */
    void (*compare_with_sent)(void *state, const Arrival *arrival, UintLanes *outscored);
} Detector;
