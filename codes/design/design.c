#include "codes/design/design.h"

#include "codes/design/built_in.h"
#include "codes/design/criteria/scorer.h"
#include "codes/design/plan.h"
#include "codes/design/search.h"
#include "common/number.h"
#include "common/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Of a time limit, what a design for a link spends on the Rayleigh design that it starts from. */
static const double RAYLEIGH_SHARE = 0.25;

static Status inherit(const char *key, size_t of_start, size_t *asked, Error *error) {
    if (*asked != 0 && *asked != of_start && of_start == 0)
        return error_refuse_key(error, key, "the start is a square code, so leave out %s", key);
    if (*asked != 0 && *asked != of_start)
        return error_refuse_key(error, key, "%s is %zu, but the start's is %zu", key, *asked,
                                of_start);
    *asked = of_start;
    return STATUS_OK;
}

static Status follow_start(DesignRequest *request, const Code *start, Error *error) {
    TRY(inherit("transmit_antennas", start->antennas, &request->transmit_antennas, error));
    TRY(inherit("size", start->size, &request->size, error));
    TRY(inherit("block_length", code_is_square(start) && !request->nonunitary ? 0 : start->rows,
                &request->block_length, error));
    if (request->structure == STRUCTURE_FREE) return STATUS_OK;
    const SearchSpace own = {start->structure, start->shape};
    if (request->shape.axes == 0) request->shape = start->shape;
    if (space_equals(&own, &(SearchSpace){request->structure, request->shape})) return STATUS_OK;
    if (!start->generators)
        return error_refuse_key(
            error, "start",
            "the start has no generators, so it can only be improved with structure free");
    return error_refuse_key(
        error, "start",
        "the start has structure %s and shape %s; ask for those, or for structure free",
        structure_name(start->structure), shape_write(&start->shape).text);
}

static Status check_structure(const DesignRequest *request, Error *error) {
    const Structure *structure = structure_get(request->structure);
    const bool general = request->structure == STRUCTURE_AKB;
    if (general && !request->block_length)
        return error_refuse_key(error, "structure",
                                "structure AkB makes general codes, so it needs a block_length");
    if (request->structure != STRUCTURE_FREE && !general && request->block_length)
        return error_refuse_key(
            error, "structure",
            "structure %s makes square codes; leave out block_length, or use AkB or free",
            structure->name);
    Shape shapes[MAX_SHAPES];
    if (request->shape.axes == 0 && shapes_list(request->structure, request->size, shapes) == 0)
        return error_refuse_key(
            error, "size",
            "structure %s needs a size that is a product of %zu factors, and %zu is not; try AkBk",
            structure->name, structure->axes, request->size);
    if (request->shape.axes == 0) return STATUS_OK;
    const ShapeText shape = shape_write(&request->shape);
    if (structure->axes == 0)
        return error_refuse_key(error, "shape", "the shape %s needs a structure, such as AkBl",
                                shape.text);
    if (request->shape.axes != structure->axes)
        return error_refuse_key(error, "shape",
                                "the shape %s has %zu ranges, and structure %s has %zu", shape.text,
                                request->shape.axes, structure->name, structure->axes);
    if (shape_size(&request->shape) != request->size)
        return error_refuse_key(error, "shape", "the shape %s makes %zu words, but the size is %zu",
                                shape.text, shape_size(&request->shape), request->size);
    return STATUS_OK;
}

static Status check_nonunitary(const DesignRequest *request, const Code *start, Error *error) {
    if (!request->nonunitary) return STATUS_OK;
    if (!criterion_get(request->criterion)->models_link)
        return error_refuse_key(error, "unitary",
                                "the designer makes only unitary words by criterion %s; unitary = "
                                "no needs criterion = link, or a source",
                                criterion_name(request->criterion));
    if (request->structure != STRUCTURE_FREE)
        return error_refuse_key(
            error, "structure",
            "generators make unitary words, so unitary = no needs structure free");
    if (!start && !request->block_length)
        return error_refuse_key(error, "unitary",
                                "unitary = no makes a general code, so it needs a block_length");
    return STATUS_OK;
}

/* Other criteria turn to structures when the pairs are too many. A link has no such way out. */
static Status check_link_work(const DesignRequest *request, Error *error) {
    const Objective objective = criterion_outline(request);
    const SearchSpace space = {request->structure, {1, {request->size}}},
                      all = space_free(request->size);
    const double pass =
                     scorer_work(&objective, space.structure == STRUCTURE_CYCLIC ? &space : &all),
                 budget = request->time_limit > 0 ? request->time_limit * WORK_PER_SECOND
                                                  : request->effort * WORK_PER_EFFORT;
    /* A climb's first step takes about this many passes over the pairs. */
    const double effort = 20 * pass / WORK_PER_EFFORT;
    if (effort <= fmax(1, budget / WORK_PER_EFFORT)) return STATUS_OK;
    return error_refuse_key(
        error, "criterion",
        "criterion link visits every pair of the %zu words, and needs an effort "
        "of at least %.0f, or a time_limit of %.0f, to take a step; criterion "
        "union serves larger codes",
        request->size, ceil(effort), ceil(effort * WORK_PER_EFFORT / WORK_PER_SECOND));
}

Status design_check(DesignRequest *request, const Code *start, Error *error) {
    TRY(check_nonunitary(request, start, error));
    if (start) TRY(follow_start(request, start, error));
    if (request->size == 0 && request->shape.axes) request->size = shape_size(&request->shape);
    if (request->transmit_antennas == 0)
        return error_refuse(error, "a design needs transmit_antennas");
    if (request->size == 0) return error_refuse(error, "a design needs a size");
    if (request->block_length && request->block_length <= request->transmit_antennas &&
        !request->nonunitary)
        return error_refuse_key(
            error, "block_length",
            "block_length must exceed transmit_antennas; leave it out for a square code");
    TRY(code_check_limits(design_dimensions(request), error));
    const Criterion *criterion = criterion_get(request->criterion);
    if (criterion_needs_snr(criterion) && request->design_snr_count == 0)
        return error_refuse_key(error, "criterion",
                                "criterion %s needs design_snr_db, the SNR to design for",
                                criterion->name);
    if (criterion->has_product && request->block_length &&
        request->block_length < 2 * request->transmit_antennas)
        return error_refuse_key(
            error, "criterion",
            "every code with block_length below 2M has product 0; use another criterion");
    TRY(check_structure(request, error));
    TRY(plan_check(request, error));
    return criterion->models_link ? check_link_work(request, error) : STATUS_OK;
}

void design_append_link_flags(const DesignRequest *request, Text *text) {
    text_append(text, " --receive-antennas %zu --design-snr-db '", request->receive_antennas);
    for (size_t i = 0; i < request->design_snr_count; i++)
        text_append(text, "%s%s", i ? ", " : "", number_write(request->design_snr_db[i]).text);
    text_append(text, "'");
    if (!criterion_get(request->criterion)->models_link) return;
    const ChannelSettings *channel = &request->channel;
    const ChannelModel *model = channel_model_get(channel->fading);
    text_append(text, " --fading %s", model->name);
    if (channel_model_reads(model, "doppler"))
        text_append(text, " --doppler %s", number_write(channel->doppler).text);
    if (channel_model_reads(model, "k_factor"))
        text_append(text, " --k-factor %s", number_write(channel->k_factor).text);
    if (channel->transmit_correlation > 0)
        text_append(text, " --transmit-correlation %s",
                    number_write(channel->transmit_correlation).text);
    if (channel->receive_correlation > 0)
        text_append(text, " --receive-correlation %s",
                    number_write(channel->receive_correlation).text);
}

/* The `ustm design` command for a checked request, less its start and output. To be freed. */
static char *design_command(const DesignRequest *request) {
    Text text = {0};
    text_append(&text, "ustm design --transmit-antennas %zu --size %zu", request->transmit_antennas,
                request->size);
    if (request->block_length) text_append(&text, " --block-length %zu", request->block_length);
    text_append(&text, " --criterion %s", criterion_name(request->criterion));
    if (criterion_needs_snr(criterion_get(request->criterion)))
        design_append_link_flags(request, &text);
    if (request->nonunitary) text_append(&text, " --unitary no");
    text_append(&text, " --structure %s", structure_name(request->structure));
    if (request->shape.axes) text_append(&text, " --shape %s", shape_write(&request->shape).text);
    text_append(&text, " --method %s --seed %" PRIu64, method_name(request->method), request->seed);
    if (request->method == METHOD_AUTO && request->built_in_starts == BUILT_IN_STARTS_NO)
        text_append(&text, " --built-in-starts no");
    if (request->time_limit > 0)
        text_append(&text, " --time-limit %s", number_write(request->time_limit).text);
    else
        text_append(&text, " --effort %s", number_write(request->effort).text);
    return text.data;
}

/* The search went on from the user's start, and ended below the built-in code. */
static void fall_back(Code *built_in, const char *name, Code *code, const Error *error) {
    error_note(error,
               "the search from the start ended below the built-in code %s, which takes its place; "
               "built_in_starts = no keeps the search's own code",
               name);
    char *line = built_in->origin;
    built_in->origin = code->origin;
    code->origin = NULL;
    code_add_origin(built_in, "replaced by a better %s", line);
    free(line);
    code_destroy(code);
    *code = *built_in;
    *built_in = (Code){0};
}

static Status design_for_gaps(const DesignRequest *request, const char *command, const Code *start,
                              const Workers *workers, Code *code, Error *error) {
    BuiltIn choice;
    TRY(built_in_choose(request, workers, &choice, error));
    Code built_in = *choice.name ? built_in_make(request, &choice) : (Code){0};
    DesignRequest rest = *request;
    rest.time_limit = fmax(request->time_limit - choice.seconds, request->time_limit / 4);
    double score = -INFINITY;
    const Status status = search_run(&rest, command, start || !built_in.size ? start : &built_in,
                                     workers, code, &score, error);
    /* A start that there was no time to score may be the better one. */
    if (start && code->size > 0 && isfinite(score) && choice.score > score + 1e-10)
        fall_back(&built_in, choice.name, code, error);
    code_destroy(&built_in);
    return status;
}

static Status design_rayleigh(const DesignRequest *request, const Workers *workers, Code *code,
                              Error *error) {
    DesignRequest rayleigh = *request;
    rayleigh.criterion = CRITERION_UNION;
    rayleigh.nonunitary = false;
    rayleigh.time_limit *= RAYLEIGH_SHARE;
    char *command = design_command(&rayleigh);
    Status status = design_for_gaps(&rayleigh, command, NULL, workers, code, error);
    free(command);
    /* Only rank 0 may have heard an interrupt, and the ranks must go on or stop together. */
    if (workers->team) TRY(workers->team->broadcast(workers->team, &status, sizeof status, error));
    return status;
}

/* Words with no more rows than columns have no Rayleigh design, and start at random. */
static Status design_for_link(const DesignRequest *request, const char *command, const Code *start,
                              const Workers *workers, Code *code, Error *error) {
    DesignRequest rest = *request;
    Code first = start ? code_copy(start) : (Code){0};
    Status status = STATUS_OK;
    if (!start && (!request->nonunitary || request->block_length > request->transmit_antennas)) {
        status = design_rayleigh(request, workers, &first, error);
        rest.time_limit *= 1 - RAYLEIGH_SHARE;
        if (status == STATUS_OK) {
            free(first.origin);
            first.origin = NULL;
            code_add_origin(&first, "start: the Rayleigh design, by criterion union");
        }
    }
    if (request->nonunitary && first.size) {
        first.nonunitary = true;
        code_forget_structure(&first);
    }
    if (status != STATUS_OK) {
        *code = first;
        return status;
    }
    status =
        search_run(&rest, command, first.size ? &first : NULL, workers, code, &(double){0}, error);
    code_destroy(&first);
    return status;
}

Status design_run(const DesignRequest *request, const Code *start, const Workers *workers,
                  Code *code, Error *error) {
    *code = (Code){0};
    char *flags = design_command(request),
         *command = string_format("%s%s", flags, start ? " --start (the code above)" : "");
    const Status status = (criterion_get(request->criterion)->models_link
                               ? design_for_link
                               : design_for_gaps)(request, command, start, workers, code, error);
    free(command);
    free(flags);
    return status;
}
