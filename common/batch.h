/* A batch is this many frames side by side, on every instruction set, so that all of them draw the
 * same random numbers and add up their results in the same order. */
#pragma once

enum { BATCH_LANES = 64 };
