#include "water/sph/seeding.h"

#include "water/sph/fill.h"

static void count_particle(void *histogram, SphParticle particle) {
    ++*histogram_count_at(histogram, particle.at);
}

Status sph_seeding_count(const SphContext *context, SphBasin *basin, const SphInitialWater *initial,
                         SphHistogram *histogram, double *count) {
    size_t squares = histogram_squares(histogram);
    for (size_t index = (size_t)context->ranks->rank; index < basin->patch_count;
         index += (size_t)context->ranks->count)
        sph_fill_patch(basin, initial, index, (SphParticleSink){count_particle, histogram});
    TRY(ranks_sum(context->ranks, histogram->counts, squares));
    *count = 0;
    for (size_t k = 0; k < squares; k++)
        *count += histogram->counts[k];
    return OK;
}

static void keep_own(void *batch, SphParticle particle) { sph_batch_add_own(batch, particle); }

// Whether the patch is near the subdomain, and the histogram has water on or next to it.
static bool may_hold_own(const SphSite *site, const SphHistogram *histogram,
                         const SphSubdomain *own, size_t index) {
    size_t across = (size_t)site->patches_along[0], patch[2] = {index % across, index / across};
    int first[2], last[2];
    for (int a = 0; a < 2; a++) {
        float corner = (float)(patch[a] * SPH_PATCH_SIZE);
        first[a] = histogram_square(histogram, a, maxf(corner - 1, own->low[a]));
        last[a] = histogram_square(histogram, a, minf(corner + SPH_PATCH_SIZE + 1, own->high[a]));
    }
    return histogram_within(histogram, first, last) > 0;
}

void sph_seeding_place(SphBasin *basin, const SphInitialWater *initial,
                       const SphHistogram *histogram, SphBatch *batch) {
    for (size_t index = 0; index < basin->patch_count; index++)
        if (may_hold_own(&basin->site, histogram, &batch->water->subdomain, index))
            sph_fill_patch(basin, initial, index, (SphParticleSink){keep_own, batch});
}
