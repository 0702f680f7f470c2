// Reads what a source releases, and when.
#pragma once

#include "air/dispersion/inventory.h"

// The period and factors that an item of `sources` gives, for the source that was added last.
Status release_read_period(EmissionInventory *inventory, const EmissionSourceSettings *settings,
                           SourceRelease *release);
// Adds the rate, amount or timetable of that source. `name` is for messages.
Status releases_read(EmissionInventory *inventory, const EmissionSourceSettings *settings,
                     const char *name);
