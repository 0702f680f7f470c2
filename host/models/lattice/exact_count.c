// All the channels of the lattice are visited in strides of the golden ratio, which spreads the
// changes evenly and meets none twice. Every rank takes the same path, and looks at its own rows.
#include "models/lattice/exact_count.h"

enum { VISITS_AT_ONCE = 4096 };

typedef struct {
    const LatticeGrid *grid;
    const uint64_t *solid;
    LatticeBitPlanes planes; // on the host
    uint64_t count, stride, next;
} Path;

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b > 0) {
        uint64_t rest = a % b;
        a = b, b = rest;
    }
    return a;
}

// Takes a stride. Returns the channel's plane if the site is this rank's and in the fluid.
static uint64_t *visit(Path *path, LatticeSite *site) {
    const LatticeGrid *grid = path->grid;
    const uint64_t index = path->next / (uint64_t)grid->channels,
                   channel = path->next % (uint64_t)grid->channels;
    path->next = (path->next + path->stride) % path->count;
    *site = (LatticeSite){(int)(index % (uint64_t)grid->columns),
                          (int)(index / (uint64_t)grid->columns) + grid->own_first -
                              whole_row(grid, grid->own_first)};
    bool is_own = site->row >= grid->own_first && site->row < grid->own_end;
    return is_own && !(path->solid && site_bit(grid, path->solid, *site)) ? path->planes.of[channel]
                                                                          : NULL;
}

static Status change_channels(Path path, bool adds, int64_t left, Ranks *ranks) {
    for (uint64_t done = 0; left > 0 && done < path.count; done += VISITS_AT_ONCE) {
        const size_t count =
            path.count - done < VISITS_AT_ONCE ? path.count - done : VISITS_AT_ONCE;
        uint32_t can_change[VISITS_AT_ONCE];
        Path ahead = path;
        LatticeSite site;
        for (size_t k = 0; k < count; k++) {
            const uint64_t *plane = visit(&ahead, &site);
            can_change[k] = plane && site_bit(path.grid, plane, site) != adds;
        }
        TRY(ranks_max(ranks, can_change, count));
        for (size_t k = 0; k < count && left > 0; left -= can_change[k++]) {
            uint64_t *plane = visit(&path, &site);
            if (plane && can_change[k])
                flip_site(path.grid, plane, site);
        }
    }
    return OK;
}

static Status adjust(Arena *scratch, LatticeGas *gas, const uint64_t *solid, int64_t wanted,
                     Ranks *ranks) {
    const LatticeGrid *grid = &gas->grid;
    const size_t words = lattice_plane_words(grid);
    const LatticeChannelCounts counts = lattice_channel_counts(gas);
    Path path = {grid, solid,
                 .count = (uint64_t)grid->channels * (uint64_t)grid->columns *
                          (uint64_t)grid->whole_rows};
    int64_t found = 0;
    path.next = gas->seed % path.count;
    path.stride = (uint64_t)(0.6180339887498949 * (double)path.count);
    while (common_divisor(path.count, path.stride) != 1)
        path.stride++;
    for (int k = 0; k < grid->channels; k++) {
        TRY_ALLOCATE(scratch, path.planes.of[k], words);
        device_download(gas->device, path.planes.of[k], gas->planes.of[k],
                        words * sizeof(uint64_t));
        found += counts.particles[k];
    }
    TRY(ranks_sum(ranks, &found, 1));
    TRY(change_channels(path, found < wanted, found < wanted ? wanted - found : found - wanted,
                        ranks));
    for (int k = 0; k < grid->channels; k++)
        device_upload(gas->device, gas->planes.of[k], path.planes.of[k], words * sizeof(uint64_t));
    lattice_halo_spoil(&gas->halo);
    return OK;
}

Status lattice_make_count(LatticeGas *gas, const uint64_t *solid, int64_t wanted, Ranks *ranks) {
    Arena scratch = {0};
    Status status = adjust(&scratch, gas, solid, wanted, ranks);
    arena_release(&scratch);
    return status;
}
