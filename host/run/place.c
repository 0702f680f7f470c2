// Where a simulation runs: its ranks, and this rank's device.
#include <string.h>
#include <unistd.h>

#include "device/sharing.h"
#include "run/simulation.h"

typedef struct {
    char machine[72];
    uint64_t mark;
} MemoryPlace;

// The ranks that use the same card, or the same machine's memory, divide it.
static Status share_memory(Run *run, Ranks *ranks) {
    MemoryPlace own = {.mark = device_memory_mark(run->device)}, *all = NULL;
    gethostname(own.machine, sizeof own.machine - 1);
    TRY_ALLOCATE(run->arena, all, (size_t)ranks->count);
    TRY(ranks_gather_all(ranks, &own, sizeof own, all));
    int sharers = 0;
    for (int k = 0; k < ranks->count; k++)
        sharers += all[k].mark == own.mark && strcmp(all[k].machine, own.machine) == 0;
    device_share_memory(run->device, mini(sharers, maxi(ranks->node_count, 1)));
    return OK;
}

static Status open_device(Simulation *simulation, Ranks *ranks) {
    Run *run = &simulation->run;
    int threads = simulation->threads ? simulation->threads : ranks->processors;
    TRY(open_chosen_device(&simulation->wish, ranks->node_rank, threads, &run->device));
    ranks->device = run->stages.device = run->device;
    return share_memory(run, ranks);
}

// Back ends round differently, and ranks that then decided differently would fall out of step.
static Status require_one_backend(Run *run) {
    Backend own = device_backend(run->device), first = own;
    TRY(ranks_broadcast(run->ranks, 0, &first, sizeof first));
    return own == first ? OK
                        : BAD_INPUT("its back end is %s, but that of rank 0 is %s; choose one with "
                                    "--backend",
                                    backend_name(own), backend_name(first));
}

Status simulation_take_place(Simulation *simulation) {
    const Model *model = simulation->model;
    Run *run = &simulation->run;
    run->ranks = model->shares_work ? &simulation->everyone : &simulation->alone;
    if (!model->shares_work && simulation->everyone.count > 1) {
        warning("the %s model does not share its work; the first of the %d ranks does it all",
                model->name, simulation->everyone.count);
        if (simulation->everyone.rank > 0)
            return OK;
    }
    TRY(open_device(simulation, run->ranks));
    return require_one_backend(run);
}
