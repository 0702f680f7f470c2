#include "models/flood/scene.h"

#include <stdlib.h>
#include <string.h>

static const double default_manning = 0.025;

Status flood_scene_open(Arena *arena, const FloodSettings *settings, FloodScene *scene) {
    bool on_sphere = false;
    scene->settings = settings;
    TRY(flood_is_on_sphere(settings, &on_sphere));
    TRY(terrain_open(arena, &settings->scene.terrain, node_member(settings->node, "crs"), on_sphere,
                     &scene->terrain));
    return flood_lay_out(arena, settings, &scene->terrain, &scene->layout);
}

static Status sample_solids(const FloodScene *scene, const MapGrid *map, const float *terrain,
                            float *top) {
    size_t cells = map_grid_cells(map);
    memcpy(top, terrain, cells * sizeof *top);
    TRY(obstacles_sample(&scene->obstacles, map, top, NULL));
    for (size_t k = 0; k < cells; k++)
        top[k] = top[k] > terrain[k] ? top[k] : NAN;
    return OK;
}

static Status sample_ground(Arena *arena, const FloodScene *scene, int index) {
    FloodGround *ground = &scene->grounds[index];
    const MapGrid own = map_grid_rows(&scene->layout.parts[index].map,
                                      (ptrdiff_t)ground->rows.first, ground->rows.count);
    size_t cells = map_grid_cells(&own) + 1;
    TRY_ALLOCATE(arena, ground->terrain, cells);
    if (scene->settings->scene.solids.count > 0)
        TRY_ALLOCATE(arena, ground->solid_top, cells);
    if (scene->settings->earthquake.node)
        TRY_ALLOCATE(arena, ground->uplift, cells);
    for (size_t row = 0; row < own.size[1]; row += flood_band_rows(&own)) {
        const MapGrid band = map_grid_band(&own, row, flood_band_rows(&own));
        size_t first = row * own.size[0];
        TRY(terrain_sample(&scene->terrain, &band, ground->terrain + first));
        if (ground->solid_top)
            TRY(sample_solids(scene, &band, ground->terrain + first, ground->solid_top + first));
        if (ground->uplift)
            TRY(earthquake_uplift(&scene->earthquake, &band, -INFINITY, INFINITY,
                                  ground->uplift + first));
    }
    return OK;
}

Status flood_scene_read(Arena *arena, const ShallowSetup *setup, const Ranks *ranks,
                        FloodScene *scene) {
    const FloodSettings *settings = scene->settings;
    const WaterSettings *given = &settings->scene;
    const FloodLayout *layout = &scene->layout;
    const MapGrid *whole = &layout->parts->map;
    for (int index = 0; index < layout->count; index++)
        TRY(terrain_check_cover(&scene->terrain, &layout->parts[index].map));
    TRY(obstacles_read(arena, given->solids.items, given->solids.count,
                       &layout->parts[layout->count - 1].map, &scene->obstacles));
    TRY(walls_read(arena, settings->walls.items, settings->walls.count, whole, &scene->walls));
    TRY(friction_read(arena, &settings->manning, whole, default_manning, &scene->friction));
    TRY(initial_water_read(arena, given->water.items, given->water.count, &scene->terrain, whole,
                           given->gravity, &scene->water));
    if (settings->earthquake.node)
        TRY(earthquake_read(arena, &settings->earthquake, whole, &scene->earthquake));
    TRY_ALLOCATE(arena, scene->grounds, (size_t)layout->count);
    for (int index = 0; index < layout->count; index++) {
        FloodGround *ground = &scene->grounds[index];
        ground->rows = shallow_own_rows(setup, ranks, index);
        TRY(sample_ground(arena, scene, index));
        TRY(initial_water_join(
            arena, &scene->water, &scene->obstacles, &scene->walls, &layout->parts[index].map,
            index ? &scene->grounds[layout->grids[index].parent].joined : NULL, &ground->joined));
    }
    return OK;
}

static Status fill_band(const FloodScene *scene, FloodBand *band) {
    const FloodGround *ground = &scene->grounds[band->grid];
    InitialWater calm = scene->water;
    calm.wave_count = calm.hump_count = 0;
    for (size_t k = 0, at = band->offset; k < band->cells; k++, at++)
        band->ground[k] = ground->solid_top ? fmaxf(ground->terrain[at], ground->solid_top[at])
                                            : ground->terrain[at];
    TRY(initial_water_sample(&calm, &ground->joined, &band->map, band->ground, band->still, NULL,
                             NULL));
    return initial_water_sample(&scene->water, &ground->joined, &band->map, band->ground,
                                band->level, band->u, band->v);
}

static Status visit_grid(const FloodScene *scene, int index, FloodBandVisitor *visit,
                         void *context) {
    const Share rows = scene->grounds[index].rows;
    const MapGrid own =
        map_grid_rows(&scene->layout.parts[index].map, (ptrdiff_t)rows.first, rows.count);
    size_t most = flood_band_rows(&own),
           room = (most < rows.count ? most : rows.count) * own.size[0];
    float *values = malloc((5 * room + 1) * sizeof *values);
    TRY_MEMORY(values);
    Status status = OK;
    for (size_t row = 0; status == OK && row < rows.count; row += most) {
        const MapGrid map = map_grid_band(&own, row, most);
        FloodBand band = {index,
                          {rows.first + row, map.size[1]},
                          map,
                          map_grid_cells(&map),
                          row * own.size[0],
                          values,
                          values + room,
                          values + 2 * room,
                          values + 3 * room,
                          values + 4 * room};
        status = fill_band(scene, &band);
        status = status == OK ? visit(context, &band) : status;
    }
    free(values);
    return status;
}

Status flood_scene_visit(const FloodScene *scene, FloodBandVisitor *visit, void *context) {
    for (int index = 0; index < scene->layout.count; index++)
        TRY(visit_grid(scene, index, visit, context));
    return OK;
}

typedef struct {
    const FloodScene *scene;
    Shallow *shallow;
} Filling;

// A dry cell's level goes below any bed, since one under a nest takes its bed from there.
static void set_level(const Filling *filling, const FloodBand *band, float *level) {
    float datum = (float)filling->scene->datum;
    for (size_t k = 0; k < band->cells; k++)
        level[k] = level[k] > band->ground[k] ? level[k] - datum : -INFINITY;
    shallow_set(filling->shallow, band->grid, FLOOD_FIELD_LEVEL, band->rows, level);
}

static Status fill_still(void *context, const FloodBand *band) {
    const Filling *filling = context;
    const FloodScene *scene = filling->scene;
    float *spare = band->level;
    for (size_t k = 0; k < band->cells; k++)
        spare[k] = band->ground[k] - (float)scene->datum;
    shallow_set(filling->shallow, band->grid, FLOOD_FIELD_BED, band->rows, spare);
    set_level(filling, band, band->still);
    if (!isnan(scene->friction.uniform))
        return OK;
    TRY(friction_sample(&scene->friction, &band->map, spare));
    shallow_set(filling->shallow, band->grid, FLOOD_FIELD_MANNING, band->rows, spare);
    return OK;
}

static Status fill_waves(void *context, const FloodBand *band) {
    const Filling *filling = context;
    set_level(filling, band, band->level);
    shallow_set(filling->shallow, band->grid, FLOOD_FIELD_U, band->rows, band->u);
    shallow_set(filling->shallow, band->grid, FLOOD_FIELD_V, band->rows, band->v);
    return OK;
}

Status flood_scene_fill(const FloodScene *scene, Shallow *shallow) {
    Filling filling = {scene, shallow};
    TRY(flood_scene_visit(scene, fill_still, &filling));
    TRY(shallow_mark_still(shallow));
    return flood_scene_visit(scene, fill_waves, &filling);
}
