#include "models/flood/zone_sections.h"

#define EACH_PART(item, sections) \
    for (FloodZoneSection *item = (sections)->items; item < (sections)->items + (sections)->count; \
         item++)

// In the zone's own coordinates (Liang and Barsky 1984). False if next to nothing is left.
static bool clip(const ZonePlan *plan, const WaterSection *whole, WaterSection *part) {
    double from[2], to[2], first = 0, last = 1;
    zone_frame_enter(&plan->frame, whole->from, from);
    zone_frame_enter(&plan->frame, whole->to, to);
    for (int a = 0; a < 2; a++) {
        double way = to[a] - from[a], size = plan->frame.size[a];
        if (fabs(way) < 1e-9 * size) {
            last = from[a] > 0 && from[a] < size ? last : -1;
            continue;
        }
        first = fmax(first, ((way > 0 ? 0 : size) - from[a]) / way);
        last = fmin(last, ((way > 0 ? size : 0) - from[a]) / way);
    }
    for (int a = 0; a < 2; a++) {
        part->from[a] = from[a] + first * (to[a] - from[a]);
        part->to[a] = from[a] + last * (to[a] - from[a]);
    }
    return last - first > 1e-9;
}

Status flood_zone_sections_add(const WaterSection *wholes, size_t whole_count, size_t *total,
                               FloodZoneSections *sections) {
    Zone *zone = sections->zone;
    TRY_ALLOCATE(zone->arena, sections->items, whole_count + 1);
    for (size_t k = 0; k < whole_count; k++) {
        FloodZoneSection *item = &sections->items[sections->count];
        WaterSection part = {.discharge = &item->discharge, .volume = &item->volume};
        double from[2], to[2];
        if (!clip(&zone->plan, &wholes[k], &part))
            continue;
        *item = (FloodZoneSection){k, (*total)++, .discharge.values = &item->discharge_value,
                                   .volume.values = &item->volume_value};
        sections->count++;
        TRY_APPEND(zone->arena, zone->sections, zone->section_count, part);
        zone_frame_leave(&zone->plan.frame, part.from, from);
        zone_frame_leave(&zone->plan.frame, part.to, to);
        TRY(shallow_add_section(zone->joint.shallow, from, to));
    }
    return OK;
}

static Status read_grids(const FloodZoneSections *sections) {
    return sections->count > 0 ? shallow_read_sections(sections->zone->joint.shallow,
                                                       sections->discharges, sections->volumes)
                               : OK;
}

Status flood_zone_sections_note_start(FloodZoneSections *sections) {
    TRY(read_grids(sections));
    EACH_PART(item, sections) { item->correction = sections->volumes[item->part]; }
    return OK;
}

Status flood_zone_sections_note_end(FloodZoneSections *sections) {
    TRY(read_grids(sections));
    TRY(zone_read_sections(sections->zone));
    EACH_PART(item, sections) {
        item->correction += item->volume_value - sections->volumes[item->part];
    }
    return OK;
}

Status flood_zone_sections_correct(FloodZoneSections *sections) {
    bool is_live = sections->zone->state == ZONE_LIVE;
    if (is_live)
        TRY(zone_read_sections(sections->zone));
    EACH_PART(item, sections) {
        sections->volumes[item->whole] += item->correction;
        if (!is_live)
            continue;
        sections->volumes[item->whole] += item->volume_value - sections->volumes[item->part];
        sections->discharges[item->whole] +=
            item->discharge_value - sections->discharges[item->part];
    }
    return OK;
}

void flood_zone_sections_checkpoint(FloodZoneSections *sections, const char *prefix,
                                    Checkpoint *checkpoint) {
    static const StoredMember members[] = {{STORED("correction", FloodZoneSection, correction)}};
    if (sections->count > 0)
        checkpoint_host(checkpoint, checkpoint_name("%ssections", prefix).text,
                        STRUCT_LAYOUT(FloodZoneSection, members), sections->items, sections->count);
}
