#include "codes/files/array.h"

#include "codes/vetting.h"
#include "common/memory.h"
#include "common/text.h"

/* Which of the array's axes runs over words, rows and columns. Axes it lacks have length 1. */
typedef struct {
    const char *name;
    size_t rank, words, rows, columns;
    bool words_last;
} Layout;

static const Layout LAYOUTS[] = {
    {"L", 1, 0, 1, 2, false},        {"L x T", 2, 0, 1, 2, false},
    {"T x L", 2, 1, 0, 2, true},     {"L x T x M", 3, 0, 1, 2, false},
    {"T x M x L", 3, 2, 0, 1, true}, {"L x M x T", 3, 0, 2, 1, false},
    {"M x T x L", 3, 2, 1, 0, true},
};

static size_t length_of(const Array *array, size_t axis) {
    return axis < array->rank ? array->lengths[axis] : 1;
}

static Status check_layout(const Array *array, const Layout *layout, Error *error) {
    return code_check_dimensions(length_of(array, layout->columns), length_of(array, layout->rows),
                                 length_of(array, layout->words), error);
}

static bool within_limits(const Array *array, const Layout *layout) {
    Error ignored = {0};
    return layout->rank == array->rank && check_layout(array, layout, &ignored) == STATUS_OK;
}

static const Layout *usual_layout(const Array *array) {
    for (size_t i = 1; i < COUNT_OF(LAYOUTS); i++)
        if (LAYOUTS[i].rank == array->rank && LAYOUTS[i].words_last == array->words_last)
            return &LAYOUTS[i];
    return &LAYOUTS[0];
}

static void name_place(const Array *array, const char *path, Error *error) {
    Text shape = {0};
    for (size_t a = 0; a < array->rank; a++)
        text_append(&shape, "%s%zu", a ? " x " : "", array->lengths[a]);
    error_prefix(error, "%s (%s, read as %s)", path, text_string(&shape),
                 usual_layout(array)->name);
    text_destroy(&shape);
}

Status array_check(const Array *array, const char *path, Error *error) {
    if (array->rank < 1 || array->rank > MAX_ARRAY_RANK)
        return error_refuse(error, "%s: the array has %zu axes; a code is %s", path, array->rank,
                            array->words_last ? "T x M x L" : "L x T x M");
    for (size_t i = 0; i < COUNT_OF(LAYOUTS); i++)
        if (within_limits(array, &LAYOUTS[i])) return STATUS_OK;
    check_layout(array, usual_layout(array), error);
    name_place(array, path, error);
    return STATUS_BAD_INPUT;
}

static Code gather(const Array *array, const Layout *layout) {
    size_t strides[MAX_ARRAY_RANK], stride = 1;
    for (size_t i = 0; i < MAX_ARRAY_RANK; i++) {
        const size_t axis = array->column_major ? i : MAX_ARRAY_RANK - 1 - i;
        strides[axis] = stride;
        stride *= length_of(array, axis);
    }
    Code code = code_create(length_of(array, layout->columns), length_of(array, layout->rows),
                            length_of(array, layout->words));
    Complex *entry = code.words;
    for (size_t l = 0; l < code.size; l++)
        for (size_t t = 0; t < code.rows; t++)
            for (size_t m = 0; m < code.antennas; m++)
                *entry++ = array->element(array->context, l * strides[layout->words] +
                                                              t * strides[layout->rows] +
                                                              m * strides[layout->columns]);
    return code;
}

static Fit fit_of(const Array *array, const Layout *layout) {
    Code code = gather(array, layout);
    const Fit fit = vetting_fit(&code);
    code_destroy(&code);
    return fit;
}

/* A code of roots of unity is often unitary along other axes too, but for a scale, so the best fit
 * wins. The usual layout wins a tie. */
static const Layout *choose_layout(const Array *array) {
    const Layout *usual = usual_layout(array), *chosen = within_limits(array, usual) ? usual : NULL;
    Fit best = chosen ? fit_of(array, usual) : FIT_NONE;
    for (const Layout *layout = LAYOUTS; layout < LAYOUTS + COUNT_OF(LAYOUTS) && best < FIT_UNITARY;
         layout++) {
        if (layout == usual || !within_limits(array, layout)) continue;
        const Fit fit = fit_of(array, layout);
        if (chosen && fit <= best) continue;
        chosen = layout;
        best = fit;
    }
    return chosen ? chosen : usual;
}

Status array_to_code(const Array *array, const char *path, Code *code, Error *error) {
    TRY(array_check(array, path, error));
    const Layout *usual = usual_layout(array), *layout = choose_layout(array);
    *code = gather(array, layout);
    size_t culprit = 0;
    const Status status = vetting_make_unitary(code, path, &culprit, error);
    if (status != STATUS_OK)
        error_prefix(error, "%s (axes read as %s)", path, layout->name);
    else if (layout != usual)
        error_note(error, "%s: its axes were read as %s, since as %s its words are not unitary",
                   path, layout->name, usual->name);
    return status;
}
