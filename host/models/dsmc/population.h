// The arrays of molecules: their size, flight and order.
#pragma once

#include "dsmc/kernels.h"
#include "models/dsmc/conditions.h"

typedef struct {
    // Set these first.
    const DsmcConditions *conditions;
    const DsmcWorld *world; // that they fly in

    // On the device:
    DsmcMolecules molecules;
    union {
        uint32_t *bins;      // by slot, from a flight until the sort
        float *spare_column; // from then until the next flight
    } scratch;
    uint32_t *order, *starts; // as device_bin gives them
    uint32_t *copies;         // by slot, with radial weights
    size_t copies_capacity;

    size_t capacity;
    uint32_t slots, present; // molecules with those that have departed, and without
    bool is_sorted;          // `order` is that of a step that this process has taken
    bool is_reordered;       // the molecules have been moved into `order` since it was made
} DsmcPopulation;

bool dsmc_has_column(const DsmcPopulation *population, int column);
double dsmc_bytes_each(const DsmcPopulation *population);

Status dsmc_reserve(DsmcPopulation *population, Run *run, double slots);
// Also finds each molecule's bin, which a flight of no time does alone.
void dsmc_fly(DsmcPopulation *population, Device *device, float time_step);
// Drops and copies the molecules whose radial weight has changed in flight.
Status dsmc_reweigh(DsmcPopulation *population, Run *run);
void dsmc_sort(DsmcPopulation *population, Device *device);

// ---- After a sort ----

DsmcBinnedGas dsmc_binned_gas(const DsmcPopulation *population);
// Copies a column of the molecules that `order` lists from `first` on, into the spare column.
void dsmc_gather_column(const DsmcPopulation *population, Device *device, const float *from,
                        size_t first, size_t count);
// Every so many steps, moves the molecules into the order of their bins, which keeps neighbours
// close in memory and frees the slots of those that have left.
void dsmc_reorder_if_due(DsmcPopulation *population, Device *device, uint32_t every);
