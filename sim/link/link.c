#include "sim/link/link.h"

#include "sim/model/metric_difference.h"

const LinkKernel *link_choose(KernelKind kind, bool in_double) {
    static const LinkKernel *const KERNELS[][2] = {
        [KERNEL_PORTABLE] = {&link_portable_single, &link_portable_double},
#ifdef __x86_64__
        [KERNEL_AVX2] = {&link_avx2_single, &link_avx2_double},
        [KERNEL_AVX512] = {&link_avx512_single, &link_avx512_double},
#endif
    };
    return KERNELS[kind][in_double];
}

Window link_window(Dimensions dimensions, const LinkSetup *setup) {
    const Fading *fading = &setup->fading;
    const DopplerSpectrum *spectrum = channel_model_get(fading->model)->spectrum;
    Window window = {setup->window};
    for (size_t lag = 0; lag < window.blocks; lag++) {
        const double angle = 2 * M_PI * fading->doppler * (double)(lag * dimensions.rows),
                     lost = angle > 0 ? 1 - spectrum->autocorrelation(angle) : 0;
        window.correlation[lag] = 1 - fading->scattered * fading->scattered * lost;
    }
    return window;
}

/* As the next function, with the noise, the subspace, and a few steps of refinement. */
static double formula_block_cost(Dimensions dimensions, const LinkSetup *setup) {
    const double m = (double)dimensions.antennas, n = (double)setup->receive_antennas,
                 t = (double)dimensions.rows, order = fmin(t, n), word = m * t * (3 + n / 2);
    const bool refined = receiver_get(setup->receiver)->detector == DETECTOR_REFINED;
    return 20 + 10 * m * t + word * (refined ? 5 * m * t : 1) +
           m * order * order * (fmax(t, n) + 5 * order) / 10;
}

/* The coefficients are nanoseconds, fitted to the benchmark's AVX-512 path. Stored checkpoints and
 * every seed's results depend on them, through the sizes of chunks and the choice of estimator. */
double link_block_cost(Dimensions dimensions, const LinkSetup *setup, bool importance) {
    if (setup_uses_formula(setup, dimensions)) return formula_block_cost(dimensions, setup);
    const size_t per_word = setup_metric_cost(setup, dimensions) + 1;
    const double words = (double)dimensions.size, m = (double)dimensions.antennas,
                 n = (double)setup->receive_antennas,
                 t = (double)dimensions_block_length(dimensions);
    const double metrics = 0.01 * words * (double)per_word, likelihoods = 4 * metrics + 0.4 * words;
    /* With known gains the mutual information is left out, so that asking for it keeps the counts
     * of the releases that ignored the request. */
    const bool has_likelihoods =
        setup->information >> INFORMATION_BIT & 1 ||
        (setup->information && !receiver_get(setup->receiver)->knows_gains);
    if (importance && !setup_is_unitary_iid_rayleigh(setup, dimensions))
        return 1.3 * metric_difference_cost(dimensions, setup) +
               (has_likelihoods ? likelihoods : 2 * metrics) +
               (setup->depends_on_previous_block
                    ? (double)setup->frame_blocks * (2 + 0.1 * m * m * m)
                    : 0);
    if (importance)
        return 100 + (has_likelihoods ? likelihoods : 2 * metrics) + t * n +
               0.1 * t * t * (2 * m + n + t / 3);
    const double drawn_rows = (double)setup_frame_rows(setup, dimensions) + m;
    const double channel = 2 + drawn_rows / (double)setup->frame_blocks * n * (0.5 + 0.06 * m) *
                                   (fading_is_time_varying(&setup->fading) ? 3 : 1);
    if (setup_is_coded(setup))
        return (double)setup->outer.blocks *
                   (10 + channel + likelihoods * (setup->information ? 1 : 0.25)) +
               (double)(setup->outer.ones * size_min(setup->outer.iterations, 6));
    return has_likelihoods ? 10 + 2 * channel + likelihoods : channel + metrics;
}

double link_fading_bytes(Dimensions dimensions, const LinkSetup *setup) {
    if (!fading_is_time_varying(&setup->fading)) return 0;
    const double numbers =
        doppler_footprint(setup->fading.doppler, setup_frame_rows(setup, dimensions),
                          dimensions.antennas * setup->receive_antennas);
    return numbers * BATCH_LANES * sizeof(Complex);
}
