// The heat transfer coefficient of walls: at each record, and as the response to an oscillation.
#pragma once

#include "models/dsmc/gas_averages.h"
#include "models/dsmc/surfaces.h"

typedef struct {
    int surface;
    const char *name;
    size_t first_site;
    DsmcSignal reference; // none if it is the bulk temperature
    const DsmcMeanAndError *flux;
    Variable *difference, *gain, *phase;
    DsmcMeanAndError coefficient;
    double *fits; // sums for each element
} DsmcHeatWall;

typedef struct {
    const DsmcConditions *conditions;
    LIST_OF(DsmcHeatWall) walls;
    double period; // of the case's sine waves; 0 if it has none, or several
} DsmcHeatTransfer;

Status dsmc_heat_transfer_read(Arena *arena, const DsmcSettings *settings,
                               const DsmcConditions *conditions, const DsmcSolids *solids,
                               DsmcHeatTransfer *heat);
// After the surfaces.
Status dsmc_heat_transfer_declare(DsmcHeatTransfer *heat, const DsmcSurfaces *surfaces,
                                  Results *results);
// From the fields and surfaces of the window between two times.
void dsmc_heat_transfer_evaluate(DsmcHeatTransfer *heat, const DsmcGasAverages *fields, double from,
                                 double to);
// Adds that window to the fit of the oscillation.
void dsmc_heat_transfer_fit(DsmcHeatTransfer *heat, double from, double to);
void dsmc_heat_transfer_checkpoint(DsmcHeatTransfer *heat, Checkpoint *checkpoint);
