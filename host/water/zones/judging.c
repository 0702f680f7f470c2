#include "water/zones/judging.h"

static const float beside_within = 3; // spacings

static void store_cell(void *maps, size_t index, const HazardCell *cell) {
    hazard_maps_store(maps, index, cell);
}

// The greatest near its bounds.
static double depth_beside(const SphLayout *layout, const FloorPlan *outline,
                           const double *depths) {
    float low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (const Vertex *corner = outline->corners; corner < outline->corners + outline->count;
         corner++) {
        low[0] = fminf(low[0], corner->x), high[0] = fmaxf(high[0], corner->x);
        low[1] = fminf(low[1], corner->y), high[1] = fmaxf(high[1], corner->y);
    }
    size_t first[2], last[2];
    for (int a = 0; a < 2; a++) {
        float most = (float)layout->map_size[a] - 1;
        first[a] = (size_t)clampf((low[a] - beside_within) / SPH_MAP_SPACING, 0, most);
        last[a] = (size_t)clampf((high[a] + beside_within) / SPH_MAP_SPACING, 0, most);
    }
    double deepest = 0;
    for (size_t j = first[1]; j <= last[1]; j++)
        for (size_t i = first[0]; i <= last[0]; i++)
            deepest = fmax(deepest, depths[j * layout->map_size[0] + i]);
    return deepest;
}

static Status judge_with(Arena *scratch, Zone *zone) {
    static const HazardMap needed[] = {HAZARD_MAX_LEVEL, HAZARD_MAX_DEPTH, HAZARD_FLOOD_DEPTH};
    SphLayout layout = sph_solver_layout(zone->solver);
    Variable variables[COUNT_OF(needed)];
    HazardMaps maps = {0};
    double *beside = NULL;
    for (size_t k = 0; k < COUNT_OF(needed); k++) {
        Variable *map = maps.of[needed[k]] = &variables[k];
        *map = (Variable){.count = layout.map_size[0] * layout.map_size[1]};
        TRY_ALLOCATE(scratch, map->values, map->count);
        for (size_t cell = 0; cell < map->count; cell++)
            map->values[cell] = NAN;
    }
    TRY(sph_solver_read_map(zone->solver, true, (HazardSink){store_cell, &maps}));
    TRY_ALLOCATE(scratch, beside, layout.structures->count + 1);
    for (size_t k = 0; k < layout.structures->count; k++)
        beside[k] = depth_beside(&layout, &layout.structures->items[k].outline,
                                 maps.of[HAZARD_MAX_DEPTH]->values);
    sph_solver_judge_run(zone->solver, &maps, beside);
    return OK;
}

Status zone_judge_run(Zone *zone) {
    Arena scratch = {0};
    Status status = judge_with(&scratch, zone);
    arena_release(&scratch);
    return status;
}
