/* The table of detectors. */
#pragma once

#include "decoder/detectors/feedback_kernel.h"
#include "decoder/detectors/memoryless_kernel.h"
#include "decoder/detectors/multiple_symbol_kernel.h"

static inline const Detector *detector_get(DetectorKind kind) {
    static const Detector *const DETECTORS[] = {
        [DETECTOR_MEMORYLESS] = &MEMORYLESS_DETECTOR,
        [DETECTOR_FEEDBACK] = &FEEDBACK_DETECTOR,
        [DETECTOR_GENIE_FEEDBACK] = &GENIE_FEEDBACK_DETECTOR,
        [DETECTOR_MULTIPLE_SYMBOL] = &MULTIPLE_SYMBOL_DETECTOR,
    };
    return DETECTORS[kind];
}
