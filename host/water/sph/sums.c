#include "water/sph/sums.h"

#include "device/atomics.h"

void sph_sums_start(Device *device, SphSums *sums) {
    sums->totals = device_allocate(device, 1, sizeof(SphTotals));
}

void sph_sums_release(Device *device, const SphSums *sums) { device_free(device, sums->totals); }

Status sph_sums_totals(const SphContext *context, const SphSums *sums, const SphBasin *basin,
                       const SphWater *water, double *runup, double *volume) {
    Device *device = context->device;
    SphTotals totals;
    device_zero(device, sums->totals, sizeof totals);
    sph_sum_totals(device, (water->particles.count + TOTALS_BATCH - 1) / TOTALS_BATCH,
                   &(SphTotalsArgs){*water, sums->totals, sums->by_mass});
    device_download(device, &totals, sums->totals, sizeof totals);
    TRY(ranks_sum(context->ranks, &totals.volume, 1));
    TRY(ranks_max(context->ranks, &totals.runup, 1));
    *runup = totals.runup ? sph_basin_metres(basin, 2, ordered_to_float(totals.runup)) : NAN;
    *volume = (double)totals.volume * SPH_TOTALS_UNIT * basin->scales.volume;
    return sph_device_status(context);
}
