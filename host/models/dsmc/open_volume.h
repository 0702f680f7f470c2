// The volume of a box that some bodies leave open.
#pragma once

#include "base/arena.h"
#include "dsmc/body.h"

typedef struct DsmcCutCell DsmcCutCell;

// Makes room for cutting any box by these solids, which have so many vertices and facets.
Status dsmc_cut_make(Arena *arena, const DsmcGeometry *solids, size_t vertex_count,
                     size_t facet_count, DsmcCutCell **cut);
// Starts on a box that nothing cuts yet. In 2-D it has no height. If it is the section of a ring,
// `inner_radius` is the radius at y = 0, and otherwise NaN.
void dsmc_cut_begin(DsmcCutCell *cut, const double low[3], const double high[3],
                    double inner_radius);
void dsmc_cut_add(DsmcCutCell *cut, const DsmcBody *body);
// From 0 to 1.
double dsmc_cut_open_share(DsmcCutCell *cut);
