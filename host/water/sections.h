// Lines across which the water that passes is recorded.
#pragma once

#include "geo/map_grid.h"
#include "output/results.h"

typedef struct {
    const Node *node;
    Place from, to;
    double at;
} SectionSettings;

extern const Setting section_settings[];

typedef struct {
    const char *name;
    double from[2], to[2]; // water that crosses from left to right counts as positive
    Variable *discharge, *volume;
} WaterSection;

// `grid` is the whole domain. A line must pass over it.
Status water_section_read(const SectionSettings *settings, const MapGrid *grid,
                          WaterSection *section);
// In a vertical slice, its results are for a metre's width.
Status water_section_declare(Results *results, Axis *time, bool is_slice, WaterSection *section);
