#include "codes/design/link_distances.h"

#include "codes/design/design.h"
#include "common/memory.h"

#include <stdlib.h>

static DesignRequest at_middle_snr(const DesignRequest *request) {
    DesignRequest middle = *request;
    middle.design_snr_db[0] = request->design_snr_db[request->design_snr_count / 2];
    middle.design_snr_count = 1;
    return middle;
}

LinkDistances link_distances_create(const Code *code, const DesignRequest *request,
                                    const Workers *workers) {
    const DesignRequest middle = at_middle_snr(request);
    LinkDistances distances = {code, link_model_create(&middle, code_dimensions(code))};
    distances.power = distances.model->powers[0];
    distances.moments =
        memory_reserve(code->size * moments_entries(distances.model), sizeof(Complex));
    link_distances_set_gain(&distances, 1, workers);
    return distances;
}

void link_distances_destroy(LinkDistances *distances) {
    free(distances->model);
    free(distances->moments);
}

void link_distances_set_gain(LinkDistances *distances, double gain, const Workers *workers) {
    distances->model->powers[0] = gain * distances->power;
    for (size_t l = 0; l < distances->code->size && !workers_stopped(workers); l++)
        moments_of_word(distances->model, code_word(distances->code, l),
                        distances->moments + l * moments_entries(distances->model));
}

void link_distances_nearest(const LinkDistances *distances, size_t word, size_t count,
                            const Workers *workers, uint32_t *rivals, double *values) {
    for (size_t i = 0; i < count; i++) values[i] = INFINITY;
    for (size_t other = 0; other < distances->code->size && !workers_stopped(workers); other++) {
        const double value = other == word ? INFINITY : link_distance(distances, word, other);
        if (!(value < values[count - 1])) continue;
        size_t place = count - 1;
        for (; place > 0 && values[place - 1] > value; place--) {
            values[place] = values[place - 1];
            rivals[place] = rivals[place - 1];
        }
        values[place] = value;
        rivals[place] = (uint32_t)other;
    }
}

void link_distances_record(Code *code, const char *what, const DesignRequest *request) {
    const DesignRequest middle = at_middle_snr(request);
    Text flags = {0};
    design_append_link_flags(&middle, &flags);
    code_add_origin(code, "%s judged on the link%s", what, flags.data);
    text_destroy(&flags);
}
