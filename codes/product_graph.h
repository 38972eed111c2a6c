/* The computational graph that makes a structure's words from its generators.
 *
 * Its nodes are the inputs, then the identity, then one matrix product each. Inputs are the
 * generators (rows x rows) or, in a free code, the words themselves. Other nodes are rows x
 * antennas. Early words need only early nodes, so a search can reject a code before evaluating all.
 */
#pragma once

#include "codes/structure.h"
#include "common/matrix.h"

#include <stdint.h>

typedef struct {
    uint32_t left, right;
} Product;

typedef struct {
    size_t antennas, rows, size;
    size_t inputs, input_columns, nodes;
    Product *products;   /* by node; those of the inputs and the identity are unused */
    uint32_t *word_node; /* the node that is each word */
    Symmetry symmetry;
} ProductGraph;

/* A free code's shape is its size, on one axis. */
ProductGraph product_graph_create(StructureKind kind, const Shape *shape, size_t antennas,
                                  size_t rows);
void product_graph_destroy(ProductGraph *graph);

static inline size_t product_graph_input_entries(const ProductGraph *graph) {
    return graph->inputs * graph->rows * graph->input_columns;
}

/* Where a node starts in the array of all nodes. */
static inline size_t product_graph_offset(const ProductGraph *graph, size_t node) {
    if (node < graph->inputs) return node * graph->rows * graph->input_columns;
    return product_graph_input_entries(graph) +
           (node - graph->inputs) * graph->rows * graph->antennas;
}

/* An array for all nodes, to be freed. It is not zeroed, which would take seconds for the largest.
 */
Complex *product_graph_allocate_nodes(const ProductGraph *graph);

/* Computes the nodes from `first`, which is no input, up to `end`. */
void product_graph_evaluate(const ProductGraph *graph, size_t first, size_t end, Complex *nodes);

/* One step of reverse-mode differentiation: adds the gradient at a product node to the gradients at
 * its two factors. `gradients` is laid out like `nodes`. Called from the last node back, it carries
 * a gradient from the words to the inputs. */
void product_graph_backpropagate(const ProductGraph *graph, size_t node, const Complex *nodes,
                                 Complex *gradients);
