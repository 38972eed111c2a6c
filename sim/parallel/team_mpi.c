#include "sim/parallel/team.h"

#include "common/clock.h"
#include "common/memory.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>

/* When a rank dies, Open MPI's mpirun sends the others SIGTERM, and then SIGKILL: a second later in
 * version 4, and a quarter of a second in version 5, whose launcher is PRRTE. Rank 0 gives up
 * first, so that it can save and say why, but no sooner than it must, since a rank may only be
 * slow. */
static const double RANK_0_TIMEOUT = 0.6, PRRTE_TIMEOUT = 0.1, OTHER_RANKS_TIMEOUT = 120;
static const double SPINNING_SECONDS = 2e-3;

typedef struct {
    Team team; /* first, so that a Team is also one of these */
    const atomic_int *stop;
    double timeout; /* seconds to wait for the others once `stop` is raised */
    size_t local_ranks;
    bool broken;
} MpiTeam;

static Status report_lost_rank(MpiTeam *mpi, Error *error) {
    mpi->broken = true;
    return error_fail(error, "an MPI rank has died or stopped answering");
}

/* A rank that waits long, as while rank 0 predicts or plots, sleeps to free its core. */
static Status await(MpiTeam *mpi, int started, MPI_Request *request, Error *error) {
    const double began = clock_seconds();
    double last_unstopped = began;
    for (int done = 0; !done;) {
        if (started != MPI_SUCCESS || MPI_Test(request, &done, MPI_STATUS_IGNORE) != MPI_SUCCESS)
            return report_lost_rank(mpi, error);
        const double now = clock_seconds();
        if (atomic_load(mpi->stop) == 0) last_unstopped = now;
        if (!done && now > last_unstopped + mpi->timeout) return report_lost_rank(mpi, error);
        if (!done && now > began + SPINNING_SECONDS) clock_pause(1e-4);
    }
    mpi->team.waiting_seconds += clock_seconds() - began;
    return STATUS_OK;
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it knows MPI_Wait, but not a loop of MPI_Test

static Status broadcast(Team *team, void *data, size_t bytes, Error *error) {
    MpiTeam *mpi = (MpiTeam *)team;
    for (size_t sent = 0; sent < bytes; sent += INT_MAX) {
        if (mpi->broken) return report_lost_rank(mpi, error);
        MPI_Request request = MPI_REQUEST_NULL;
        TRY(await(mpi,
                  MPI_Ibcast((char *)data + sent, (int)size_min(bytes - sent, INT_MAX), MPI_BYTE, 0,
                             MPI_COMM_WORLD, &request),
                  &request, error));
    }
    return STATUS_OK;
}

static Status share(Team *team, void *all, size_t bytes, Error *error) {
    MpiTeam *mpi = (MpiTeam *)team;
    if (mpi->broken) return report_lost_rank(mpi, error);
    if (bytes > INT_MAX)
        return error_fail(error, "this code is too large to design over MPI; use one process");
    MPI_Request request = MPI_REQUEST_NULL;
    return await(mpi,
                 MPI_Iallgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, all, (int)bytes, MPI_BYTE,
                                MPI_COMM_WORLD, &request),
                 &request, error);
}

// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

static double choose_timeout(int rank) {
    if (rank > 0) return OTHER_RANKS_TIMEOUT;
    return getenv("PRTE_LAUNCHED") ? PRRTE_TIMEOUT : RANK_0_TIMEOUT;
}

static size_t count_local_ranks(void) {
    MPI_Comm machine = MPI_COMM_NULL;
    int count = 1;
    if (MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine) ==
        MPI_SUCCESS) {
        MPI_Comm_size(machine, &count);
        MPI_Comm_free(&machine);
    }
    return (size_t)count;
}

Status team_join(const atomic_int *stop, Team **team, Error *error) {
    int provided = 0, rank = 0, size = 1;
    *team = NULL;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS ||
        provided < MPI_THREAD_FUNNELED)
        return error_fail(error, "MPI did not start with support for threads");
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MpiTeam *mpi = memory_allocate(1, sizeof *mpi);
    *mpi = (MpiTeam){{(size_t)rank, (size_t)size, broadcast, share, 0},
                     .stop = stop,
                     .timeout = choose_timeout(rank),
                     .local_ranks = count_local_ranks()};
    *team = &mpi->team;
    return STATUS_OK;
}

size_t team_local_ranks(const Team *team) {
    return team ? ((const MpiTeam *)team)->local_ranks : 1;
}

/* MPI_Finalize would wait for a dead rank for ever. */
void team_leave(Team *team) {
    if (team && !((MpiTeam *)team)->broken) MPI_Finalize();
    free(team);
}
