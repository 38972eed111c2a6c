/* The link tables of a code's last few modems, so that a call on few blocks need not make them.
 *
 * Tables hold their threads' workspaces, so a call has them to itself from take to keep. No lock
 * is held, and so a fork at any moment is safe. */
#pragma once

#include "sim/link/link.h"

/* Tables of more than MODEM_SMALL_BYTES stay only until a call needs others. */
enum { MODEM_CACHE_SLOTS = 8, MODEM_SMALL_BYTES = 32 << 20 };

typedef struct {
    const LinkKernel *kernel;
    void *tables;
    LinkSetup setup;
    double snr_db;
    int threads;
    bool large;
} ModemTables;

/* Zero it before use. It serves one code, which must not move. */
struct ModemCache {
    ModemTables *_Atomic slots[MODEM_CACHE_SLOTS]; /* the last used first */
};

/* Tables for the modem, from its cache or new. NULL if its workers were stopped. */
ModemTables *modem_cache_take(const Modem *modem, bool only_modulates);
void modem_cache_keep(ModemCache *cache, ModemTables *tables);

/* For tables that a failure may have left half changed. It accepts NULL. */
void modem_tables_destroy(void *tables);

void modem_cache_destroy(ModemCache *cache);
