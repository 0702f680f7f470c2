// Counts of particles. All are integers, so none depends on how the work was split.
//
// The force on a solid comes from momentum exchange: a particle that is about to bounce back leaves
// twice its momentum.
#pragma once

#include "device/kernel.h"
#include "lattice/grid.h"

// Sums over the sites of an output cell, and over the steps that a record averages.
typedef struct {
    int64_t moving, resting;
    int64_t half_links, rows; // momentum along x and y
    int64_t pull;             // momentum that the interaction gave, towards the partner
} LatticeCellSums;

// The cells that overlap a rank's own rows. Only those rows are counted.
typedef struct {
    int width, height; // in sites; the last cell of a row or column may be smaller
    int columns, rows;
    LatticeCellSums *sums;
    int first_row; // of sites, where the cells start; it may lie below the grid
} LatticeCells;

SHARED_FN uint64_t sites_in_cell(const LatticeCells *cells, int cell, int word) {
    int first = cell * cells->width - word * LATTICE_WORD_SITES;
    return low_bits(first + cells->width) & ~low_bits(first);
}

// An item is a strip: one word wide, within one row of cells, and at most this tall.
enum { LATTICE_STRIP_ROWS = 32 };

SHARED_FN int strips_per_cell(const LatticeCells *cells) {
    return (cells->height - 1) / LATTICE_STRIP_ROWS + 1;
}
SHARED_FN size_t strip_count(const LatticeGrid *grid, const LatticeCells *cells) {
    return (size_t)cells->rows * (size_t)strips_per_cell(cells) * (size_t)grid->words;
}

typedef struct {
    LatticeGrid grid;
    LatticeCells cells;
    LatticeBitPlanes planes;
} LatticeSumParticlesArgs;

typedef struct {
    LatticeGrid grid;
    LatticeCells cells;
    const uint64_t *before, *after; // one of the channels that a rule has changed
    int momentum;                   // that the rule gives a site
} LatticeSumPullArgs;

typedef struct {
    int64_t particles[LATTICE_MAX_CHANNELS];
    int64_t checksum;
} LatticeChannelCounts;

typedef struct {
    LatticeGrid grid;
    LatticeCells whole; // one cell that covers the own rows
    LatticeBitPlanes planes;
    LatticeChannelCounts *counts;
} LatticeCountArgs;

// The links from one word into one solid, and the momentum that particles have brought along them.
typedef struct {
    uint64_t index, sites[LATTICE_DIRECTIONS];
} LatticeSolidLinks;

typedef struct {
    LatticeBitPlanes planes;
    const LatticeSolidLinks *links;
    LatticeMomentumExchange *impacts;
} LatticeSumExchangeArgs;

DECLARE_KERNEL(lattice_sum_particles, LatticeSumParticlesArgs) // for each strip
DECLARE_KERNEL(lattice_sum_pull, LatticeSumPullArgs)           // for each strip
DECLARE_KERNEL(lattice_count_channels, LatticeCountArgs)       // for each strip
DECLARE_KERNEL(lattice_sum_impacts, LatticeSumExchangeArgs)    // for each LatticeSolidLinks
