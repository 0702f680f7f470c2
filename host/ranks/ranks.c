// The vote that keeps ranks in step, and the collectives that just copy.
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "ranks/link.h"

Share ranks_share(int rank, int rank_count, uint64_t total) {
    uint64_t each = total / (uint64_t)rank_count, spare = total % (uint64_t)rank_count;
    uint64_t before = (uint64_t)rank;
    return (Share){before * each + (before < spare ? before : spare), each + (before < spare)};
}

Status ranks_open(Ranks *ranks, spindrift_group group) {
    *ranks = (Ranks){.count = 1, .node_count = 1, .processors = omp_get_max_threads()};
    RanksLink *link = ranks->link = calloc(1, sizeof *link);
    TRY_MEMORY(link);
    link->lost = true; // until it is whole
    link->failure = SPINDRIFT_FAILED;
    if (group != SPINDRIFT_ALONE)
        TRY(wire_open(ranks, group));
    size_t count = (size_t)ranks->count;
    TRY_MEMORY(link->ballots = calloc(count, sizeof *link->ballots));
    TRY_MEMORY(link->bytes_for = calloc(count, sizeof *link->bytes_for));
    TRY_MEMORY(link->bytes_from = calloc(count, sizeof *link->bytes_from));
    if (count > 1)
        TRY_MEMORY(link->scratch = malloc(SCRATCH_BYTES));
    link->lost = false;
    link->failure = OK;
    return OK;
}

void ranks_close(Ranks *ranks) {
    RanksLink *link = ranks->link;
    if (!link)
        return;
    if (link->wire)
        link->operations->close(link->wire);
    free(link->ballots);
    free(link->bytes_for);
    free(link->bytes_from);
    free(link->scratch);
    free(link->inbox);
    free(link);
    ranks->link = NULL;
}

// Every rank takes the status and message of the first that failed.
static Status adopt_failure(Ranks *ranks, int failed) {
    RanksLink *link = ranks->link;
    if (failed == 0)
        snprintf(link->message, sizeof link->message, "%s", spindrift_message());
    else
        snprintf(link->message, sizeof link->message, "rank %d: %s", failed, spindrift_message());
    TRY(link->operations->broadcast(link->wire, failed, link->message, sizeof link->message));
    link->failure = (Status)link->ballots[failed].status;
    return OK;
}

static Status count_ballots(Ranks *ranks, const Ballot *own) {
    RanksLink *link = ranks->link;
    TRY(link->operations->gather_all(link->wire, own, sizeof *own, link->ballots));
    for (int rank = 0; rank < ranks->count; rank++)
        if (link->ballots[rank].status != OK)
            return adopt_failure(ranks, rank);
    for (int rank = 1; rank < ranks->count; rank++)
        if (link->ballots[rank].call != link->ballots[0].call)
            return FAILED("ranks 0 and %d are out of step; do they run the same program on the "
                          "same files?",
                          rank);
    return OK;
}

Status ranks_vote(Ranks *ranks, Status status, unsigned call, const void *cargo, size_t bytes) {
    RanksLink *link = ranks->link;
    if (status == OK && ranks->device && device_error(ranks->device))
        status = FAILED("%s", device_error(ranks->device));
    if (ranks->count == 1)
        return status;
    Ballot own = {.status = (int32_t)status, .call = call + 32 * (uint32_t)bytes};
    if (cargo && bytes <= BALLOT_ROOM)
        memcpy(own.cargo, cargo, bytes);
    if (link->failure == OK && count_ballots(ranks, &own) != OK) {
        snprintf(link->message, sizeof link->message, "%s", spindrift_message());
        link->failure = SPINDRIFT_FAILED;
        link->lost = true;
    }
    if (link->failure != OK)
        set_message("%s", link->message);
    return link->failure;
}

Status ranks_account(Ranks *ranks, double start, Status status) {
    ranks->seconds += omp_get_wtime() - start;
    return status;
}

Status ranks_agree(Ranks *ranks, Status status) {
    double start = omp_get_wtime();
    return ranks_account(ranks, start, ranks_vote(ranks, status, CALL_AGREE, NULL, 0));
}

Status ranks_conclude(Ranks *ranks, Status status) {
    double start = omp_get_wtime();
    status = ranks_vote(ranks, status, CALL_CONCLUDE, NULL, 0);
    if (!ranks->link->lost)
        ranks->link->failure = OK;
    return ranks_account(ranks, start, status);
}

static Status broadcast(Ranks *ranks, int from, void *data, size_t bytes) {
    RanksLink *link = ranks->link;
    TRY(ranks_vote(ranks, OK, CALL_BROADCAST, ranks->rank == from ? data : NULL, bytes));
    if (ranks->count == 1 || bytes == 0)
        return OK;
    if (bytes > BALLOT_ROOM)
        return link->operations->broadcast(link->wire, from, data, bytes);
    memcpy(data, link->ballots[from].cargo, bytes);
    return OK;
}

Status ranks_broadcast(Ranks *ranks, int from, void *data, size_t bytes) {
    double start = omp_get_wtime();
    return ranks_account(ranks, start, broadcast(ranks, from, data, bytes));
}

static Status gather_all(Ranks *ranks, const void *item, size_t bytes, char *all) {
    RanksLink *link = ranks->link;
    TRY(ranks_vote(ranks, OK, CALL_GATHER, item, bytes));
    if (ranks->count > 1 && bytes > BALLOT_ROOM)
        return link->operations->gather_all(link->wire, item, bytes, all);
    for (size_t rank = 0; rank < (size_t)ranks->count && bytes > 0; rank++)
        memmove(all + rank * bytes, ranks->count == 1 ? item : link->ballots[rank].cargo, bytes);
    return OK;
}

Status ranks_gather_all(Ranks *ranks, const void *item, size_t item_bytes, void *all) {
    double start = omp_get_wtime();
    return ranks_account(ranks, start, gather_all(ranks, item, item_bytes, all));
}
