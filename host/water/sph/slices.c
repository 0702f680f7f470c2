#include "water/sph/slices.h"

#include "ranks/ranks.h"

Status sph_slices_make(Arena *arena, int rank_count, const SphHistogram *histogram,
                       SphSlices *slices) {
    *slices =
        (SphSlices){rank_count, .slice_count = 1, .size = {histogram->size[0], histogram->size[1]}};
    TRY_ALLOCATE(arena, slices->subdomains, (size_t)rank_count);
    slices->subdomains[0] = whole_subdomain();
    if (rank_count == 1)
        return OK;
    TRY_ALLOCATE(arena, slices->weights, histogram_squares(histogram));
    TRY_ALLOCATE(arena, slices->profile, (size_t)maxi(histogram->size[0], histogram->size[1]));
    TRY_ALLOCATE(arena, slices->cuts, (size_t)rank_count + 1);
    return OK;
}

// Sums the weight across the strip from `low` to `high` of the other axis. Returns the total.
static double take_profile(SphSlices *slices, int axis, float low, float high) {
    size_t strides[2] = {1, (size_t)slices->size[0]};
    double total = 0;
    for (int k = 0; k < slices->size[axis]; k++)
        slices->profile[k] = 0;
    for (int across = 0; across < slices->size[1 - axis]; across++) {
        double share = fmin(high / SPH_HISTOGRAM_SPACING, across + 1) -
                       fmax(low / SPH_HISTOGRAM_SPACING, across);
        const float *line = slices->weights + (size_t)across * strides[1 - axis];
        for (int k = 0; share > 0 && k < slices->size[axis]; k++) {
            slices->profile[k] += share * line[(size_t)k * strides[axis]];
            total += share * line[(size_t)k * strides[axis]];
        }
    }
    return total;
}

// The standard deviation of the water's place, in squares.
static double spread_along(SphSlices *slices, int axis) {
    double total = fmax(take_profile(slices, axis, -INFINITY, INFINITY), 1), mean = 0, variance = 0;
    for (int k = 0; k < slices->size[axis]; k++)
        mean += k * slices->profile[k] / total;
    for (int k = 0; k < slices->size[axis]; k++)
        variance += pow(k - mean, 2) * slices->profile[k] / total;
    return sqrt(variance);
}

void sph_slices_choose_shape(SphSlices *slices) {
    double spread[2] = {spread_along(slices, 0), spread_along(slices, 1)};
    slices->axis = spread[1] > spread[0];
    double aspect = spread[slices->axis] / spread[1 - slices->axis];
    slices->slice_count = (int)fmin(round(sqrt(slices->rank_count * aspect)), slices->rank_count);
}

// cuts[k] has k / parts of the profile below it.
static void cut_profile(SphSlices *slices, int axis, double total, int parts) {
    double below = 0;
    int square = 0;
    for (int k = 1; k < parts; k++) {
        double wanted = total * k / parts;
        while (square + 1 < slices->size[axis] && below + slices->profile[square] < wanted)
            below += slices->profile[square++];
        double within = fmin((wanted - below) / slices->profile[square], 1);
        slices->cuts[k] = (float)((square + within) * SPH_HISTOGRAM_SPACING);
    }
    slices->cuts[0] = -INFINITY;
    slices->cuts[parts] = INFINITY;
}

static Share ranks_of_slice(const SphSlices *slices, int slice) {
    return ranks_share(slice, slices->slice_count, (uint64_t)slices->rank_count);
}

void sph_slices_cut(SphSlices *slices) {
    int axis = slices->axis, other = 1 - axis;
    cut_profile(slices, axis, take_profile(slices, axis, -INFINITY, INFINITY), slices->rank_count);
    for (int slice = 0; slice < slices->slice_count; slice++) {
        Share ranks = ranks_of_slice(slices, slice);
        for (size_t rank = ranks.first; rank < ranks.first + ranks.count; rank++) {
            slices->subdomains[rank].low[axis] = slices->cuts[ranks.first];
            slices->subdomains[rank].high[axis] = slices->cuts[ranks.first + ranks.count];
        }
    }
    for (int slice = 0; slice < slices->slice_count; slice++) {
        Share ranks = ranks_of_slice(slices, slice);
        SphSubdomain *parts = slices->subdomains + ranks.first;
        cut_profile(slices, other, take_profile(slices, other, parts->low[axis], parts->high[axis]),
                    (int)ranks.count);
        for (size_t k = 0; k < ranks.count; k++) {
            parts[k].low[other] = slices->cuts[k];
            parts[k].high[other] = slices->cuts[k + 1];
        }
    }
}
