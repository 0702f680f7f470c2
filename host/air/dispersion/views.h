// Where a quantity is written: on a map, or at the probes.
#pragma once

#include "air/dispersion/network.h"

typedef struct {
    const char *prefix;          // of the variables' names
    const ConcentrationMap *map; // NULL for the probes
    Axis *height, *y, *x, *probe;
    size_t count;   // of values in the air
    bool *is_solid; // for each of them; NULL if none is
} DispersionView;

typedef struct {
    DispersionView *items; // the maps in the network's order, then the probes if there are any
    size_t count;
} DispersionViews;

Status views_list(Arena *arena, const ReceptorNetwork *network, const DispersionNestSettings *nests,
                  DispersionViews *views);
// Declares their axes and terrain, and finds their values in solids.
Status views_declare(const DispersionViews *views, const Flow *flow, const AirNumbers *heights,
                     const Probes *probes, Run *run);

// A variable named after view, quantity and `suffix`. `first` is its slowest axis, and may be NULL.
Status view_declare(Run *run, const DispersionView *view, const char *quantity, const char *suffix,
                    VariableInfo info, Axis *first, bool in_air, Variable **variable);
void view_blank_solids(const DispersionView *view, double *values);
