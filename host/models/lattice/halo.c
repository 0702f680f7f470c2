#include "models/lattice/halo.h"

// A halo's rows are worked on twice, so it is deeper than the range only in a tall strip. There it
// lasts a sweep of steps, or the three rules that follow one another on the same planes.
enum { STRIP_ROWS_PER_HALO_ROW = 16, SWEEP_REACH = 16, CHAINED_RULES = 3 };

typedef struct {
    int first, end; // rows of the whole lattice; beyond it, they come round again
} Span;

static Span strip_of_rank(const LatticeHalo *halo, const LatticeGrid *grid, int rank) {
    Share share = ranks_share(rank, halo->ranks->count, (uint64_t)grid->whole_rows);
    return (Span){(int)share.first, (int)(share.first + share.count)};
}

// It starts at an even row, so that rows are shifted as in the whole lattice.
static Span with_halos(const LatticeHalo *halo, const LatticeGrid *grid, Span strip) {
    Span span = {(strip.first - halo->depth) & ~1, strip.end + halo->depth};
    return grid->south == LATTICE_SIDE_PERIODIC
               ? span
               : (Span){maxi(span.first, 0), mini(span.end, grid->whole_rows)};
}

void lattice_halo_cut(LatticeHalo *halo, LatticeGrid *grid, int range) {
    grid->whole_rows = grid->own_end = grid->rows;
    if (!halo->ranks)
        return;
    halo->depth = clampi(grid->rows / halo->ranks->count / STRIP_ROWS_PER_HALO_ROW, maxi(range, 1),
                         range ? 1 + CHAINED_RULES * range : SWEEP_REACH);
    Span strip = strip_of_rank(halo, grid, halo->ranks->rank);
    Span span = with_halos(halo, grid, strip);
    grid->first_row = span.first;
    grid->rows = span.end - span.first;
    grid->own_first = strip.first - span.first;
    grid->own_end = strip.end - span.first;
}

static size_t plane_bytes(const LatticeGrid *grid, int rows) {
    return plane_index(grid, rows, 0) * sizeof(uint64_t);
}

double lattice_halo_bytes(const LatticeHalo *halo, const LatticeGrid *grid) {
    return 8.0 * grid->channels * halo->depth * (double)plane_bytes(grid, 1);
}

// Adds the rows that `owner` copies to `user`, one of which is this rank.
static Status add_runs(LatticeHalo *halo, const LatticeGrid *grid, Arena *arena, int owner,
                       int user, bool sends) {
    LatticeHaloTraffic *traffic = sends ? &halo->out : &halo->in;
    Span owned = strip_of_rank(halo, grid, owner);
    Span used = with_halos(halo, grid, strip_of_rank(halo, grid, user));
    for (int turn = -1; turn <= 1; turn++) {
        int shift = turn * grid->whole_rows;
        int first = maxi(owned.first + shift, used.first), end = mini(owned.end + shift, used.end);
        if (first >= end || (owner == user && turn == 0))
            continue;
        LatticeRowRun run = {sends ? user : owner, first - (sends ? shift : 0) - grid->first_row,
                             end - first};
        TRY_APPEND(arena, traffic->runs, traffic->count, run);
        traffic->bytes += (size_t)grid->channels * plane_bytes(grid, run.rows);
    }
    return OK;
}

static Status allocate_traffic(LatticeHaloTraffic *traffic, const LatticeGrid *grid, Arena *arena,
                               Device *device) {
    TRY_ALLOCATE(arena, traffic->parcels, traffic->count);
    TRY_ALLOCATE(arena, traffic->on_host, traffic->bytes);
    traffic->on_device = device_allocate(device, traffic->bytes, 1);
    char *next = traffic->on_host;
    for (size_t k = 0; k < traffic->count; next += traffic->parcels[k++].bytes)
        traffic->parcels[k] =
            (Parcel){traffic->runs[k].rank, next,
                     (size_t)grid->channels * plane_bytes(grid, traffic->runs[k].rows)};
    return OK;
}

Status lattice_halo_allocate(LatticeHalo *halo, const LatticeGrid *grid, Arena *arena,
                             Device *device) {
    if (!halo->ranks)
        return OK;
    for (int other = 0; other < halo->ranks->count; other++) {
        TRY(add_runs(halo, grid, arena, halo->ranks->rank, other, true));
        TRY(add_runs(halo, grid, arena, other, halo->ranks->rank, false));
    }
    TRY(allocate_traffic(&halo->out, grid, arena, device));
    return allocate_traffic(&halo->in, grid, arena, device);
}

// Rows are packed on the device, so that the host waits for it only once.
static void copy_runs(const LatticeHaloTraffic *traffic, const LatticeGrid *grid,
                      LatticeBitPlanes planes, Device *device, bool packs) {
    char *packed = traffic->on_device;
    for (const LatticeRowRun *run = traffic->runs; run < traffic->runs + traffic->count; run++) {
        size_t bytes = plane_bytes(grid, run->rows);
        for (int k = 0; k < grid->channels; k++, packed += bytes) {
            char *rows = (char *)(planes.of[k] + plane_index(grid, run->first_row, 0));
            device_copy(device, packs ? packed : rows, packs ? rows : packed, bytes);
        }
    }
}

static Status refresh(LatticeHalo *halo, const LatticeGrid *grid, LatticeBitPlanes planes) {
    Device *device = halo->ranks->device;
    const LatticeHaloTraffic *out = &halo->out, *in = &halo->in;
    copy_runs(out, grid, planes, device, true);
    device_download(device, out->on_host, out->on_device, out->bytes);
    TRY(ranks_exchange_known(halo->ranks, out->parcels, out->count, in->parcels, in->count));
    device_upload(device, in->on_device, in->on_host, in->bytes);
    copy_runs(in, grid, planes, device, false);
    for (int k = 0; k < LATTICE_MAX_CHANNELS; k++)
        halo->spoilt[k] = 0;
    return OK;
}

Status lattice_halo_provide(LatticeHalo *halo, const LatticeGrid *grid, LatticeBitPlanes planes,
                            unsigned channels, int reach, bool changes) {
    if (!halo->ranks)
        return OK;
    int spoilt = 0;
    for (int k = 0; k < LATTICE_MAX_CHANNELS; k++)
        spoilt = maxi(spoilt, channels >> k & 1 ? halo->spoilt[k] : 0);
    if (spoilt + reach > halo->depth) {
        TRY(refresh(halo, grid, planes));
        spoilt = 0;
    }
    for (int k = 0; changes && k < LATTICE_MAX_CHANNELS; k++)
        halo->spoilt[k] = channels >> k & 1 ? spoilt + reach : halo->spoilt[k];
    return OK;
}

void lattice_halo_spoil(LatticeHalo *halo) {
    for (int k = 0; k < LATTICE_MAX_CHANNELS; k++)
        halo->spoilt[k] = halo->depth;
}
