#include "sim/link/modem_cache.h"

#include <stdlib.h>

/* The rest of a setup follows from these and the code, or concerns only a simulation. */
static bool have_same_receiver(const LinkSetup *a, const LinkSetup *b) {
    const Fading *x = &a->fading, *y = &b->fading;
    return a->receiver == b->receiver && a->receive_antennas == b->receive_antennas &&
           x->model == y->model && x->direct == y->direct && x->scattered == y->scattered &&
           x->doppler == y->doppler && x->transmit_correlation == y->transmit_correlation &&
           x->receive_correlation == y->receive_correlation;
}

/* Words from the list and from the formula may differ in their rounding. */
static bool serves(const ModemTables *kept, const Modem *modem, bool only_modulates) {
    const Dimensions dimensions = code_dimensions(modem->code);
    const LinkSetup *setup = &modem->setup;
    if (kept->kernel != link_choose(modem->kernel, true) || kept->threads < modem->workers->threads)
        return false;
    if (only_modulates)
        return setup_uses_formula(&kept->setup, dimensions) ==
               setup_uses_formula(setup, dimensions);
    return have_same_receiver(&kept->setup, setup) &&
           (kept->snr_db == modem->snr_db || !link_tables_depend_on_snr(setup, dimensions));
}

/* A bound on the words and their metrics, and an allowance for each thread's batches. */
static double estimate_bytes(const Modem *modem) {
    const Dimensions dimensions = code_dimensions(modem->code);
    const LinkSetup *setup = &modem->setup;
    const double rows = (double)code_block_length(modem->code),
                 batch = rows * (rows + (double)setup->receive_antennas) * BATCH_LANES * 2;
    double reals = 8 * batch * modem->workers->threads;
    if (code_is_listed(modem->code))
        reals += (double)dimensions.size * 2 * (double)code_entries(modem->code);
    if (!setup_uses_formula(setup, dimensions))
        reals += (double)(dimensions.size + BATCH_LANES * (size_t)modem->workers->threads) *
                 (double)setup_metric_cost(setup, dimensions);
    return reals * sizeof(double);
}

static ModemTables *create(const Modem *modem) {
    static const DopplerProcess NO_DOPPLER = {0};
    ModemTables *made = memory_allocate(1, sizeof *made);
    *made = (ModemTables){.kernel = link_choose(modem->kernel, true),
                          .setup = modem->setup,
                          .snr_db = modem->snr_db,
                          .threads = modem->workers->threads,
                          .large = estimate_bytes(modem) > MODEM_SMALL_BYTES};
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, free, made);
    made->tables =
        made->kernel->create(modem->code, &made->setup, &NO_DOPPLER, modem->snr_db, modem->workers);
    memory_pop_cleanup(&cleanup);
    if (!workers_stopped(modem->workers)) return made;
    modem_tables_destroy(made);
    return NULL;
}

/* Puts the tables in that slot, and moves what was there down to the next free one. */
static void insert(ModemCache *cache, size_t slot, ModemTables *tables) {
    for (; tables && slot < MODEM_CACHE_SLOTS && (slot == 0 || !tables->large); slot++)
        tables = atomic_exchange(&cache->slots[slot], tables);
    modem_tables_destroy(tables);
}

/* Tables are out of their slot while they are looked at, since another thread could free them. */
ModemTables *modem_cache_take(const Modem *modem, bool only_modulates) {
    for (size_t slot = 0; slot < MODEM_CACHE_SLOTS; slot++) {
        ModemTables *kept = atomic_exchange(&modem->cache->slots[slot], NULL);
        if (kept && serves(kept, modem, only_modulates)) return kept;
        if (kept && kept->large)
            modem_tables_destroy(kept);
        else
            insert(modem->cache, slot, kept);
    }
    return create(modem);
}

void modem_cache_keep(ModemCache *cache, ModemTables *tables) { insert(cache, 0, tables); }

void modem_tables_destroy(void *tables) {
    ModemTables *kept = tables;
    if (kept) kept->kernel->destroy(kept->tables);
    free(kept);
}

void modem_cache_destroy(ModemCache *cache) {
    for (size_t slot = 0; slot < MODEM_CACHE_SLOTS; slot++)
        modem_tables_destroy(atomic_exchange(&cache->slots[slot], NULL));
}
