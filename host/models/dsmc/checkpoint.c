// The checkpoint. It is the same for any number of ranks: each takes up its own members.
#include "models/dsmc/state.h"

static const StoredMember window_members[] = {{STORED("start", DsmcWindow, start)},
                                              {STORED("closed_steps", DsmcWindow, closed_steps)},
                                              {STORED("open_steps", DsmcWindow, open_steps)}};

Status dsmc_checkpoint(Dsmc *dsmc, Run *run, Checkpoint *checkpoint) {
    double time_step = dsmc->time_step;
    TRY(dsmc_count_collisions(dsmc, run));
    CHECKPOINT_NUMBER(checkpoint, "time_step", time_step);
    if (time_step != dsmc->time_step) // the default depends on the duration
        return BAD_CASE(dsmc->settings.time.node, "step",
                        "the checkpoint has steps of %.17g s: give that as time.step", time_step);
    CHECKPOINT_NUMBER(checkpoint, "state/warned", dsmc->warned);
    CHECKPOINT_NUMBER(checkpoint, "state/collisions", dsmc->collisions);
    CHECKPOINT_NUMBER(checkpoint, "state/collisions_before", dsmc->collisions_before);
    checkpoint_host(checkpoint, "state/windows", STRUCT_LAYOUT(DsmcWindow, window_members),
                    dsmc->windows, DSMC_TIMELINE_COUNT);
    if (checkpoint->loading) {
        dsmc->step = (uint32_t)run->clock->steps;
        dsmc->slots = dsmc->present = 0;
    }
    TRY(particles_checkpoint(&run->particles, run, checkpoint));
    float *rates = dsmc->collide.highest_rate;
    checkpoint_slice(checkpoint, "highest_rate", NUMBERS_LAYOUT(rates), rates,
                     (Share){dsmc->collide.first_bin, dsmc->bin_count},
                     dsmc->cell_count * (size_t)dsmc->settings.ensembles);
    dsmc_averages_checkpoint(&dsmc->fields.averages, "fields", checkpoint);
    dsmc_averages_checkpoint(&dsmc->tallies, "surfaces", checkpoint);
    if (dsmc->probes.averages.sites > 0)
        dsmc_averages_checkpoint(&dsmc->probes.averages, "probes", checkpoint);
    return checkpoint->status;
}
