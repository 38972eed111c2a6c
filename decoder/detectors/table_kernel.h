/* The table of detectors. */
#pragma once

#include "decoder/detectors/memoryless_kernel.h"

static inline const Detector *detector_get(DetectorKind kind) {
    static const Detector *const DETECTORS[] = {
        [DETECTOR_MEMORYLESS] = &MEMORYLESS_DETECTOR,
    };
    return DETECTORS[kind];
}
