// The maps and receptors of a run, and their tallies on the device.
#pragma once

#include "air/dispersion/species.h"
#include "dispersion/sites.h"

typedef struct {
    Map *maps; // the grid, then the nests
    size_t map_count;
    AirProbes probes;
    size_t group_count;
    size_t map_sites, site_count;
    Sites sites;     // on the device
    Sites snapshot;  // of the maps alone, at an instant
    Tally *download; // room for two copies
    float finest_spacing;
} Network;

Status network_prepare(Arena *arena, const DispersionSettings *settings, const Flow *flow,
                       size_t group_count, uint32_t batches, Network *network);
// Of device and host memory.
double network_bytes(const Network *network);
Status network_start(Network *network, const DispersionSettings *settings, Run *run);

void network_clear(Device *device, const Sites *sites);
// Puts the sum of the tallies, over their copies and over the ranks, in `download`.
Status network_download(const Network *network, Run *run, const Sites *sites);
// Reads tallies into values[species][site], in the species' units: concentration times seconds in
// the air, and amount for each square metre on the ground.
Status network_collect(const Network *network, const Mixture *mixture, Run *run, const Sites *sites,
                       double *values);

static inline Status tallies_sum_ranks(Ranks *ranks, Tally *tallies, size_t count) {
    return ranks_reduce(ranks, RANKS_SUM, RANKS_INT64, tallies, 2 * count);
}
static inline size_t map_cells(const Map *map) { return (size_t)map->nx * (size_t)map->ny; }
static inline double tally_value(Tally tally) {
    return (double)tally.whole + (double)tally.fraction / TALLY_FRACTIONS;
}
