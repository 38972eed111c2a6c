#include "codes/files/mat_variable.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

/* The cells of a cell array, or one field of each element of a struct array. */
typedef struct {
    matvar_t *const *first;
    size_t count, stride;
    size_t entries; /* in each, once they are known to be equal matrices */
} List;

static double read_real(enum matio_classes type, const void *data, size_t offset) {
    return type == MAT_C_SINGLE ? ((const float *)data)[offset] : ((const double *)data)[offset];
}

static Complex read_element(const void *context, size_t offset) {
    const matvar_t *variable = context;
    if (!variable->isComplex) return read_real(variable->class_type, variable->data, offset);
    const mat_complex_split_t *parts = variable->data;
    return complex_make(read_real(variable->class_type, parts->Re, offset),
                        read_real(variable->class_type, parts->Im, offset));
}

static Complex read_list_element(const void *context, size_t offset) {
    const List *list = context;
    return read_element(list->first[offset / list->entries * list->stride], offset % list->entries);
}

/* SIZE_MAX if there are more. */
static size_t count_of(const matvar_t *variable) {
    size_t count = variable->dims != NULL;
    for (int a = 0; count && a < variable->rank; a++)
        if (__builtin_mul_overflow(count, variable->dims[a], &count)) return SIZE_MAX;
    return count;
}

static bool is_floating(const matvar_t *variable) {
    return variable && variable->dims &&
           (variable->class_type == MAT_C_DOUBLE || variable->class_type == MAT_C_SINGLE);
}

static bool has_data(const matvar_t *variable) {
    const size_t width = variable->class_type == MAT_C_SINGLE ? sizeof(float) : sizeof(double);
    const mat_complex_split_t *parts = variable->data;
    return variable->data && variable->nbytes / width >= count_of(variable) &&
           (!variable->isComplex || (parts->Re && parts->Im));
}

static Array array_of(const matvar_t *variable) {
    Array array = {.rank = (size_t)variable->rank,
                   .column_major = true,
                   .real = !variable->isComplex,
                   .words_last = true,
                   .element = read_element,
                   .context = variable};
    for (size_t a = 0; a < size_min(array.rank, MAX_ARRAY_RANK); a++)
        array.lengths[a] = variable->dims[a];
    return array;
}

bool mat_variable_may_hold_code(const matvar_t *variable) {
    if (!is_floating(variable))
        return variable->class_type == MAT_C_CELL || variable->class_type == MAT_C_STRUCT;
    const Array array = array_of(variable);
    Error ignored = {0};
    return array_check(&array, &ignored) == STATUS_OK;
}

/* Offers an array whose elements are in the list's matrices. */
static void offer_array(const Array *array, List list, const char *name, const MatDataReader *data,
                        Workspace *workspace) {
    const bool needed =
        workspace_wants(workspace, name) && array_check(array, &(Error){0}) == STATUS_OK;
    const char *failure = NULL;
    for (size_t i = 0; needed && !failure && i < list.count; i++) {
        matvar_t *item = list.first[i * list.stride];
        if (data && !item->data) failure = data->read(data->context, item, count_of(item));
        if (!failure && !has_data(item)) failure = "it is damaged: its data are missing";
    }
    if (failure)
        workspace_record_damage(workspace, name, failure);
    else
        workspace_offer(workspace, name, array);
}

/* Offers the list as one array, and tells so, if it is one of equal matrices. */
static bool offer_stack(List list, const char *name, const MatDataReader *data,
                        Workspace *workspace) {
    if (list.count < 2) return false;
    const matvar_t *first = list.first[0];
    for (size_t i = 0; i < list.count; i++) {
        const matvar_t *item = list.first[i * list.stride];
        if (!is_floating(item) || item->rank != 2 || count_of(item) == 0 ||
            memcmp(item->dims, first->dims, 2 * sizeof *item->dims) != 0)
            return false;
    }
    list.entries = count_of(first);
    const Array array = {.rank = 3,
                         .lengths = {first->dims[0], first->dims[1], list.count},
                         .column_major = true,
                         .words_last = true,
                         .words_known = true,
                         .element = read_list_element,
                         .context = &list};
    offer_array(&array, list, name, data, workspace);
    return true;
}

static void offer(matvar_t *variable, const char *name, const MatDataReader *data,
                  Workspace *workspace);

/* `field` is NULL for cells. */
// NOLINTNEXTLINE(misc-no-recursion): cells and structs nest, to MAT_MAX_LEVELS
static void offer_list(List list, const char *name, const char *field, const MatDataReader *data,
                       Workspace *workspace) {
    char *list_name = field ? string_format("%s.%s", name, field) : string_copy(name);
    const bool stacked = offer_stack(list, list_name, data, workspace);
    const char *wanted = workspace->name->variable;
    const bool one_wanted = wanted && strpbrk(wanted, "{(");
    for (size_t i = 0; i < list.count && (!stacked || one_wanted); i++) {
        char *part = !field            ? string_format("%s{%zu}", name, i + 1)
                     : list.count == 1 ? string_copy(list_name)
                                       : string_format("%s(%zu).%s", name, i + 1, field);
        offer(list.first[i * list.stride], part, data, workspace);
        free(part);
    }
    free(list_name);
}

static void skip(const matvar_t *variable, const char *name, Workspace *workspace) {
    const enum matio_classes kind = variable ? variable->class_type : MAT_C_EMPTY;
    if (kind == MAT_C_OBJECT || kind == MAT_C_OPAQUE)
        workspace_skip_non_numeric(workspace, name, MAT_VARIABLE_IS_OBJECT);
    else if (kind == MAT_C_SPARSE)
        workspace_skip_non_numeric(workspace, name, "it is sparse; save it after full()");
    else
        workspace_skip(workspace, name);
}

// NOLINTNEXTLINE(misc-no-recursion): cells and structs nest, to MAT_MAX_LEVELS
static void offer(matvar_t *variable, const char *name, const MatDataReader *data,
                  Workspace *workspace) {
    if (is_floating(variable)) {
        const Array array = array_of(variable);
        offer_array(&array, (List){&variable, 1}, name, data, workspace);
        return;
    }
    const bool is_struct = variable && variable->class_type == MAT_C_STRUCT;
    const bool is_cell = variable && variable->class_type == MAT_C_CELL;
    char *const *fields = is_struct ? Mat_VarGetStructFieldnames(variable) : NULL;
    const size_t lists = fields ? Mat_VarGetNumberOfFields(variable) : is_cell;
    const size_t count = lists && variable->data ? count_of(variable) : 0;
    if (count == 0 || variable->nbytes / sizeof(matvar_t *) / lists < count) {
        skip(variable, name, workspace);
        return;
    }
    for (size_t f = 0; f < lists; f++)
        if (!fields || fields[f])
            offer_list((List){(matvar_t *const *)variable->data + f, count, lists}, name,
                       fields ? fields[f] : NULL, data, workspace);
}

void mat_variable_offer(matvar_t *variable, const MatDataReader *data, Workspace *workspace) {
    offer(variable, variable->name, data, workspace);
}
