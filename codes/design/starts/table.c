#include "codes/design/starts/start.h"
#include "common/memory.h"

extern const StartKind START_SYMPLECTIC, START_ORBITS, START_GENERAL_ORBITS, START_COPIES,
    START_COSETS, START_TORI, START_K240_COPIES;

/* The shares were set empirically. A new row changes the code that a seed gives, wherever it suits.
 */
static const StartRow STARTS[] = {
    {&START_SYMPLECTIC, .auto_share = 2},
    {&START_ORBITS, .gradient_share = 3},
    {&START_GENERAL_ORBITS, .auto_share = 3},
    {&START_COPIES, .auto_share = 1},
    {&START_COSETS, .auto_share = 0.5, .budget_part = 0.1},
    {&START_TORI, .auto_share = 1},
    {&START_K240_COPIES, .auto_share = 1},
};

const StartRow *start_row(size_t index) { return index < COUNT_OF(STARTS) ? &STARTS[index] : NULL; }
