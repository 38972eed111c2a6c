/* A pair of words as the criteria see it: the matrix G whose eigenvalues are the gaps, functions of
 * G, and the chain rule from G back to the words. The gradient S of f at X has df = Re tr(S^* dX).
 * This is faster than codes/measures/distance.h, and less accurate at tiny gaps. */
#pragma once

#include "common/bounds.h"
#include "common/matrix.h"

typedef struct {
    size_t antennas, rows;
    const Complex *first, *second;
    double trace;
    double determinant;              /* for M = 2 only */
    Complex cross[MAX_GRAM_ENTRIES]; /* (first - second) / 2 if square, else first^* second */
    Complex gram[MAX_GRAM_ENTRIES];  /* unless only the trace was asked for */
} Geometry;

/* Fills in `geometry` for two words of rows x antennas, and keeps pointers to them. */
void geometry_measure(Geometry *geometry, size_t antennas, size_t rows, const Complex *first,
                      const Complex *second, bool trace_only);

/* det(shift I + scale G) */
double geometry_determinant(const Geometry *geometry, double shift, double scale);

/* Adds `weight` times the gradient in G of log det(shift I + scale G). */
void geometry_add_gradient(const Geometry *geometry, double shift, double scale, double weight,
                           Complex *gradient);

/* Adds to the words' gradients what the gradient `of_trace` I + `of_gram` in G implies. `of_gram`
 * is Hermitian, or NULL for none. */
void geometry_backpropagate(const Geometry *geometry, double of_trace, const Complex *of_gram,
                            Complex *first_gradient, Complex *second_gradient);
