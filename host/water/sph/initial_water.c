#include "water/sph/initial_water.h"

#include "sph/ground.h"

enum { SURVEY_POINTS = 1 << 16 };

static Status add_region(Arena *arena, const InitialWaterSettings *given, const SphBasin *basin,
                         SphInitialWater *initial) {
    SphWaterRegion region = {
        .level = isnan(given->level) ? INFINITY : sph_basin_local(basin, 2, given->level)};
    const double *u = given->velocity.at;
    if (given->velocity.count > 0 && given->velocity.count != basin->dimensions)
        return BAD_CASE(given->node, "velocity", "velocity has %d components, but this case has %d",
                        given->velocity.count, basin->dimensions);
    double speed = hypot(hypot(u[0], u[1]), u[2]) / basin->scales.speed;
    if (speed > 1e4)
        return BAD_CASE(given->node, "velocity",
                        "this velocity is too large for a flow under gravity");
    region.velocity =
        scale3(in_shape_space(basin->dimensions, vec3((float)u[0], (float)u[1], (float)u[2])),
               (float)(1 / basin->scales.speed));
    initial->fastest = fmax(initial->fastest, speed);
    if (shape_kinds_given(&given->shape) == 0) {
        if (!isnan(initial->still_level))
            return BAD_CASE(given->node, "level",
                            "there is a still level already; give this one a shape, such as a box, "
                            "to stand in");
        if (region.level > basin->site.size.z * (1 + 1e-6))
            return BAD_CASE(given->node, "level", "level %g m is above the top of the domain",
                            given->level);
        initial->still_level = region.level;
        TRY_APPEND(arena, initial->regions, initial->count, region);
        return OK;
    }
    size_t next = initial->shapes.count;
    TRY(shapes_add(arena, &given->shape, &initial->shapes));
    for (; next < initial->shapes.count; next++) {
        region.shape =
            &initial->shapes.shapes[next]; // an arena keeps the old copy when an array grows
        TRY_APPEND(arena, initial->regions, initial->count, region);
    }
    return OK;
}

// Judged by bounds alone, so that it never accuses an item that gives water.
static void warn_if_idle(const InitialWaterSettings *given, const SphBasin *basin,
                         const SphWaterRegion *regions, size_t count) {
    bool may_give_water = false, is_cut_by_level = false;
    for (const SphWaterRegion *region = regions; region < regions + count; region++) {
        const Shape *shape = region->shape;
        double bottom = shape ? in_shape_space(basin->dimensions, shape->min).z : -INFINITY;
        double top = shape ? in_shape_space(basin->dimensions, shape->max).z : INFINITY;
        is_cut_by_level |= region->level < top + 1e-3;
        may_give_water |= (!shape || sph_basin_overlaps(basin, shape)) &&
                          fmin(fmin(top, region->level), basin->site.size.z) >
                              fmax(bottom, sph_basin_lowest(basin));
    }
    if (!may_give_water)
        node_warning(given->node, NULL,
                     "this item of water has no effect: none of it is in the "
                     "domain, above the ground and below its level");
    else if (!is_cut_by_level)
        warn_no_effect(given->node, "level", "it is above the top of the shape");
}

static Status add_wave(Arena *arena, const SolitaryWaveSettings *given, const SphBasin *basin,
                       SphInitialWater *initial) {
    SolitaryWave wave = {0, given->height / basin->scales.length,
                         sph_basin_local(basin, 0, given->crest), given->towards ? -1 : 1,
                         given->theory};
    TRY(solitary_wave_check_place(given, initial->still_level, basin->origin[0],
                                  basin->origin[0] + basin->size[0]));
    wave.depth = initial->still_level - sph_basin_ground(basin, wave.crest, basin->site.size.y / 2);
    TRY(solitary_wave_check_depth(given, wave.depth * basin->scales.length));
    TRY_APPEND(arena, initial->waves, initial->wave_count, wave);
    return OK;
}

// Moves z along the vertical until it is within `margin` of the shape, or passes `end`.
static double approach(const SphInitialWater *initial, const Shape *shape, Float3 place, double z,
                       double end, float margin) {
    for (double sign = end > z ? 1 : -1; sign * (end - z) > 0;) {
        float distance = surface_of(initial->shapes.dimensions, shape, initial->shapes.vertices,
                                    vec3(place.x, place.y, (float)z))
                             .distance;
        if (distance <= margin)
            break;
        z += sign * distance;
    }
    return z;
}

SphWetRange sph_region_range(const SphInitialWater *initial, const SphWaterRegion *region,
                             const SphSite *site, Float3 ground, float margin) {
    SphWetRange range = {ground.z, region->level};
    if (!region->shape) {
        for (size_t k = 0; k < initial->wave_count && ground.z < region->level; k++)
            range.top += solitary_wave_elevation(&initial->waves[k], ground.x);
        return range;
    }
    range.bottom = fmax(range.bottom, in_shape_space(site->dimensions, region->shape->min).z);
    range.top =
        fmin(fmin(range.top, site->size.z), in_shape_space(site->dimensions, region->shape->max).z);
    if (range.top > range.bottom)
        range.top = approach(initial, region->shape, ground, range.top, range.bottom, margin);
    if (range.top > range.bottom)
        range.bottom = approach(initial, region->shape, ground, range.bottom, range.top, margin);
    return range;
}

static void survey_region(const SphBasin *basin, const SphWaterRegion *region,
                          SphInitialWater *initial) {
    const SphSite *site = &basin->site;
    bool flat = basin->dimensions == 2;
    double low[2] = {0, 0}, high[2] = {site->size.x, flat ? 1 : site->size.y};
    for (int a = 0; region->shape && a < (flat ? 1 : 2); a++) {
        low[a] = fmax(low[a], a ? region->shape->min.y : region->shape->min.x);
        high[a] = fmin(high[a], a ? region->shape->max.y : region->shape->max.x);
    }
    if (high[0] <= low[0] || high[1] <= low[1])
        return;
    double points = fmax(SURVEY_POINTS / (double)initial->count, 16);
    int rows = flat ? 1 : (int)sqrt(points), columns = (int)points / rows;
    double step[2] = {(high[0] - low[0]) / columns, (high[1] - low[1]) / rows};
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < columns; i++) {
            double x = low[0] + (i + 0.5) * step[0], y = flat ? 0 : low[1] + (j + 0.5) * step[1];
            SphWetRange range =
                sph_region_range(initial, region, site,
                                 vec3((float)x, (float)y, (float)sph_basin_ground(basin, x, y)),
                                 (float)fmax(0.3, step[0] / 2));
            if (range.top <= range.bottom)
                continue;
            initial->volume += (range.top - range.bottom) * step[0] * step[1];
            initial->deepest =
                fmax(initial->deepest, range.top - (range.bottom < initial->still_level + 1
                                                        ? sph_basin_ground(basin, x, y)
                                                        : range.bottom));
            initial->highest = fmax(initial->highest, range.top);
        }
}

Status sph_initial_water_read(Arena *arena, const SphProblem *problem, const SphBasin *basin,
                              SphInitialWater *initial) {
    *initial = (SphInitialWater){.shapes = sph_basin_shape_set(basin), .still_level = NAN};
    for (size_t k = 0; k < problem->scene->water.count; k++) {
        const InitialWaterSettings *given = &problem->scene->water.items[k];
        if (given->from.node || given->hump.node)
            return BAD_CASE(given->node, given->from.node ? "from" : "hump",
                            "from and hump are for model flood; sph takes a level within a shape");
        size_t first = initial->count;
        if (!isnan(given->level) || shape_kinds_given(&given->shape) > 0) {
            TRY(add_region(arena, given, basin, initial));
            warn_if_idle(given, basin, initial->regions + first, initial->count - first);
        } else if (!given->solitary_wave.node || given->velocity.count > 0)
            return BAD_CASE(given->node, NULL,
                            "an item of water needs a level, a shape, or a solitary_wave alone");
    }
    // Where regions overlap the earlier one counts, so the still water goes last.
    for (size_t k = 0; k + 1 < initial->count; k++) {
        SphWaterRegion region = initial->regions[k];
        if (!region.shape)
            initial->regions[k] = initial->regions[k + 1], initial->regions[k + 1] = region;
    }
    for (size_t k = 0; k < problem->scene->water.count; k++)
        if (problem->scene->water.items[k].solitary_wave.node)
            TRY(add_wave(arena, &problem->scene->water.items[k].solitary_wave, basin, initial));
    for (size_t k = 0; k < initial->count; k++)
        survey_region(basin, &initial->regions[k], initial);
    return OK;
}
