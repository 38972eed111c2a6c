/* SIGINT and SIGTERM. As a rule they set a flag, and the work stops by itself and saves. */
#pragma once

#include "common/workers.h"

void signals_install(void);
const atomic_int *signals_stop_flag(void); /* for Workers */
int signals_exit_status(void);             /* after STATUS_INTERRUPTED */

/* While it is enabled they end the program at once, which suits a command that is only reading.
 * Under MPI they never do, since the ranks must leave together. */
void signals_exit_at_once(const Workers *workers, bool enabled);
