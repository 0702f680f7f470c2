// The volume of a box that some bodies leave open.
#pragma once

#include "base/arena.h"
#include "dsmc/body.h"

typedef struct Cut Cut;

// Makes room for cutting any box by these solids, which have so many vertices and facets.
Status cut_make(Arena *arena, const Bodies *solids, size_t vertex_count, size_t facet_count,
                Cut **cut);
// Starts on a box that nothing cuts yet. In 2-D it has no height.
void cut_begin(Cut *cut, const double low[3], const double high[3]);
void cut_add(Cut *cut, const Body *body);
// From 0 to 1.
double cut_open_share(Cut *cut);
