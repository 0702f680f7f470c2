// A rank's strip of rows, between halos that copy the rows of other ranks.
//
// Kernels take the strip and its halos for a whole lattice. What they compute at the cut edges is
// wrong, and each pass carries that inwards by its reach. The halos are copied again just before it
// would arrive at the strip.
#pragma once

#include "base/arena.h"
#include "lattice/grid.h"
#include "ranks/ranks.h"

typedef struct {
    int rank, first_row, rows; // in this rank's grid
} LatticeRowRun;

typedef struct {
    LatticeRowRun *runs;
    Parcel *parcels; // one for each run, end to end in `on_host`
    size_t count, bytes;
    char *on_host, *on_device;
} LatticeHaloTraffic;

typedef struct {
    Ranks *ranks;                     // NULL for a whole lattice
    int depth;                        // in rows
    int spoilt[LATTICE_MAX_CHANNELS]; // rows of each plane, from a cut edge
    LatticeHaloTraffic out, in;
} LatticeHalo;

// Turns the grid of the whole lattice into this rank's. `range` is that of the interaction.
void lattice_halo_cut(LatticeHalo *halo, LatticeGrid *grid, int range);
// About what lattice_halo_allocate takes, on the host and the device together.
double lattice_halo_bytes(const LatticeHalo *halo, const LatticeGrid *grid);
Status lattice_halo_allocate(LatticeHalo *halo, const LatticeGrid *grid, Arena *arena,
                             Device *device);

// Readies the halos for a pass that mixes some planes, a bit for each, over `reach` rows. If the
// pass `changes` them, it is counted as done.
Status lattice_halo_provide(LatticeHalo *halo, const LatticeGrid *grid, LatticeBitPlanes planes,
                            unsigned channels, int reach, bool changes);
// For when only the strip itself has been filled.
void lattice_halo_spoil(LatticeHalo *halo);
