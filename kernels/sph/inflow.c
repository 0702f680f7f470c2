// The flow through a wave side, which lets the incoming wave in and any other out, by the
// characteristics of the shallow-water equations (Stoker 1957): the invariant u + 2c that enters is
// given, and c is measured inside, so u = (u + 2c) - 2c.
#include "sph/column.h"
#include "sph/kernels.h"

// The shallow-water invariant u + 2c that enters, where c = sqrt(g depth). For a wave that comes in
// over still water it is 4 c_in - 2 c_still.
DEVICE_FN float incoming_invariant(const SphWater *water, const SphSide *side, size_t gauge,
                                   float floor) {
    if (side->outside)
        return side->outside[gauge].inward_speed +
               2.0f * sqrtf(maxf(side->outside[gauge].level - floor, 0.0f));
    return 4.0f * sqrtf(maxf(side->incoming_level - floor, 0.0f)) -
           2.0f * sqrtf(maxf(water->physics.still_level - floor, 0.0f));
}

DEVICE_FN void gauge_inflow(const SphSideArgs *args, size_t gauge) {
    const SphWater *water = &args->water;
    const SphSide *side = &water->sides[args->side];
    Float3 at = gauge_place(water, args->side, gauge);
    if (!subdomain_holds(&water->subdomain, at)) {
        side->inflow[gauge] = 0.0f;
        return;
    }
    SphWaterColumn column = column_at(water, at);
    float local = sqrtf(column.depth);
    float invariant = incoming_invariant(water, side, gauge, column.level - column.depth);
    side->inflow[gauge] = clampf(invariant - 2.0f * local, -local, 2.0f * local);
}

DEFINE_KERNEL(sph_gauge_inflow, SphSideArgs, gauge_inflow)
