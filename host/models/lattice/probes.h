// Probes: the fields of single output cells, as series with their own interval.
//
// They have sums of their own, over the rows of cells that hold a probe and the rows beside those,
// which the vorticity needs. Each rank sums its own sites.
#pragma once

#include "models/lattice/records.h"

typedef struct {
    Probes places;
    const LatticeRecords *records; // for the gas and the layout of the cells
    int *kept_rows;                // by row of cells: its row in the sums, or -1
    size_t sum_count;
    LatticeCellSums *sums, *device_sums; // on the host, those of all ranks when last gathered
    LatticeCellBands own;                // the parts of the device's sums that this rank adds to
    int64_t summed_steps;
    Axis *time;
    Variable *series[LATTICE_FIELD_COUNT];
} LatticeProbes;

// The records must be planned and their solids placed. All these calls are collective.
Status lattice_read_probes(LatticeProbes *probes, const ProbeSettings *settings,
                           const LatticeRecords *records, Run *run);

// The rest are for a case that has probes.
Status lattice_declare_probes(LatticeProbes *probes, Run *run);
// Adds the present state to the averages.
void lattice_add_to_probes(LatticeProbes *probes);
// From the sums so far or, if there are none, from the present state.
Status lattice_evaluate_probes(LatticeProbes *probes, Run *run);
void lattice_clear_probes(LatticeProbes *probes);
Status lattice_checkpoint_probes(LatticeProbes *probes, Checkpoint *checkpoint);
