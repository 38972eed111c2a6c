#include "codes/families/parameter.h"

#include "common/bounds.h"
#include "common/number.h"
#include "common/text.h"

Status parameter_read(const char *name, const char *text, size_t min, size_t max, size_t *value,
                      Error *error) {
    const Status status = number_read_size(text, min, max, value, error);
    if (status != STATUS_OK) error_prefix(error, "%s", name);
    return status;
}

Status parameter_read_power_of_two(const char *name, const char *text, size_t max, size_t *value,
                                   Error *error) {
    TRY(parameter_read(name, text, 2, max, value, error));
    if (*value & (*value - 1))
        return error_refuse(error, "%s must be a power of two, for its Gray labels", name);
    return STATUS_OK;
}

Status parameter_read_real(const char *name, const char *text, double above, double below,
                           double *value, Error *error) {
    Status status = number_read_real(text, value, error);
    if (status == STATUS_OK && (*value <= above || *value >= below))
        status = error_refuse(error, "it must be above %s and below %s", number_write(above).text,
                              number_write(below).text);
    if (status != STATUS_OK) error_prefix(error, "%s", name);
    return status;
}

Status parameter_read_residues(const char *name, char *text, size_t modulus, size_t max,
                               size_t *residues, size_t *count, Error *error) {
    *count = 0;
    for (char *field; (field = string_next_field(&text, ","));) {
        if (*count == max)
            return error_refuse(error, "%s: more exponents than the limit, %zu", name, max);
        field = string_trim(field);
        size_t size = 0;
        TRY(parameter_read(name, field + (*field == '-'), 0, UINT32_MAX, &size, error));
        residues[(*count)++] = (*field == '-' ? modulus - size % modulus : size) % modulus;
    }
    return STATUS_OK;
}

Status parameter_check_size(const char *formula, double size, Error *error) {
    if (size <= MAX_WORDS) return STATUS_OK;
    return error_refuse(error, "its size, %s, is past the limit, %d", formula, MAX_WORDS);
}
