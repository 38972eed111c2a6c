#include "codes/product_graph.h"

#include "common/memory.h"

#include <stdlib.h>

static uint32_t identity_node(const ProductGraph *graph) { return (uint32_t)graph->inputs; }

static uint32_t add_product(ProductGraph *graph, uint32_t left, uint32_t right) {
    if (left == identity_node(graph)) return right;
    const bool same_shape = graph->input_columns == graph->antennas;
    if (right == identity_node(graph) && same_shape) return left;
    graph->products[graph->nodes] = (Product){left, right};
    return (uint32_t)graph->nodes++;
}

/* The node of an axis's factor number step + 1, from that of `step`. `powers` holds the nodes of
 * the generators' running powers. */
static uint32_t next_factor(ProductGraph *graph, const Axis *axis, size_t step, uint32_t factor,
                            uint32_t *powers) {
    if (axis->kind == AXIS_RUNNING_PRODUCT && axis->count > 1)
        return add_product(graph, factor, (uint32_t)(axis->first + step % axis->count));
    factor = identity_node(graph);
    for (size_t g = axis->first; g < axis->first + axis->count; g++) {
        powers[g] = add_product(graph, (uint32_t)g, powers[g]);
        factor = add_product(graph, factor, powers[g]);
    }
    return factor;
}

ProductGraph product_graph_create(StructureKind kind, const Shape *shape, size_t antennas,
                                  size_t rows) {
    const Structure *structure = structure_get(kind);
    const bool unstructured = kind == STRUCTURE_FREE;
    ProductGraph graph = {.antennas = antennas, .rows = rows, .size = shape_size(shape)};
    graph.inputs = unstructured ? graph.size : structure->generators;
    graph.input_columns = unstructured ? antennas : rows;
    graph.nodes = graph.inputs + 1;
    graph.symmetry = structure_symmetry(kind, shape);
    graph.products = memory_allocate(graph.nodes + 2 * structure->generators * graph.size,
                                     sizeof *graph.products);
    graph.word_node = memory_allocate(graph.size, sizeof *graph.word_node);
    for (size_t l = 0; l < graph.size; l++)
        graph.word_node[l] = unstructured ? (uint32_t)l : identity_node(&graph);

    /* From the last axis to the first, each factor multiplies the words so far from the left. */
    uint32_t powers[MAX_GENERATORS];
    for (size_t g = 0; g < MAX_GENERATORS; g++) powers[g] = identity_node(&graph);
    size_t word_count = 1;
    for (size_t a = structure->axes; a-- > 0; word_count *= shape->lengths[a]) {
        uint32_t factor = identity_node(&graph);
        for (size_t k = 1; k < shape->lengths[a]; k++) {
            factor = next_factor(&graph, &structure->axis[a], k - 1, factor, powers);
            graph.word_node[k * word_count] = factor;
            for (size_t l = 1; l < word_count; l++)
                graph.word_node[k * word_count + l] =
                    add_product(&graph, factor, graph.word_node[l]);
        }
    }
    return graph;
}

void product_graph_destroy(ProductGraph *graph) {
    free(graph->products);
    free(graph->word_node);
    *graph = (ProductGraph){0};
}

Complex *product_graph_allocate_nodes(const ProductGraph *graph) {
    return memory_resize(NULL, product_graph_offset(graph, graph->nodes), sizeof(Complex));
}

void product_graph_evaluate(const ProductGraph *graph, size_t first, size_t end, Complex *nodes) {
    for (size_t node = first; node < end; node++) {
        const Product product = graph->products[node];
        Complex *result = nodes + product_graph_offset(graph, node);
        if (node == identity_node(graph))
            matrix_identity(graph->rows, graph->antennas, result);
        else
            matrix_multiply(graph->rows, graph->rows, graph->antennas,
                            nodes + product_graph_offset(graph, product.left),
                            nodes + product_graph_offset(graph, product.right), result);
    }
}

void product_graph_backpropagate(const ProductGraph *graph, size_t node, const Complex *nodes,
                                 Complex *gradients) {
    const size_t rows = graph->rows, columns = graph->antennas;
    const size_t left = product_graph_offset(graph, graph->products[node].left);
    const size_t right = product_graph_offset(graph, graph->products[node].right);
    const Complex *gradient = gradients + product_graph_offset(graph, node);
    for (size_t i = 0; i < rows; i++)
        for (size_t k = 0; k < rows; k++)
            for (size_t j = 0; j < columns; j++) {
                gradients[left + i * rows + k] +=
                    gradient[i * columns + j] * conj(nodes[right + k * columns + j]);
                gradients[right + k * columns + j] +=
                    conj(nodes[left + i * rows + k]) * gradient[i * columns + j];
            }
}
