// Counts the water at the start, and gives each rank its own, so that none ever holds it all.
#include "models/sph/fill.h"
#include "models/sph/state.h"

static void count_particle(void *histogram, SphParticle particle) {
    ++*histogram_count_at(histogram, particle.at);
}

Status first_water_count(Sph *sph, Run *run, double *count) {
    SphHistogram *histogram = &sph->balance.histogram;
    size_t squares = histogram_squares(histogram);
    if (!sph->first_water_is_counted) {
        for (size_t index = (size_t)run->ranks->rank; index < sph->basin.patch_count;
             index += (size_t)run->ranks->count)
            sph_fill_patch(&sph->basin, &sph->bodies, index,
                           (SphParticleSink){count_particle, histogram});
        TRY(ranks_sum(run->ranks, histogram->counts, squares));
        sph->first_water_is_counted = true;
    }
    *count = 0;
    for (size_t k = 0; k < squares; k++)
        *count += histogram->counts[k];
    return OK;
}

static void keep_own(void *batch, SphParticle particle) { batch_add_own(batch, particle); }

// Whether the patch is near the rank's subdomain, and the histogram found water on or next to it.
static bool may_hold_own(const Sph *sph, size_t index) {
    const SphHistogram *histogram = &sph->balance.histogram;
    const SphSubdomain *own = &sph->water.subdomain;
    size_t across = (size_t)sph->basin.site.patches_along[0];
    size_t patch[2] = {index % across, index / across};
    int first[2], last[2];
    for (int a = 0; a < 2; a++) {
        float corner = (float)(patch[a] * SPH_PATCH_SIZE);
        first[a] = histogram_square(histogram, a, maxf(corner - 1, own->low[a]));
        last[a] = histogram_square(histogram, a, minf(corner + SPH_PATCH_SIZE + 1, own->high[a]));
    }
    return histogram_within(histogram, first, last) > 0;
}

Status first_water_place(Sph *sph, Run *run) {
    double count = 0;
    TRY(first_water_count(sph, run, &count));
    if (count == 0)
        return BAD_CASE(sph->settings.node, "water", "there is no water outside the solids");
    TRY(balance_divide_afresh(sph, run));
    for (size_t index = 0; index < sph->basin.patch_count; index++)
        if (may_hold_own(sph, index))
            sph_fill_patch(&sph->basin, &sph->bodies, index,
                           (SphParticleSink){keep_own, sph->batch});
    return sph_sort_and_search(sph, run, batch_finish(sph->batch, 0));
}
