/* A scenario with every kind of point, for the tests that the bytes of results.csv never change. */
#pragma once

#include "tests/support/program.h"

static inline void write_study(void) {
    write_file(
        "s.ini",
        "[simulation]\nsnr_db = 6, 14, 22\nreceive_antennas = 2\nprecision = "
        "0.05\nmax_blocks = 400001\n"
        "[code auto]\nsource = sl2f3\nmutual_information = yes\n"
        "[code plain]\nsource = systematic:2:16:1,3,7,12,0\nestimator = plain\n"
        "bit_information = yes\n"
        "[code jakes]\nsource = cyclic:16:1,7\nmodulation = "
        "differential\nframe_blocks = 300\nfading = jakes\ndoppler = 0.02\n"
        "[code tilted]\nsource = hr-5db-3\nmodulation = differential\nfading = rician-jakes\n"
        "doppler = 0.01\nk_factor = 2\ntransmit_correlation = 0.5\nestimator = importance\n"
        "[code unlisted]\nsource = exp-map:6:1:2\nreceiver = greedy\n"
        "[code fresh]\ntransmit_antennas = 2\nsize = 20\neffort = 0.005\nbuilt_in_starts = "
        "no\nsubset = "
        "16\nestimator = importance\nbit_information = yes\n");
}

/* Its first point ends at once, and its second never. */
static inline void write_endless(void) {
    write_file("s.ini", "[simulation]\nmin_errors = 100\nmax_blocks = 1e15\nsnr_db = 0, 30, "
                        "40\n[code a]\nsource = dpsk:2\nfading = none\n");
}

#define assert_same_results(first, second)                                                         \
    assert_string_equal(read_file(first "/results.csv"), read_file(second "/results.csv"))
