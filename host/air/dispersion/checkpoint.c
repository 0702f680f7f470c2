// The part of a checkpoint that plume and puff share.
#include "air/dispersion/dispersion.h"

static void pass_records(Records *records, Checkpoint *checkpoint) {
    size_t species = records->mixture->count, count = species * records->network->site_count;
    for (size_t k = 0; k < records->average_count; k++) {
        Average *average = &records->averages[k];
        CHECKPOINT_NUMBER(checkpoint, checkpoint_name("averages/%zu/since", k).text,
                          average->since);
        CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("averages/%zu/sums", k).text, average->sums,
                           count);
    }
    CHECKPOINT_NUMBERS(checkpoint, "on_ground", records->on_ground, count);
    CHECKPOINT_NUMBERS(checkpoint, "released_amounts", records->released, species);
    for (size_t k = 0; k < records->ranking_count; k++) {
        Ranking *r = &records->rankings[k];
        CHECKPOINT_NUMBER(checkpoint, checkpoint_name("rankings/%zu/seen", k).text, r->seen);
        CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("rankings/%zu/heaps", k).text, r->heaps,
                           r->view->count * r->kept);
        CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("rankings/%zu/over", k).text, r->over,
                           r->view->count);
    }
}

// The sums of some tallies, which pass through host memory and go back to the first rank.
typedef struct {
    const char *name;
    Tally *on_host, *on_device;
    size_t count, stride; // `stride` tallies in a row are of one species
} SummedTallies;

// `factors` turn each species' saved shares into present ones.
static Status pass_tallies(SummedTallies tallies, size_t species, const double *factors,
                           Checkpoint *checkpoint) {
    static const StoredMember members[] = {{STORED("whole", Tally, whole)},
                                           {STORED("fraction", Tally, fraction)}};
    Tally *on_host = tallies.on_host;
    checkpoint_host(checkpoint, tallies.name, STRUCT_LAYOUT(Tally, members), on_host,
                    tallies.count);
    if (!checkpoint->loading || checkpoint->status != OK || checkpoint->ranks->rank > 0 ||
        species == 0)
        return checkpoint->status;
    for (size_t k = 0; k < tallies.count; k++) {
        double factor = factors[k / tallies.stride % species];
        double counts = factor * tally_value(on_host[k]);
        if (factor != 1)
            on_host[k] = (Tally){(int64_t)counts, (int64_t)(fmod(counts, 1) * TALLY_FRACTIONS)};
    }
    device_upload(checkpoint->device, tallies.on_device, on_host, tallies.count * sizeof *on_host);
    return OK;
}

static Status pass_counters(const Dispersion *d, Run *run, Checkpoint *checkpoint) {
    int64_t counters[LEDGER_COPIES * COUNTER_STRIDE];
    device_download(run->device, counters, d->ledger.counters, sizeof counters);
    TRY(ranks_sum(run->ranks, counters, COUNT_OF(counters)));
    CHECKPOINT_NUMBERS(checkpoint, "counters", counters, COUNT_OF(counters));
    if (checkpoint->loading && run->ranks->rank == 0)
        device_upload(run->device, d->ledger.counters, counters, sizeof counters);
    return checkpoint->status;
}

// Amounts on the device are shares of the whole run's release, which another duration changes. The
// tallies of all workers and ranks are saved as one, since their numbers may change too.
static Status pass_device(Dispersion *d, Run *run, Checkpoint *checkpoint) {
    double *factors = d->records.scratch;
    Network *network = &d->network;
    size_t species = d->mixture.count;
    for (size_t s = 0; s < species; s++)
        factors[s] = d->mixture.species[s].scale;
    CHECKPOINT_NUMBERS(checkpoint, "species_scales", factors, species);
    for (size_t s = 0; s < species; s++)
        factors[s] = d->mixture.species[s].scale > 0 ? factors[s] / d->mixture.species[s].scale : 1;
    TRY(particles_checkpoint(&run->particles, run, checkpoint));
    TRY(network_download(network, run, &network->sites));
    TRY(pass_tallies((SummedTallies){"site_tallies", network->download, network->sites.tallies,
                                     network->sites.copy_length, 1},
                     species, factors, checkpoint));
    TRY(dispersion_download_terms(d, run, d->ledger.terms));
    TRY(pass_tallies((SummedTallies){"budget", d->download, d->ledger.terms,
                                     ledger_length(&d->ledger), TERM_COUNT},
                     species, factors, checkpoint));
    return pass_counters(d, run, checkpoint);
}

Status dispersion_checkpoint(Dispersion *d, Run *run, Checkpoint *checkpoint) {
    CHECKPOINT_NUMBER(checkpoint, "times/window_start", d->window_start);
    CHECKPOINT_NUMBER(checkpoint, "times/window_end", d->window_end);
    CHECKPOINT_NUMBER(checkpoint, "times/calm", d->calm_seconds);
    CHECKPOINT_NUMBER(checkpoint, "times/missing", d->missing_seconds);
    TRY(pass_device(d, run, checkpoint));
    pass_records(&d->records, checkpoint);
    if (!checkpoint->loading || checkpoint->status != OK)
        return checkpoint->status;
    d->window_end = fmin(d->window_end, d->flow.duration);
    return flow_resume(&d->flow, run, run->clock->time);
}
