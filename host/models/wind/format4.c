// What the bytes of a checkpoint of format 4 are. It describes released files, and never changes.
#include "models/wind/format4.h"

#include "checkpoint/format4.h"

void wind_name_format4(const void *state, Checkpoint *checkpoint) {
    (void)state;
    format4_item(checkpoint, "solver/iterations", ":q");
    format4_item(checkpoint, "solver/most_iterations", ":q");
    format4_item(checkpoint, "solver/worst_residual", ":d");
    if (!format4_has_more(checkpoint))
        return;
    format4_item(checkpoint, "solver/is_warm", ":B");
    format4_item(checkpoint, "frames_made", ":q");
    format4_item(checkpoint, "solver/potential", ":f");
}
