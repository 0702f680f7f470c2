#include "water/sph/sums.h"

#include "device/atomics.h"

Status sph_sums_start(const SphContext *context, const SphBasin *basin, SphSums *sums) {
    size_t components = 3 * basin->solids.set.count;
    sums->totals = device_allocate(context->device, 1, sizeof(SphTotals));
    sums->device_forces = device_allocate(context->device, components, sizeof(int64_t));
    TRY_ALLOCATE(context->arena, sums->forces, components);
    return OK;
}

void sph_sums_release(Device *device, const SphSums *sums) {
    device_free(device, sums->totals);
    device_free(device, sums->device_forces);
}

Status sph_sums_totals(const SphContext *context, const SphSums *sums, const SphBasin *basin,
                       const SphWater *water, double *runup, double *volume) {
    Device *device = context->device;
    SphTotals totals;
    device_zero(device, sums->totals, sizeof totals);
    sph_sum_totals(device, (water->particles.count + TOTALS_BATCH - 1) / TOTALS_BATCH,
                   &(SphTotalsArgs){*water, sums->totals});
    device_download(device, &totals, sums->totals, sizeof totals);
    TRY(ranks_sum(context->ranks, &totals.volume, 1));
    TRY(ranks_max(context->ranks, &totals.runup, 1));
    *runup = totals.runup ? sph_basin_metres(basin, 2, ordered_to_float(totals.runup)) : NAN;
    *volume = (double)totals.volume * SPH_TOTALS_UNIT * basin->scales.volume;
    return sph_device_status(context);
}

Status sph_sums_forces(const SphContext *context, const SphSums *sums, const SphBasin *basin,
                       const SphWater *water, double *on_shapes) {
    Device *device = context->device;
    const SphScales *scales = &basin->scales;
    size_t components = 3 * basin->solids.set.count;
    device_zero(device, sums->device_forces, components * sizeof(int64_t));
    sph_sum_forces(device, water->particles.count, &(SphForceArgs){*water, sums->device_forces});
    device_download(device, sums->forces, sums->device_forces, components * sizeof(int64_t));
    TRY(sph_device_status(context));
    TRY(ranks_sum(context->ranks, sums->forces, components));
    for (size_t k = 0; k < components; k++)
        on_shapes[k] = (double)sums->forces[k] * SPH_TOTALS_UNIT * scales->pressure *
                       scales->volume / scales->length;
    return OK;
}
