// Drives the sides during a run.
#include "water/sph/boundaries.h"

#include "sph/kernels.h"
#include "sph/sides.h"

static uint32_t gauges_along(const SphSite *site, int side) {
    return (uint32_t)(component(site->size, 1 - side / 2) / GAUGE_SPACING) + 1;
}

Status sph_boundaries_start(const SphContext *context, SphBoundaries *boundaries, SphWater *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        SphSide *side = &water->sides[k];
        if (side->kind != SPH_SIDE_WAVE)
            continue;
        side->gauge_count = gauges_along(&water->site, k);
        side->inflow = device_allocate(context->device, side->gauge_count, sizeof *side->inflow);
        if (boundaries->signals[k].flow.count > 0)
            side->outside =
                device_allocate(context->device, side->gauge_count, sizeof *side->outside);
    }
    TRY_ALLOCATE(context->arena, boundaries->outside,
                 gauges_along(&water->site, 0) + gauges_along(&water->site, 2));
    return OK;
}

void sph_boundaries_release(Device *device, const SphWater *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        device_free(device, water->sides[k].inflow);
        device_free(device, water->sides[k].outside);
    }
}

void sph_boundaries_move_pistons(const SphBoundaries *boundaries, const SphScales *scales,
                                 double time, double next_time, SphWater *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        const Series *travel = &boundaries->signals[k].travel;
        if (travel->count == 0)
            continue;
        double now = side_inward(k) * series_value(travel, time),
               next = side_inward(k) * series_value(travel, next_time);
        water->sides[k].at = sph_side_home(&water->site, k) + (float)now;
        water->sides[k].velocity =
            next_time > time ? (float)((next - now) / (next_time - time) * scales->time) : 0;
    }
}

static float incoming_level(const SphBoundaries *boundaries, const SphWater *water, int side,
                            double time) {
    return water->physics.still_level + (float)side_signal_rise(&boundaries->signals[side], time);
}

static SphOutside outside_at(const SphBoundaries *boundaries, const SphBasin *basin, int side,
                             Float3 at, double time) {
    int along = 1 - side / 2;
    FlowSample sample = side_flow_at(&boundaries->signals[side].flow,
                                     sph_basin_metres(basin, along, component(at, along)), time);
    return (SphOutside){(float)sph_basin_local(basin, 2, sample.level),
                        side_inward(side) * (float)(sample.velocity / basin->scales.speed)};
}

void sph_boundaries_gauge_inflow(Device *device, const SphBoundaries *boundaries,
                                 const SphBasin *basin, double time, SphWater *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        SphSide *side = &water->sides[k];
        side->incoming_level = incoming_level(boundaries, water, k, time);
        if (side->outside) {
            for (size_t gauge = 0; gauge < side->gauge_count; gauge++)
                boundaries->outside[gauge] =
                    outside_at(boundaries, basin, k, gauge_place(water, k, gauge), time);
            device_upload(device, side->outside, boundaries->outside,
                          side->gauge_count * sizeof(SphOutside));
        }
        sph_gauge_inflow(device, side->gauge_count, &(SphSideArgs){*water, k});
    }
}

// Depth times inward speed. A wave over still water has the speed 2 (c - c_still).
static double discharge_at(const SphBoundaries *boundaries, const SphBasin *basin,
                           const SphWater *water, int side, Float3 at, double time) {
    double still_depth = water->physics.still_level - sph_basin_ground(basin, at.x, at.y);
    bool is_flow = boundaries->signals[side].flow.count > 0;
    SphOutside outside = is_flow ? outside_at(boundaries, basin, side, at, time)
                                 : (SphOutside){incoming_level(boundaries, water, side, time), 0};
    double depth = still_depth + outside.level - water->physics.still_level;
    if (still_depth <= 0 || depth <= 0)
        return 0;
    return depth * (is_flow ? outside.inward_speed : 2 * (sqrt(depth) - sqrt(still_depth)));
}

double sph_boundaries_most_inflow(const SphBoundaries *boundaries, const SphBasin *basin,
                                  const SphWater *water, double start, double end) {
    enum { TIMES = 256, PLACES = 16 };
    double brought = 0, most = 0, dt = (end - start) / TIMES;
    for (int n = 0; n < TIMES; n++) {
        for (int k = 0; k < UPRIGHT_SIDES; k++) {
            double length = fmaxf(component(water->site.size, 1 - k / 2), 1);
            for (size_t m = 0; water->sides[k].kind == SPH_SIDE_WAVE && m < PLACES; m++) {
                Float3 at =
                    gauge_place(water, k, (2 * m + 1) * gauges_along(&water->site, k) / PLACES / 2);
                brought += discharge_at(boundaries, basin, water, k, at, start + (n + 0.5) * dt) *
                           length / PLACES * dt / basin->scales.time;
            }
        }
        most = fmax(most, brought);
    }
    return most;
}
