/* The table of detectors. */
#pragma once

#include "decoder/detectors/feedback_kernel.h"
#include "decoder/detectors/memoryless_kernel.h"
#include "decoder/detectors/multiple_symbol_kernel.h"
#include "decoder/detectors/qam_rows_kernel.h"
#include "decoder/detectors/refined_kernel.h"

/* Formulas need double precision, so the other builds leave their detectors out. */
#define IF_DOUBLE(detector) (sizeof(Real) == sizeof(double) ? (detector) : NULL)

static inline const Detector *detector_get(DetectorKind kind) {
    static const Detector *const DETECTORS[] = {
        [DETECTOR_MEMORYLESS] = &MEMORYLESS_DETECTOR,
        [DETECTOR_FEEDBACK] = &FEEDBACK_DETECTOR,
        [DETECTOR_GENIE_FEEDBACK] = &GENIE_FEEDBACK_DETECTOR,
        [DETECTOR_MULTIPLE_SYMBOL] = &MULTIPLE_SYMBOL_DETECTOR,
        [DETECTOR_GREEDY] = IF_DOUBLE(&GREEDY_DETECTOR),
        [DETECTOR_REFINED] = IF_DOUBLE(&REFINED_DETECTOR),
        [DETECTOR_QAM_ROWS] = IF_DOUBLE(&QAM_ROWS_DETECTOR),
    };
    return DETECTORS[kind];
}
