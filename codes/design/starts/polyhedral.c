#include "codes/design/starts/polyhedral.h"

#include "codes/families/builders.h"

#include <math.h>
#include <string.h>

/* SL2(F3), and its coset by a quarter turn about one of the axes of its quaternion group. */
static Code binary_octahedral(void) {
    Code half = named_sl2f3(), group = code_create(2, 2, 2 * half.size);
    size_t axis = 0;
    while (fabs(creal(code_word(&half, axis)[0])) > 1e-9) axis++;
    Complex turn[4];
    matrix_identity(2, 2, turn);
    for (size_t i = 0; i < 4; i++) turn[i] = (turn[i] + code_word(&half, axis)[i]) * sqrt(0.5);
    memcpy(group.words, half.words, half.size * sizeof turn);
    for (size_t g = 0; g < half.size; g++)
        matrix_multiply(2, 2, 2, turn, code_word(&half, g), code_word(&group, half.size + g));
    code_destroy(&half);
    return group;
}

Code polyhedral_group(size_t index) {
    static Code (*const GROUPS[POLYHEDRAL_GROUPS])(void) = {named_sl2f3, binary_octahedral,
                                                            named_sl2f5};
    return GROUPS[index]();
}
