#include "sim/team.h"

Status team_join(const atomic_int *stop, Team **team, Error *error) {
    (void)stop, (void)error;
    *team = NULL;
    return STATUS_OK;
}

void team_leave(Team *team) { (void)team; }
