// The results at walls, solids and openings, from their tallies.
#pragma once

#include "models/dsmc/averages.h"
#include "models/dsmc/solids.h"

// The variables that a site of the tallies goes to: one for each tally, or none.
typedef struct {
    const DsmcMeanAndError *results;
    size_t index;
} DsmcTallySite;

typedef struct {
    DsmcAverages tallies;
    const DsmcConditions *conditions;
    const DsmcSolids *solids;
    double time_step;
    Axis *time, *corners;
    DsmcTallySite *sites;
    double *areas; // by site: what the gas touches of an element
} DsmcSurfaces;

void dsmc_surfaces_plan(DsmcSurfaces *surfaces, const DsmcConditions *conditions,
                        const DsmcSolids *solids, double time_step);
// `settings` names the solids. The walls' variables share the axes of the fields.
Status dsmc_surfaces_declare(DsmcSurfaces *surfaces, const DsmcSettings *settings, Results *results,
                             Axis *time, Axis *const axes[3]);
