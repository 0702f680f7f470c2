#include "models/sph/bodies.h"

#include "sph/ground.h"

enum { SURVEY_POINTS = 1 << 16 };

static Status add_body(Arena *arena, const InitialWaterSettings *given, const SphBasin *basin,
                       SphInitialWater *bodies) {
    SphWaterRegion body = {.level = isnan(given->level) ? INFINITY
                                                        : basin_local(basin, 2, given->level)};
    const double *u = given->velocity.at;
    if (given->velocity.count > 0 && given->velocity.count != basin->dimensions)
        return BAD_CASE(given->node, "velocity", "velocity has %d components, but this case has %d",
                        given->velocity.count, basin->dimensions);
    double speed = hypot(hypot(u[0], u[1]), u[2]) / basin->scales.speed;
    if (speed > 1e4)
        return BAD_CASE(given->node, "velocity",
                        "this velocity is too large for a flow under gravity");
    body.velocity =
        scale3(in_shape_space(basin->dimensions, vec3((float)u[0], (float)u[1], (float)u[2])),
               (float)(1 / basin->scales.speed));
    bodies->fastest = fmax(bodies->fastest, speed);
    if (shape_kinds_given(&given->shape) == 0) {
        if (!isnan(bodies->still_level))
            return BAD_CASE(given->node, "level",
                            "there is a still level already; give this one a shape, such as a box, "
                            "to stand in");
        if (body.level > basin->site.size.z * (1 + 1e-6))
            return BAD_CASE(given->node, "level", "level %g m is above the top of the domain",
                            given->level);
        bodies->still_level = body.level;
        TRY_APPEND(arena, bodies->items, bodies->count, body);
        return OK;
    }
    size_t next = bodies->shapes.count;
    TRY(shapes_add(arena, &given->shape, &bodies->shapes));
    for (; next < bodies->shapes.count; next++) {
        body.shape =
            &bodies->shapes.shapes[next]; // an arena keeps the old copy when an array grows
        TRY_APPEND(arena, bodies->items, bodies->count, body);
    }
    return OK;
}

static Status add_wave(Arena *arena, const SolitaryWaveSettings *given, const SphBasin *basin,
                       SphInitialWater *bodies) {
    SolitaryWave wave = {0, given->height / basin->scales.length,
                         basin_local(basin, 0, given->crest), given->towards ? -1 : 1,
                         given->theory};
    TRY(solitary_wave_check_place(given, bodies->still_level, basin->origin[0],
                                  basin->origin[0] + basin->size[0]));
    wave.depth = bodies->still_level - basin_ground(basin, wave.crest, basin->site.size.y / 2);
    TRY(solitary_wave_check_depth(given, wave.depth * basin->scales.length));
    TRY_APPEND(arena, bodies->waves, bodies->wave_count, wave);
    return OK;
}

// Moves z along the vertical until it is within `margin` of the shape, or passes `end`.
static double approach(const SphInitialWater *bodies, const Shape *shape, Float3 place, double z,
                       double end, float margin) {
    for (double sign = end > z ? 1 : -1; sign * (end - z) > 0;) {
        float distance = surface_of(bodies->shapes.dimensions, shape, bodies->shapes.vertices,
                                    vec3(place.x, place.y, (float)z))
                             .distance;
        if (distance <= margin)
            break;
        z += sign * distance;
    }
    return z;
}

SphWetRange body_extent(const SphInitialWater *bodies, const SphWaterRegion *body,
                        const SphSite *site, Float3 ground, float margin) {
    SphWetRange extent = {ground.z, body->level};
    if (!body->shape) {
        for (size_t k = 0; k < bodies->wave_count && ground.z < body->level; k++)
            extent.top += solitary_wave_elevation(&bodies->waves[k], ground.x);
        return extent;
    }
    extent.bottom = fmax(extent.bottom, in_shape_space(site->dimensions, body->shape->min).z);
    extent.top =
        fmin(fmin(extent.top, site->size.z), in_shape_space(site->dimensions, body->shape->max).z);
    if (extent.top > extent.bottom)
        extent.top = approach(bodies, body->shape, ground, extent.top, extent.bottom, margin);
    if (extent.top > extent.bottom)
        extent.bottom = approach(bodies, body->shape, ground, extent.bottom, extent.top, margin);
    return extent;
}

static void survey_body(const SphBasin *basin, const SphWaterRegion *body,
                        SphInitialWater *bodies) {
    const SphSite *site = &basin->site;
    bool flat = basin->dimensions == 2;
    double low[2] = {0, 0}, high[2] = {site->size.x, flat ? 1 : site->size.y};
    for (int a = 0; body->shape && a < (flat ? 1 : 2); a++) {
        low[a] = fmax(low[a], a ? body->shape->min.y : body->shape->min.x);
        high[a] = fmin(high[a], a ? body->shape->max.y : body->shape->max.x);
    }
    if (high[0] <= low[0] || high[1] <= low[1])
        return;
    double points = fmax(SURVEY_POINTS / (double)bodies->count, 16);
    int rows = flat ? 1 : (int)sqrt(points), columns = (int)points / rows;
    double step[2] = {(high[0] - low[0]) / columns, (high[1] - low[1]) / rows};
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < columns; i++) {
            double x = low[0] + (i + 0.5) * step[0], y = flat ? 0 : low[1] + (j + 0.5) * step[1];
            SphWetRange extent = body_extent(
                bodies, body, site, vec3((float)x, (float)y, (float)basin_ground(basin, x, y)),
                (float)fmax(0.3, step[0] / 2));
            if (extent.top <= extent.bottom)
                continue;
            bodies->volume += (extent.top - extent.bottom) * step[0] * step[1];
            bodies->deepest =
                fmax(bodies->deepest, extent.top - (extent.bottom < bodies->still_level + 1
                                                        ? basin_ground(basin, x, y)
                                                        : extent.bottom));
            bodies->highest = fmax(bodies->highest, extent.top);
        }
}

Status bodies_read(Arena *arena, const SphSettings *settings, const SphBasin *basin,
                   SphInitialWater *bodies) {
    *bodies = (SphInitialWater){.shapes = basin_shape_set(basin), .still_level = NAN};
    for (size_t k = 0; k < settings->scene.water.count; k++) {
        const InitialWaterSettings *given = &settings->scene.water.items[k];
        if (given->from.node || given->hump.node)
            return BAD_CASE(given->node, given->from.node ? "from" : "hump",
                            "from and hump are for model flood; sph takes a level within a shape");
        if (!isnan(given->level) || shape_kinds_given(&given->shape) > 0)
            TRY(add_body(arena, given, basin, bodies));
        else if (!given->solitary_wave.node || given->velocity.count > 0)
            return BAD_CASE(given->node, NULL,
                            "an item of water needs a level, a shape, or a solitary_wave alone");
    }
    // Where bodies overlap the earlier one counts, so the still water goes last.
    for (size_t k = 0; k + 1 < bodies->count; k++) {
        SphWaterRegion body = bodies->items[k];
        if (!body.shape)
            bodies->items[k] = bodies->items[k + 1], bodies->items[k + 1] = body;
    }
    for (size_t k = 0; k < settings->scene.water.count; k++)
        if (settings->scene.water.items[k].solitary_wave.node)
            TRY(add_wave(arena, &settings->scene.water.items[k].solitary_wave, basin, bodies));
    for (size_t k = 0; k < bodies->count; k++)
        survey_body(basin, &bodies->items[k], bodies);
    return OK;
}
