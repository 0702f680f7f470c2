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
} RowRun;

typedef struct {
    RowRun *runs;
    Parcel *parcels; // one for each run, end to end in `on_host`
    size_t count, bytes;
    char *on_host, *on_device;
} HaloTraffic;

typedef struct {
    Ranks *ranks;             // NULL for a whole lattice
    int depth;                // in rows
    int spoilt[MAX_CHANNELS]; // rows of each plane, from a cut edge
    HaloTraffic out, in;
} Halo;

// Turns the grid of the whole lattice into this rank's. `range` is that of the interaction.
void halo_cut(Halo *halo, LatticeGrid *grid, int range);
// About what halo_allocate takes, on the host and the device together.
double halo_bytes(const Halo *halo, const LatticeGrid *grid);
Status halo_allocate(Halo *halo, const LatticeGrid *grid, Arena *arena, Device *device);

// Readies the halos for a pass that mixes some planes, a bit for each, over `reach` rows. If the
// pass `changes` them, it is counted as done.
Status halo_provide(Halo *halo, const LatticeGrid *grid, Planes planes, unsigned channels,
                    int reach, bool changes);
// For when only the strip itself has been filled.
void halo_spoil(Halo *halo);
