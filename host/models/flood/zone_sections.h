// The parts of the flood's sections that lie in a zone. Each is a further section of the grids too,
// so that while the zone is live its particles' count can take the place of theirs.
#pragma once

#include "water/zones/zone.h"

typedef struct {
    size_t whole, part; // among the grids' sections
    Variable discharge, volume;
    double discharge_value, volume_value; // of the particles, for those two
    double correction;                    // of the volume, besides what is being counted
} FloodZoneSection;

typedef struct {
    Zone *zone;
    FloodZoneSection *items;
    size_t count;
    double *discharges, *volumes; // room for all the grids' sections, shared with other zones
} FloodZoneSections;

// Before shallow_begin. `total` counts the grids' sections, of which `wholes` are the first.
Status flood_zone_sections_add(const WaterSection *wholes, size_t whole_count, size_t *total,
                               FloodZoneSections *sections);
// Just after the zone begins, and just before it ends.
Status flood_zone_sections_note_start(FloodZoneSections *sections);
Status flood_zone_sections_note_end(FloodZoneSections *sections);
// Corrects `discharges` and `volumes`, once the grids have filled them.
Status flood_zone_sections_correct(FloodZoneSections *sections);
void flood_zone_sections_checkpoint(FloodZoneSections *sections, const char *prefix,
                                    Checkpoint *checkpoint);
