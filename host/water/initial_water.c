#include "water/initial_water.h"

#include <stdlib.h>
#include <string.h>

#include "water/plan_shapes.h"

static bool is_within(const MapGrid *grid, const double at[2]) {
    for (int a = 0; a < (grid->size[1] > 1 ? 2 : 1); a++) {
        double cell = map_grid_index(grid, a, at[a]) + 0.5;
        if (cell < -1e-6 || cell > (double)grid->size[a] + 1e-6)
            return false;
    }
    return true;
}

// In a slice, only x counts.
static Status place_on_grid(const MapGrid *grid, const Place *place, double at[2]) {
    if (grid->size[1] == 1 && place->at.count > 0)
        at[0] = place->at.at[0], at[1] = map_grid_centre(grid, 1, 0);
    else
        TRY(map_grid_place(grid, place, at));
    return is_within(grid, at) ? OK : BAD_CASE(place->node, NULL, "this place is off the grid");
}

static Status add_body(Arena *arena, const InitialWaterSettings *given, const MapGrid *grid,
                       InitialWater *water) {
    const double *u = given->velocity.at;
    bool is_slice = grid->size[1] == 1;
    WaterBody body = {given->node,
                      isnan(given->level) ? INFINITY : given->level,
                      {u[0], is_slice ? 0 : u[1]},
                      water->shapes.count,
                      .is_joined = given->from.node != NULL};
    if (u[2] != 0 || (is_slice && u[1] != 0))
        return BAD_CASE(given->node, "velocity", "depth-averaged water has no vertical velocity");
    if (body.is_joined && isnan(given->level))
        return BAD_CASE(given->node, "from", "from needs a level");
    if (body.is_joined)
        TRY(place_on_grid(grid, &given->from, body.from));
    if (shape_kinds_given(&given->shape) > 0) {
        ShapeSettings shape;
        TRY(plan_shape_settle(&given->shape, grid, &shape));
        TRY(shapes_add(arena, &shape, &water->shapes));
    }
    body.shape_count = water->shapes.count - body.first_shape;
    for (size_t k = body.first_shape; k < water->shapes.count; k++)
        if (isnan(given->level) && !is_slice && water->shapes.shapes[k].max.z >= SHAPE_FAR)
            return BAD_CASE(given->node, NULL, "this shape has no top, so give the water a level");
    TRY_APPEND(arena, water->bodies, water->body_count, body);
    return OK;
}

// It is the body that is everywhere; failing that, the first that has only a place to start from.
static Status put_still_water_last(InitialWater *water) {
    WaterBody *still = NULL, *end = water->bodies + water->body_count;
    for (WaterBody *body = water->bodies; body < end; body++) {
        if (body->shape_count > 0 || (still && body->is_joined))
            continue;
        if (still && !still->is_joined)
            return BAD_CASE(body->node, "level",
                            "there is a still level already; give this one a shape, such as a box, "
                            "to stand in, or a place that it is \"from\"");
        still = body;
    }
    if (!still)
        return OK;
    WaterBody moved = *still;
    for (; still + 1 < end; still++)
        still[0] = still[1];
    *still = moved;
    water->still_level = moved.level;
    return OK;
}

static Status add_wave(Arena *arena, const SolitaryWaveSettings *given, const MapGrid *grid,
                       InitialWater *water) {
    if (grid->on_sphere)
        return BAD_CASE(given->node, NULL, "a solitary wave needs a grid in metres");
    TRY(solitary_wave_check_place(given, water->still_level, grid->min[0],
                                  map_grid_centre(grid, 0, (double)grid->size[0] - 0.5)));
    MapGrid crest = *grid;
    crest.min[0] = given->crest - grid->step[0] / 2;
    crest.min[1] += ((double)grid->size[1] - 1) / 2 * grid->step[1];
    crest.size[0] = crest.size[1] = 1;
    float bed = 0;
    TRY(terrain_sample(water->terrain, &crest, &bed));
    SolitaryWave wave = {water->still_level - bed, given->height, given->crest,
                         given->towards ? -1 : 1, given->theory};
    TRY(solitary_wave_check_depth(given, wave.depth));
    TRY_APPEND(arena, water->waves, water->wave_count, wave);
    return OK;
}

static Status add_hump(Arena *arena, const HumpSettings *given, const MapGrid *grid,
                       InitialWater *water) {
    WaterHump hump = {.radius = {given->radius.at[0], given->radius.at[given->radius.count - 1]},
                      .height = given->height};
    if (isnan(water->still_level))
        return BAD_CASE(given->node, NULL,
                        "a hump needs still water: add an item such as \"level: 0\"");
    TRY(place_on_grid(grid, &given->centre, hump.centre));
    TRY_APPEND(arena, water->humps, water->hump_count, hump);
    return OK;
}

Status initial_water_read(Arena *arena, const InitialWaterSettings *settings, size_t count,
                          const Terrain *terrain, const MapGrid *grid, double gravity,
                          InitialWater *water) {
    *water = (InitialWater){.still_level = NAN, .gravity = gravity, .terrain = terrain};
    TRY(plan_shapes_begin(arena, grid, &water->shapes));
    for (size_t k = 0; k < count; k++) {
        const InitialWaterSettings *given = &settings[k];
        if (!isnan(given->level) || shape_kinds_given(&given->shape) > 0 || given->from.node)
            TRY(add_body(arena, given, grid, water));
        else if (!(given->solitary_wave.node || given->hump.node) || given->velocity.count > 0)
            return BAD_CASE(given->node, NULL,
                            "an item of water needs a level, a shape, or a solitary_wave or hump "
                            "alone");
    }
    TRY(put_still_water_last(water));
    for (size_t k = 0; k < count; k++) {
        if (settings[k].solitary_wave.node)
            TRY(add_wave(arena, &settings[k].solitary_wave, grid, water));
        if (settings[k].hump.node)
            TRY(add_hump(arena, &settings[k].hump, grid, water));
    }
    return OK;
}

void water_body_levels(const InitialWater *water, const WaterBody *body, const MapGrid *grid,
                       float *levels) {
    for (size_t cell = 0; cell < map_grid_cells(grid); cell++)
        levels[cell] = body->shape_count > 0 ? -INFINITY : (float)body->level;
    for (size_t k = 0; k < body->shape_count; k++) {
        PlanShape plan = plan_shape(&water->shapes, body->first_shape + k, grid);
        for (size_t j = plan.first[1]; j < plan.end[1]; j++)
            for (size_t i = plan.first[0]; i < plan.end[0]; i++) {
                double top = plan_shape_top(&plan, i, j);
                float *level = &levels[j * grid->size[0] + i];
                if (!isnan(top))
                    *level = fmaxf(*level, (float)fmin(top, body->level));
            }
    }
}

// On the sphere, distances are along great circles.
static double hump_height(const WaterHump *hump, const MapGrid *grid, double x, double y) {
    const double out_of_reach = 6; // radii, where it is below 1e-15 of its height
    double east = x - hump->centre[0], north = y - hump->centre[1];
    if (fabs(north) * map_grid_scale(grid, 1, y) >
        out_of_reach * fmax(hump->radius[0], hump->radius[1]))
        return 0;
    if (grid->on_sphere) {
        double lon = east * RADIANS_PER_DEGREE, lat = y * RADIANS_PER_DEGREE;
        double own = hump->centre[1] * RADIANS_PER_DEGREE;
        east = cos(lat) * sin(lon), north = cos(own) * sin(lat) - sin(own) * cos(lat) * cos(lon);
        double angle =
            atan2(hypot(east, north), sin(own) * sin(lat) + cos(own) * cos(lat) * cos(lon));
        double bearing = atan2(east, north);
        east = EARTH_RADIUS * angle * sin(bearing), north = EARTH_RADIUS * angle * cos(bearing);
    }
    return water_hump_rise(hump, east, north);
}

// Returns the rise of the still water, and adds to its velocity.
static double disturb(const InitialWater *water, const MapGrid *grid, size_t i, size_t j,
                      double *u) {
    double x = map_grid_centre(grid, 0, (double)i), y = map_grid_centre(grid, 1, (double)j),
           rise = 0;
    for (size_t k = 0; k < water->wave_count; k++) {
        rise += solitary_wave_elevation(&water->waves[k], x);
        *u += sqrt(water->gravity) * solitary_wave_mean_velocity(&water->waves[k], x);
    }
    for (size_t k = 0; k < water->hump_count; k++)
        rise += hump_height(&water->humps[k], grid, x, y);
    return rise;
}

// A halo takes the nearest cell's.
static bool is_joined_at(const JoinedWater *joined, size_t body, const MapGrid *window, size_t i,
                         size_t j) {
    size_t cell[2] = {i, j};
    for (int a = 0; a < 2; a++) {
        ptrdiff_t at = window->first[a] + (ptrdiff_t)cell[a];
        cell[a] = at < 0                              ? 0
                  : (size_t)at < joined->grid.size[a] ? (size_t)at
                                                      : joined->grid.size[a] - 1;
    }
    return cell_bit(joined->bodies[body].wet, cell[1] * joined->grid.size[0] + cell[0]);
}

// Where bodies overlap, the level is the highest and the velocity the earliest's.
Status initial_water_sample(const InitialWater *water, const JoinedWater *joined,
                            const MapGrid *grid, const float *ground, float *level, float *u,
                            float *v) {
    size_t cells = map_grid_cells(grid);
    float *levels = calloc(cells + 1, sizeof *levels);
    TRY_MEMORY(levels);
    memcpy(level, ground, cells * sizeof *level);
    if (u)
        memset(u, 0, cells * sizeof *u);
    if (v)
        memset(v, 0, cells * sizeof *v);
    for (size_t k = 0; k < water->body_count; k++) {
        const WaterBody *body = &water->bodies[k];
        bool is_still = k + 1 == water->body_count && !isnan(water->still_level);
        water_body_levels(water, body, grid, levels);
        for (size_t j = 0, cell = 0; j < grid->size[1]; j++)
            for (size_t i = 0; i < grid->size[0]; i++, cell++) {
                if (levels[cell] <= ground[cell] ||
                    (body->is_joined && !is_joined_at(joined, k, grid, i, j)))
                    continue;
                double east = body->velocity[0];
                float own =
                    (float)(levels[cell] + (is_still ? disturb(water, grid, i, j, &east) : 0));
                bool is_first = level[cell] == ground[cell] && own > ground[cell];
                if (is_first && u)
                    u[cell] = (float)east;
                if (is_first && v)
                    v[cell] = (float)body->velocity[1];
                level[cell] = own > level[cell] ? own : level[cell];
            }
    }
    free(levels);
    return OK;
}
