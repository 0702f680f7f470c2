// The slice grid: the map is cut into slices along one axis, and each slice into territories along
// the other, so that every territory has the same weight.
#pragma once

#include "base/arena.h"
#include "sph/halo.h"

typedef struct {
    int rank_count;
    int axis, slice_count; // kept once chosen, since a change would move most particles
    Territory *territories;
    int size[2];     // of the census
    float *weights;  // on its squares, for the caller to fill
    double *profile; // of the weight along an axis
    float *cuts;
} Slices;

Status slices_make(Arena *arena, int rank_count, const Census *census, Slices *slices);
// Chooses the axis and the number of slices that make territories about as long as wide.
void slices_choose_shape(Slices *slices);
void slices_cut(Slices *slices);
