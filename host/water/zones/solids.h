// Copies the flood's solids into a zone.
#pragma once

#include "water/zones/plan.h"

// `solids` starts empty, in the zone's frame. Its structures are those of the flood that lie wholly
// within the zone, and `*structures` gets the flood's index of each.
Status zone_copy_solids(Arena *arena, const ZonePlan *plan, WaterSolids *solids,
                        int32_t **structures);
