// What the bytes of a checkpoint of format 4 are. It describes released files, and never changes.
#include "air/dispersion/format4.h"

#include "air/dispersion/dispersion.h"
#include "checkpoint/format4.h"

static void name_pool(const Dispersion *d, const char *own_columns, Checkpoint *checkpoint) {
    const char *members =
        arena_format(&checkpoint->arena, "x:f y:f height:f age:f tag:I %s", own_columns);
    for (size_t s = 0; members && s < d->mixture.count; s++)
        members =
            arena_format(&checkpoint->arena, "%s %s_amount:f", members, d->mixture.species[s].name);
    format4_section(checkpoint,
                    (Format4Section){"particles", members ? members : "", .by_column = true});
}

static void name_common(const Dispersion *d, const char *own_columns, Checkpoint *checkpoint) {
    format4_item(checkpoint, "times",
                 "-:d window_start:d window_end:d calm:d missing:d -:d -:d -:d");
    for (size_t s = 0; s < d->mixture.count; s++)
        format4_item(checkpoint, "species_scales", ":d");
    name_pool(d, own_columns, checkpoint);
    format4_item(checkpoint, "site_tallies", "whole:q fraction:q");
    format4_item(checkpoint, "budget", "whole:q fraction:q");
    format4_item(checkpoint, "counters", ":q");
    for (size_t k = 0; k < d->records.sums.average_count; k++) {
        format4_item(checkpoint, checkpoint_name("averages/%zu/since", k).text, ":d");
        format4_item(checkpoint, checkpoint_name("averages/%zu/sums", k).text, ":d");
    }
    format4_item(checkpoint, "on_ground", ":d");
    format4_item(checkpoint, "released_amounts", ":d");
    size_t rankings = 0;
    for (size_t k = 0; k < d->settings.output.statistics.count; k++)
        rankings += d->records.rankings[k].count;
    for (size_t k = 0; k < rankings; k++) {
        format4_item(checkpoint, checkpoint_name("rankings/%zu/seen", k).text, ":Q");
        format4_item(checkpoint, checkpoint_name("rankings/%zu/heaps", k).text, ":f");
        format4_item(checkpoint, checkpoint_name("rankings/%zu/over", k).text, ":I");
    }
}

void plume_name_format4(const void *state, Checkpoint *checkpoint) {
    const Dispersion *d = state;
    format4_item(checkpoint, "released_particles", ":Q");
    name_common(d,
                d->mixture.settles ? "serial:I state_x:f state_y:f state_z:f settling:f"
                                   : "serial:I state_x:f state_y:f state_z:f",
                checkpoint);
}

void puff_name_format4(const void *state, Checkpoint *checkpoint) {
    format4_item(checkpoint, "most_puffs", ":Q");
    name_common(state,
                "settling:f variance_across:f variance_up:f edge:f shear:f duration:f resistance:f "
                "lag_u:f lag_v:f last_u:f last_v:f",
                checkpoint);
}
