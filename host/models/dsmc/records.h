// The windows of steps that records average. One starts after each record, and at average_from.
// Fields and surfaces share theirs; probes have their own.
#pragma once

#include "models/dsmc/collisions.h"
#include "models/dsmc/fields.h"
#include "models/dsmc/flows.h"
#include "models/dsmc/heat_transfer.h"
#include "models/dsmc/probes.h"
#include "models/dsmc/resolution.h"
#include "models/dsmc/steps.h"
#include "models/dsmc/surfaces.h"

typedef enum { DSMC_TIMELINE_FIELDS, DSMC_TIMELINE_PROBES, DSMC_TIMELINE_COUNT } DsmcTimeline;

typedef struct {
    // Set these first: the parts that records are taken from, and that judges them.
    DsmcPopulation *population;
    DsmcCollisions *collisions;
    DsmcResolution *resolution;
    DsmcSteps steps;
    // Plan these.
    DsmcFields fields;
    DsmcSurfaces surfaces;
    DsmcFlows flows;
    DsmcHeatTransfer heat_transfer;
    DsmcProbes probes;

    Stream streams[DSMC_TIMELINE_COUNT];
    DsmcWindow windows[DSMC_TIMELINE_COUNT];
    uint64_t evaluated_step[DSMC_TIMELINE_COUNT]; // that the results hold, plus one
    int64_t collisions_before;                    // the fields' window
} DsmcRecords;

Status dsmc_records_add_streams(DsmcRecords *records, const DsmcSettings *settings, Run *run);
// Declares every result, and allocates the sums.
Status dsmc_records_start(DsmcRecords *records, const DsmcSettings *settings, Run *run);

// Says whether a record needs the step being taken, and if so counts it in.
bool dsmc_records_admit_step(DsmcRecords *records, DsmcTimeline timeline);
// These are the model's `accumulate` and `sample`.
Status dsmc_records_accumulate(DsmcRecords *records, Run *run);
Status dsmc_records_evaluate(DsmcRecords *records, Run *run);
void dsmc_records_checkpoint(DsmcRecords *records, Checkpoint *checkpoint);
