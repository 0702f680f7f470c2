// The part of a checkpoint that plume and puff share.
#include "dispersion/dispersion.h"

enum { BATCH = 4096 };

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

// Passes tallies through host memory. `factors` turn saved shares into present ones, and each holds
// for `stride` tallies in turn.
static void exchange_tallies(const Dispersion *d, Checkpoint *checkpoint, Tally *on_host,
                             Tally *on_device, size_t count, size_t stride, const double *factors) {
    checkpoint_host(checkpoint, on_host, count * sizeof *on_host);
    if (!checkpoint->loading || checkpoint->status != OK || d->mixture.count == 0)
        return;
    for (size_t k = 0; k < count; k++) {
        double factor = factors[k / stride % d->mixture.count];
        double counts = factor * tally_value(on_host[k]);
        if (factor != 1)
            on_host[k] = (Tally){(int64_t)counts, (int64_t)(fmod(counts, 1) * TALLY_FRACTIONS)};
    }
    device_upload(checkpoint->device, on_device, on_host, count * sizeof *on_host);
}

static void scale_amounts(const Pool *pool, Device *device, int species, double factor) {
    float amounts[BATCH];
    for (size_t first = 0; first < pool->count; first += BATCH) {
        size_t count = pool->count - first < BATCH ? pool->count - first : BATCH;
        device_download(device, amounts, pool_amount(pool, species, first),
                        count * sizeof *amounts);
        for (size_t k = 0; k < count; k++)
            amounts[k] = (float)(factor * amounts[k]);
        device_upload(device, pool_amount(pool, species, first), amounts, count * sizeof *amounts);
    }
}

// Amounts on the device are shares of the whole run's release, which another duration changes. The
// workers' copies of the tallies are saved as one, since their number may change too.
static Status exchange_device(Dispersion *d, Run *run, Checkpoint *checkpoint) {
    double *factors = d->records.scratch;
    Network *network = &d->network;
    size_t terms = ledger_length(&d->ledger);
    uint64_t count = d->pool.count;
    CHECKPOINT(checkpoint, count);
    TRY(checkpoint->status);
    pool_reserve(&d->pool, run->device, count);
    TRY(run_device_status(run));
    d->pool.count = count;
    for (int column = 0; count > 0 && column < pool_columns(&d->pool); column++)
        checkpoint_device(checkpoint, pool_at(&d->pool, column, 0), count * sizeof(float));
    for (size_t s = 0; s < d->mixture.count; s++) {
        double present = d->mixture.species[s].scale, saved = present;
        CHECKPOINT(checkpoint, saved);
        factors[s] = present > 0 ? saved / present : 1;
        if (factors[s] != 1)
            scale_amounts(&d->pool, run->device, (int)s, factors[s]);
    }
    network_download(network, run->device, &network->sites);
    exchange_tallies(d, checkpoint, network->download, network->sites.tallies,
                     network->sites.copy_length, 1, factors);
    device_download(run->device, d->download, d->ledger.terms, terms * sizeof(Tally));
    exchange_tallies(d, checkpoint, d->download, d->ledger.terms, terms, TERM_COUNT, factors);
    checkpoint_device(checkpoint, d->ledger.counters,
                      LEDGER_COPIES * COUNTER_STRIDE * sizeof(int64_t));
    return checkpoint->status;
}

Status dispersion_exchange(Dispersion *d, Run *run, Checkpoint *checkpoint) {
    Clock *clock = &d->clock;
    Schedule particles = clock->particles;
    CHECKPOINT(checkpoint, *clock);
    TRY(exchange_device(d, run, checkpoint));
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
