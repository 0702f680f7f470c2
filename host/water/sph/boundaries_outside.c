// What each kind of side does at a time: where a piston stands, and what water lies outside.
#include "water/sph/boundaries.h"

#include <stdlib.h>

#include "sph/inflow.h"

static const SphSideWater no_water = {-1, 0, 0};

void sph_boundaries_move_pistons(const SphBoundaries *boundaries, const SphScales *scales,
                                 double time, double next_time, SphWater *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        const Series *travel = &boundaries->of[k].signal.travel;
        if (travel->count == 0)
            continue;
        double now = side_inward(k) * series_value(travel, time),
               next = side_inward(k) * series_value(travel, next_time);
        water->sides[k].at = sph_side_home(&water->site, k) + (float)now;
        water->sides[k].velocity =
            next_time > time ? (float)((next - now) / (next_time - time) * scales->time) : 0;
    }
}

// Dry land below the side's still level lies behind a dike, so the sea does not reach it.
static bool is_sheltered(const SphBoundary *boundary, const SphBasin *basin,
                         const SphShore *shore) {
    return boundary->context.has_still_water && isnan(shore->still) &&
           sph_basin_metres(basin, 2, shore->floor) < boundary->context.still_level;
}

// Still water, with the wave or flow of a table if there is one.
static SphSideWater sea_at(const SphBoundary *boundary, const SphBasin *basin, int side,
                           const SphShore *shore, double along, double time) {
    SideContext context = boundary->context;
    if (!isnan(shore->still))
        context.still_level = sph_basin_metres(basin, 2, shore->still);
    else if (boundary->signal.flow.count == 0 &&
             (!context.has_still_water || is_sheltered(boundary, basin, shore)))
        return no_water;
    FlowSample sample = side_signal_outside(&boundary->signal, &context, side,
                                            sph_basin_metres(basin, 1 - side / 2, along),
                                            sph_basin_metres(basin, 2, shore->floor), time);
    return (SphSideWater){(float)sph_basin_local(basin, 2, sample.level),
                          side_inward(side) * (float)(sample.velocity / basin->scales.speed),
                          basin->dimensions == 3 ? (float)(sample.along / basin->scales.speed) : 0};
}

SphSideRule sph_boundaries_outside(const SphBoundaries *boundaries, const SphBasin *basin,
                                   const SphWater *water, int side, double time,
                                   SphSideWater *outside) {
    const SphBoundary *boundary = &boundaries->of[side];
    const SphSide *open = &water->sides[side];
    const SideSignal *signal = &boundary->signal;
    bool is_held = signal->level.count > 0 && (!boundary->given->level.file ||
                                               time <= signal->level.at[signal->level.count - 1]);
    if (boundary->river) {
        river_spread(boundary->river, open->count, 1, series_value(&signal->discharge, time));
        for (uint32_t k = 0; k < open->count; k++)
            outside[k] = (SphSideWater){0, (float)(boundary->river[k].flow / open->width), 0};
        return SPH_RULE_DISCHARGE;
    }
    for (uint32_t k = 0; k < open->count; k++) {
        const SphShore *shore = &boundary->shores[k];
        if (is_held) {
            double level = sph_basin_local(basin, 2, series_value(&signal->level, time));
            outside[k] = is_sheltered(boundary, basin, shore) ? no_water
                                                              : (SphSideWater){(float)level, 0, 0};
        } else if (signal->waves.count > 0 && !isnan(shore->still)) {
            outside[k] = sph_wave_maker_outside(&boundary->maker, k, time);
            outside[k].level += (float)shore->still;
            outside[k].along *= side == 0 || side == 3 ? 1.0f : -1.0f;
        } else {
            outside[k] = sea_at(boundary, basin, side, shore, (k + 0.5) * open->width, time);
        }
    }
    return is_held                                 ? SPH_RULE_LEVEL
           : boundary->given->kind == KIND_LATERAL ? SPH_RULE_LATERAL
                                                   : SPH_RULE_JOINED;
}

// A held level, or one that stands over dry ground, drives at most the speed of a wave that high.
static double discharge_of(const SphBoundary *boundary, const SphSide *open, SphSideRule rule,
                           const SphSideWater *outside) {
    double sum = 0;
    for (uint32_t k = 0; k < open->count; k++) {
        const SphShore *shore = &boundary->shores[k];
        double depth = fmax(outside[k].level - shore->floor, 0), speed = outside[k].inward;
        if (rule == SPH_RULE_LEVEL || isnan(shore->still))
            speed = fmax(speed, fmin(2 * (sqrt(depth) - sqrt(fmax(shore->still - shore->floor, 0))),
                                     sqrt(depth)));
        sum += open->width * (rule == SPH_RULE_DISCHARGE ? outside[k].inward : depth * speed);
    }
    return sum;
}

Status sph_boundaries_most_inflow(const SphBoundaries *boundaries, const SphBasin *basin,
                                  const SphWater *water, double start, double end, double *most) {
    enum { TIMES = 256 };
    SphSideWater *outside = calloc(water->stretches.count + 1, sizeof *outside);
    TRY_MEMORY(outside);
    double brought = 0, dt = (end - start) / TIMES;
    *most = 0;
    for (int n = 0; n < TIMES; n++) {
        for (int k = 0; k < UPRIGHT_SIDES; k++) {
            if (water->sides[k].kind != SPH_SIDE_OPEN || boundaries->of[k].signal.waves.count > 0)
                continue;
            SphSideRule rule = sph_boundaries_outside(boundaries, basin, water, k,
                                                      start + (n + 0.5) * dt, outside);
            brought += discharge_of(&boundaries->of[k], &water->sides[k], rule, outside) * dt /
                       basin->scales.time;
        }
        *most = fmax(*most, brought);
    }
    free(outside);
    return OK;
}
