// What has become of each species, as the device tallies it.
#pragma once

#include "air/dispersion/network.h"

typedef struct {
    MassBudget on_device;
    DispersionTally *airborne; // on the device, laid out like its terms
    DispersionTally *on_host;  // the last terms downloaded
} DispersionBudget;

Status budget_start(DispersionBudget *budget, size_t species_count, Run *run);
// Takes what the device has counted since the last call, and adds the updates to the run's. Waits
// for the device.
void budget_take_counts(const DispersionBudget *budget, Run *run,
                        int64_t counts[BUDGET_COUNTER_COUNT]);
// Puts the sum over the ranks of the device's terms, or of `airborne`, in `on_host`.
Status budget_download(const DispersionBudget *budget, Run *run, const DispersionTally *terms);
// Weighs the first `count` items of the pool, and fills amounts[species][BUDGET_TERM_COUNT] in the
// units of the species.
Status budget_take_stock(const DispersionBudget *budget, const AirMixture *mixture,
                         const DispersionPool *pool, size_t count, Run *run, double *amounts);
