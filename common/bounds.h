/* The sizes that ustm accepts. Input is checked against them before anything is allocated. */
#pragma once

enum {
    MAX_TRANSMIT_ANTENNAS = 16,
    MAX_RECEIVE_ANTENNAS = 1024,
    MAX_BLOCK_LENGTH = 64,
    MAX_WORDS = 131072,
    MAX_SNRS = 1000,
    MIN_SNR_DB = -30,
    MAX_SNR_DB = 100,
    MAX_CURVES = 256,
    MAX_TARGETS = 16, /* of each measure */
    MAX_FRAME_BLOCKS = 1000000,
    MAX_WINDOW = 32,
    MAX_THREADS = 1024,
    MAX_TEXT = 4096, /* bytes in a title, a label or a path, with the terminator */

    MAX_GRAM_ENTRIES = MAX_TRANSMIT_ANTENNAS * MAX_TRANSMIT_ANTENNAS,
    MAX_MATRIX_ENTRIES = MAX_BLOCK_LENGTH * MAX_BLOCK_LENGTH,
};
