// The slice grid (Makino et al., section 2.3): the map is cut into slices along one axis, and each
// slice into subdomains along the other, so that every subdomain has the same weight.
#pragma once

#include "base/arena.h"
#include "sph/halo.h"

typedef struct {
    int rank_count;
    int axis, slice_count; // kept once chosen, since a change would move most particles
    SphSubdomain *subdomains;
    int size[2];     // of the histogram
    float *weights;  // on its squares, for the caller to fill
    double *profile; // of the weight along an axis
    float *cuts;
} SphSlices;

Status sph_slices_make(Arena *arena, int rank_count, const SphHistogram *histogram,
                       SphSlices *slices);
// Chooses the axis and the number of slices that make subdomains about as long as wide.
void sph_slices_choose_shape(SphSlices *slices);
void sph_slices_cut(SphSlices *slices);
