// What the bytes of a checkpoint of format 4 are. It describes released files, and never changes.
#include "checkpoint/format4.h"
#include "models/sph/format4.h"

void sph_name_format4(bool has_buildings, Checkpoint *checkpoint) {
    format4_item(checkpoint, "patches/count", ":Q");
    format4_item(checkpoint, "maps/last_sampled", ":d");
    format4_item(checkpoint, "patches/index", ":I");
    format4_item(checkpoint, "maps",
                 "level:f depth:f speed:f max_level:f max_depth:f max_speed:f max_discharge:f "
                 "max_momentum_flux:f first_depth:f arrival_time:f");
    format4_item(checkpoint, "probes", "-:f -:f -:f -:I level:f depth:f pressure:f u:f v:f w:f");
    if (has_buildings) {
        format4_item(checkpoint, "buildings/peak_force", ":d");
        format4_item(checkpoint, "buildings/peak_time", ":d");
    }
    format4_item(checkpoint, "histogram", ":I");
    format4_section(checkpoint,
                    (Format4Section){"particles", .members =
                                                      "x:f y:f z:f volume:f u:f v:f w:f "
                                                      "pressure:f viscosity:f effective_volume:f"});
}
