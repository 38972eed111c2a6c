#include "sim/link/prepared.h"

static void drop_tables(PreparedLink *link) {
    if (link->tables) link->kernel->destroy(link->tables);
    link->tables = NULL;
}

static void update_proposal(PreparedLink *link, LinkPoint *point) {
    if (!link->model.code) link->model = observation_model_create(link->code, &link->setup);
    if (!link->proposal) link->proposal = proposal_create(&link->model, point->workers);
    if (!link->proposal || !proposal_tune(link->proposal, point->snr_db, point->workers)) return;
    point->proposal = link->proposal;
    point->model = &link->model;
    point->log_score_bound = proposal_log_score_bound(link->proposal);
}

bool prepared_link_update(PreparedLink *link, LinkPoint *point, bool importance, bool in_double) {
    const Workers *workers = point->workers;
    const double snr_db = point->snr_db;
    const LinkSetup *setup = &link->setup;
    const Dimensions dimensions = code_dimensions(link->code);
    if (fading_is_time_varying(&setup->fading) && !link->doppler.weights)
        link->doppler =
            doppler_create(channel_model_get(setup->fading.model)->spectrum, setup->fading.doppler,
                           setup_frame_rows(setup, dimensions), workers);
    const LinkKernel *kernel = link_choose(link->kernel_kind, in_double);
    if (kernel != link->kernel ||
        (link_tables_depend_on_snr(setup, dimensions) && snr_db != link->tables_snr_db))
        drop_tables(link);
    if (!link->tables && !workers_stopped(workers)) {
        link->kernel = kernel;
        link->tables = kernel->create(link->code, setup, &link->doppler, snr_db, workers);
        link->tables_snr_db = snr_db;
        if (workers_stopped(workers)) drop_tables(link);
    }
    point->outer = link->outer;
    if (importance) update_proposal(link, point);
    return !workers_stopped(workers);
}

void prepared_link_destroy(PreparedLink *link) {
    drop_tables(link);
    proposal_destroy(link->proposal);
    observation_model_destroy(&link->model);
    doppler_destroy(&link->doppler);
    *link = (PreparedLink){0};
}
