// The results of a dispersion run: which averages there are, and when each is written.
#pragma once

#include "air/dispersion/rankings.h"
#include "air/dispersion/variables.h"

typedef struct {
    const DispersionOutputSettings *output;
    const EmissionInventory *inventory;
    DispersionQuantities quantities;
    DispersionViews views;
    SiteSums sums;          // the caller sets its pending and instant values
    SpeciesAmounts amounts; // and these
    DispersionFields fields;
    struct AverageStream *streams; // one for each average of the sums
    DispersionRankings *rankings;  // one for each item of output.statistics
} DispersionRecords;

Status records_prepare(DispersionRecords *records, const DispersionSettings *settings,
                       const EmissionInventory *inventory, const ReceptorNetwork *network,
                       Run *run);
double records_bytes(const DispersionRecords *records);
// Roughly how many values the result file will hold.
double records_values(const DispersionRecords *records, const Timing *timing);
Status records_declare(DispersionRecords *records, Run *run);

// Whether a record of the maps follows this step. It needs the budget and the instant values.
bool records_maps_are_due(const DispersionRecords *records, const Run *run);
// Puts the present values in every variable.
void records_sample(const DispersionRecords *records, double time);
void records_checkpoint(DispersionRecords *records, Checkpoint *checkpoint);
