// What the bytes of a checkpoint of format 4 are. It describes released files, and never changes.
#include "models/lattice/format4.h"

#include "checkpoint/format4.h"

void lattice_name_items(int channels, Checkpoint *checkpoint) {
    format4_item(checkpoint, "now", "-:q");
    format4_item(checkpoint, "next_record", ":q");
    format4_item(checkpoint, "steps_with_settling", ":I");
    for (int k = 0; k < channels; k++)
        format4_item(checkpoint, checkpoint_name("channels/%d", k).text, ":Q");
    format4_item(checkpoint, "summed_steps", ":q");
    format4_item(checkpoint, "impact_steps", ":q");
    format4_item(checkpoint, "impacts", "half_links:q rows:q");
    if (format4_has_more(checkpoint))
        format4_section(checkpoint,
                        (Format4Section){"cells", "moving:q resting:q half_links:q rows:q pull:q",
                                         .prefix = "first_cell"});
}
