// The flow through a wave side, which lets the incoming wave in and any other out.
#include "sph/column.h"
#include "sph/kernels.h"

// The shallow-water invariant u + 2c that enters is that of the incoming wave over still water,
// 4 c_in - 2 c_still, where c = sqrt(g depth). The gauge stands at the inner edge of the strip:
// within it, swelling particles read low.
DEVICE_FN void gauge_inflow(const SideArgs *args, size_t gauge) {
    const Water *water = &args->water;
    const Side *side = &water->sides[args->side];
    float across = side->at + side_inward(args->side) * STRIP_WIDTH;
    float along = minf(((float)gauge + 0.5f) * GAUGE_SPACING,
                       args->side < 2 ? water->site.size.y : water->site.size.x);
    WaterColumn column =
        column_at(water, args->side < 2 ? vec3(across, along, 0.0f) : vec3(along, across, 0.0f));
    float floor = column.level - column.depth, local = sqrtf(column.depth);
    float incoming = sqrtf(maxf(side->incoming_level - floor, 0.0f));
    float still = sqrtf(maxf(water->physics.still_level - floor, 0.0f));
    side->inflow[gauge] =
        clampf(4.0f * incoming - 2.0f * still - 2.0f * local, -local, 2.0f * local);
}

DEFINE_KERNEL(sph_gauge_inflow, SideArgs, gauge_inflow)
