// What the bytes of a checkpoint of format 4 are. It describes released files, and never changes.
#include "checkpoint/format4.h"
#include "models/dsmc/state.h"

static void name_averages(const DsmcAverages *averages, const char *name, Checkpoint *checkpoint) {
    for (size_t k = 0; k < averages->sum_count; k++)
        format4_item(checkpoint, checkpoint_name("%s/open/%zu", name, k).text, ":q");
    if (averages->members > 1)
        return;
    format4_item(checkpoint, checkpoint_name("%s/closed", name).text, ":d");
    format4_item(checkpoint, checkpoint_name("%s/spreads", name).text,
                 "blocks:f weight:f mean:f squares:f");
}

void dsmc_name_format4(const void *state, Checkpoint *checkpoint) {
    const Dsmc *dsmc = state;
    format4_item(checkpoint, "time_step", ":d");
    format4_item(checkpoint, "state",
                 "-:I warned:I windows/start:I windows/closed_steps:I windows/open_steps:I "
                 "windows/start:I windows/closed_steps:I windows/open_steps:I collisions:q "
                 "collisions_before:q");
    bool has_ensemble = dsmc->settings.ensembles > 1;
    char members[96];
    snprintf(members, sizeof members, "x:f y:f%s u:f v:f w:f%s%s%s",
             dsmc->dimensions == 3 ? " z:f" : "", dsmc->gas.rotates ? " rotational_energy:f" : "",
             dsmc->gas.count > 1 || has_ensemble ? " tag:f" : "", has_ensemble ? " key:I" : "");
    format4_section(checkpoint, (Format4Section){"particles", members, .by_column = true});
    format4_item(checkpoint, "highest_rate", ":f");
    name_averages(&dsmc->fields.averages, "fields", checkpoint);
    name_averages(&dsmc->tallies, "surfaces", checkpoint);
    if (dsmc->probes.averages.sites > 0)
        name_averages(&dsmc->probes.averages, "probes", checkpoint);
}
