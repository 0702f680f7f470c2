// The part of a checkpoint that plume and puff share.
#include <string.h>

#include "air/dispersion/dispersion.h"

enum { PIECE_BYTES = 1 << 20 };

static void exchange_doubles(Checkpoint *checkpoint, double *values, size_t count) {
    checkpoint_host(checkpoint, values, count * sizeof *values);
}

static void exchange_records(Records *records, Checkpoint *checkpoint) {
    size_t species = records->mixture->count, count = species * records->network->site_count;
    for (size_t k = 0; k < records->average_count; k++) {
        CHECKPOINT(checkpoint, records->averages[k].since);
        exchange_doubles(checkpoint, records->averages[k].sums, count);
    }
    exchange_doubles(checkpoint, records->on_ground, count);
    exchange_doubles(checkpoint, records->released, species);
    for (size_t k = 0; k < records->ranking_count; k++) {
        Ranking *r = &records->rankings[k];
        CHECKPOINT(checkpoint, r->seen);
        checkpoint_host(checkpoint, r->heaps, r->view->count * r->kept * sizeof *r->heaps);
        checkpoint_host(checkpoint, r->over, r->view->count * sizeof *r->over);
    }
}

// Passes the sums of tallies through host memory, and gives them back to the first rank. `factors`
// turn saved shares into present ones, and each holds for `stride` tallies in turn.
static void exchange_tallies(const Dispersion *d, Checkpoint *checkpoint, Tally *on_host,
                             Tally *on_device, size_t count, size_t stride, const double *factors) {
    checkpoint_host(checkpoint, on_host, count * sizeof *on_host);
    if (!checkpoint->loading || checkpoint->status != OK || checkpoint->ranks->rank > 0 ||
        d->mixture.count == 0)
        return;
    for (size_t k = 0; k < count; k++) {
        double factor = factors[k / stride % d->mixture.count];
        double counts = factor * tally_value(on_host[k]);
        if (factor != 1)
            on_host[k] = (Tally){(int64_t)counts, (int64_t)(fmod(counts, 1) * TALLY_FRACTIONS)};
    }
    device_upload(checkpoint->device, on_device, on_host, count * sizeof *on_host);
}

// A piece holds some items, column by column.
static Status save_pool(const Dispersion *d, Run *run, Checkpoint *checkpoint) {
    const Pool *pool = &d->pool;
    size_t columns = (size_t)pool_columns(pool), own = dispersion_own_count(d, run);
    size_t most = 1 + PIECE_BYTES / (columns * sizeof(float));
    Arena scratch = {0};
    float *piece = NULL;
    TRY_ALLOCATE(&scratch, piece, most * columns);
    for (size_t first = 0; first < own; first += most) {
        size_t count = own - first < most ? own - first : most;
        for (size_t column = 0; column < columns; column++)
            device_download(run->device, piece + column * count, pool_at(pool, (int)column, first),
                            count * sizeof *piece);
        checkpoint_put_piece(checkpoint, piece, count * columns * sizeof *piece);
    }
    arena_release(&scratch);
    checkpoint_end_section(checkpoint);
    return checkpoint->status;
}

// Adds every `stride`-th item of a piece to the pool, from `first` on.
static void load_items(Pool *pool, Device *device, float *piece, size_t count, size_t first,
                       size_t stride, const double *factors, size_t *gone) {
    size_t kept = (count + stride - 1 - first) / stride;
    pool_reserve(pool, device, pool->count + kept);
    if (device_error(device))
        return;
    for (int column = 0; kept > 0 && column < pool_columns(pool); column++) {
        float *values = piece + (size_t)column * count;
        for (size_t k = 0; k < kept; k++) {
            memmove(&values[k], &values[first + k * stride], sizeof *values); // some are not floats
            if (column >= pool->first_amount)
                values[k] = (float)(values[k] * factors[column - pool->first_amount]);
            *gone += column == COLUMN_AGE && values[k] <= AGE_GONE;
        }
        device_upload(device, pool_at(pool, column, pool->count), values, kept * sizeof *values);
    }
    pool->count += kept;
}

// As many ranks as saved take back their own items. Any other number deal them out in turn.
static Status load_pool(Dispersion *d, Run *run, Checkpoint *checkpoint, const double *factors,
                        size_t *gone) {
    const Ranks *ranks = run->ranks;
    bool takes_own = !d->pool_is_alike && checkpoint->saved_ranks == ranks->count;
    size_t stride = takes_own || d->pool_is_alike ? 1 : (size_t)ranks->count, dealt = 0;
    int from = takes_own ? ranks->rank : CHECKPOINT_EVERY_RANK;
    for (CheckpointPiece piece; checkpoint_next_piece(checkpoint, from, &piece);) {
        size_t count = piece.bytes / ((size_t)pool_columns(&d->pool) * sizeof(float));
        size_t first = ((size_t)ranks->rank + stride - dealt % stride) % stride;
        load_items(&d->pool, run->device, piece.data, count, first, stride, factors, gone);
        dealt += count;
    }
    TRY(checkpoint->status);
    return run_device_status(run);
}

static Status exchange_counters(const Dispersion *d, Run *run, Checkpoint *checkpoint) {
    int64_t counters[LEDGER_COPIES * COUNTER_STRIDE];
    device_download(run->device, counters, d->ledger.counters, sizeof counters);
    TRY(ranks_sum(run->ranks, counters, COUNT_OF(counters)));
    CHECKPOINT(checkpoint, counters);
    if (checkpoint->loading && run->ranks->rank == 0)
        device_upload(run->device, d->ledger.counters, counters, sizeof counters);
    return checkpoint->status;
}

// Amounts on the device are shares of the whole run's release, which another duration changes. The
// tallies of all workers and ranks are saved as one, since their numbers may change too.
static Status exchange_device(Dispersion *d, Run *run, Checkpoint *checkpoint, size_t *gone) {
    double *factors = d->records.scratch;
    Network *network = &d->network;
    for (size_t s = 0; s < d->mixture.count; s++) {
        double present = d->mixture.species[s].scale, saved = present;
        CHECKPOINT(checkpoint, saved);
        factors[s] = present > 0 ? saved / present : 1;
    }
    TRY(checkpoint->loading ? load_pool(d, run, checkpoint, factors, gone)
                            : save_pool(d, run, checkpoint));
    TRY(network_download(network, run, &network->sites));
    exchange_tallies(d, checkpoint, network->download, network->sites.tallies,
                     network->sites.copy_length, 1, factors);
    TRY(checkpoint->status);
    TRY(dispersion_download_terms(d, run, d->ledger.terms));
    exchange_tallies(d, checkpoint, d->download, d->ledger.terms, ledger_length(&d->ledger),
                     TERM_COUNT, factors);
    TRY(checkpoint->status);
    return exchange_counters(d, run, checkpoint);
}

Status dispersion_exchange(Dispersion *d, Run *run, Checkpoint *checkpoint, size_t *gone) {
    Clock *clock = &d->clock;
    Schedule particles = clock->particles;
    CHECKPOINT(checkpoint, *clock);
    TRY(exchange_device(d, run, checkpoint, gone));
    exchange_records(&d->records, checkpoint);
    if (!checkpoint->loading || checkpoint->status != OK)
        return checkpoint->status;

    clock->particles = particles;
    if (!isnan(particles.every))
        schedule_pass(&clock->particles, clock->time);
    for (size_t k = 0; k < d->records.average_count; k++)
        schedule_pass(&d->records.averages[k].schedule, clock->time);
    clock->window_end = fmin(clock->window_end, d->flow.duration);
    run->finished = clock->time >= d->flow.duration;
    return flow_resume(&d->flow, run, clock->time);
}
