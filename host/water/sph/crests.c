#include "water/sph/crests.h"

#include <stdlib.h>

#include "water/sph/map.h"
#include "water/sph/wall_samples.h"

enum { MOST_CELLS = 1 << 21, WIDEST_SLOPE = 8 }; // the latter is in cells
static const float clear_of_a_wall = 2;          // where the level is no longer drawn down
static const double least_height = 1;            // of a crest over the ground on both sides

typedef struct {
    Arena *arena;
    const SphBasin *basin;
    SphCrests *crests;
} Search;

// In a slice, only the side walls of a solid lead up to its crest.
static Status add_wall(void *context, const SphWallSample *sample) {
    const Search *search = context;
    const SphBasin *basin = search->basin;
    Float3 at = sample->at, away = vec3(sample->normal.x, sample->normal.y, 0);
    if (basin->solids.owners[sample->shape].building >= 0 || length3(away) < 0.1f)
        return OK;
    away = scale3(away, clear_of_a_wall / length3(away));
    Float3 within = add_scaled3(at, away, -0.01f);
    at.z = basin->dimensions == 2 ? basin->site.shapes[sample->shape].max.y
                                  : (float)sph_basin_solid_top(basin, within.x, within.y);
    if (at.z < basin->site.size.z &&
        at.z > sph_basin_ground(basin, at.x + away.x, at.y + away.y) + least_height / 2)
        TRY_APPEND(search->arena, search->crests->items, search->crests->count,
                   ((SphCrest){at, away, sample->length}));
    return OK;
}

// The cells from a place down to the foot of its slope, or 0 if the ground does not fall away.
static int cells_to_foot(const double *ground, ptrdiff_t stride, size_t room) {
    for (int k = 1; k <= WIDEST_SLOPE && (size_t)k <= room && ground[k * stride] <= *ground; k++)
        if (ground[k * stride] <= *ground - least_height)
            return k;
    return 0;
}

static Status add_ridge(const Search *search, const double *ground, const size_t size[2],
                        const size_t cell[2]) {
    for (int a = 0; a < (search->basin->dimensions == 3 ? 2 : 1); a++) {
        ptrdiff_t stride = a ? (ptrdiff_t)size[0] : 1;
        int feet[] = {-cells_to_foot(ground, -stride, cell[a]),
                      cells_to_foot(ground, stride, size[a] - 1 - cell[a])};
        SphCrest crest = {
            vec3(((float)cell[0] + 0.5f) * SPH_MAP_SPACING,
                 search->basin->dimensions == 3 ? ((float)cell[1] + 0.5f) * SPH_MAP_SPACING : 0,
                 (float)*ground),
            .length = SPH_MAP_SPACING};
        for (int side = 0; feet[0] && feet[1] && side < 2; side++) {
            float away = (float)(feet[side] * SPH_MAP_SPACING);
            crest.away = a ? vec3(0, away, 0) : vec3(away, 0, 0);
            TRY_APPEND(search->arena, search->crests->items, search->crests->count, crest);
        }
    }
    return OK;
}

static Status add_ridges(const Search *search) {
    const SphBasin *basin = search->basin;
    const size_t size[2] = {sph_map_cells_along(&basin->site, 0),
                            sph_map_cells_along(&basin->site, 1)};
    size_t count = size[0] * size[1];
    if (basin->terrain.highest == basin->terrain.lowest || count > MOST_CELLS)
        return OK;
    double *ground = malloc(count * sizeof *ground);
    TRY_MEMORY(ground);
    sph_map_ground(basin, ground, NULL);
    for (size_t k = 0; k < count; k++)
        ground[k] = sph_basin_local(basin, 2, ground[k]);
    Status status = OK;
    for (size_t k = 0; status == OK && k < count; k++)
        status = add_ridge(search, ground + k, size, (size_t[]){k % size[0], k / size[0]});
    free(ground);
    return status;
}

Status sph_crests_find(Arena *arena, const SphBasin *basin, SphCrests *crests) {
    Search search = {arena, basin, crests};
    *crests = (SphCrests){0};
    TRY(sph_visit_walls(basin, add_wall, &search));
    return add_ridges(&search);
}
