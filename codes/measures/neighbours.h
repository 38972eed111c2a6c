/* Each word's nearest neighbours: the rivals most likely to be decoded in its place. */
#pragma once

#include "codes/measures/pair_table.h"

/* For each word, the `count` < L others of least distance_chernoff_base at the SNR factor r,
 * nearest first and ties by index. Returns L x count indices, to be freed; they are meaningless if
 * the workers were stopped. */
uint32_t *neighbours_find(const PairTable *table, double r, size_t count, const Workers *workers);
