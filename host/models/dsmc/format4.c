#include "models/dsmc/format4.h"

#include "checkpoint/format4.h"

static void name_averages(const DsmcAverages *averages, const char *name, Checkpoint *checkpoint) {
    for (size_t k = 0; k < averages->sum_count; k++)
        format4_item(checkpoint, checkpoint_name("%s/open/%zu", name, k).text, ":q");
    if (averages->members > 1)
        return;
    format4_item(checkpoint, checkpoint_name("%s/closed", name).text, ":d");
    format4_item(checkpoint, checkpoint_name("%s/spreads", name).text,
                 "blocks:f weight:f mean:f squares:f");
}

void dsmc_name_items(const DsmcConditions *conditions, const DsmcRecords *records,
                     Checkpoint *checkpoint) {
    format4_item(checkpoint, "time_step", ":d");
    format4_item(checkpoint, "state",
                 "-:I warned:I windows/start:I windows/closed_steps:I windows/open_steps:I "
                 "windows/start:I windows/closed_steps:I windows/open_steps:I collisions:q "
                 "collisions_before:q");
    bool has_ensemble = conditions->grid->ensembles > 1;
    char members[96];
    snprintf(members, sizeof members, "x:f y:f%s u:f v:f w:f%s%s%s",
             conditions->grid->dimensions == 3 ? " z:f" : "",
             conditions->gas->rotates ? " rotational_energy:f" : "",
             conditions->gas->count > 1 || has_ensemble ? " tag:f" : "",
             has_ensemble ? " key:I" : "");
    format4_section(checkpoint, (Format4Section){"particles", members, .by_column = true});
    format4_item(checkpoint, "highest_rate", ":f");
    name_averages(&records->fields.gas.averages, "fields", checkpoint);
    name_averages(&records->surfaces.tallies, "surfaces", checkpoint);
    if (records->probes.gas.averages.sites > 0)
        name_averages(&records->probes.gas.averages, "probes", checkpoint);
}
