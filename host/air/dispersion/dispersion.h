// What models plume and puff share. A model's state starts with a Dispersion.
//
// A run is a row of windows, at whose ends the device's tallies are collected: no window outlasts
// an hour, or crosses the end of an average. A window is a row of steps.
//
// Ranks share out the items, and add up their tallies. Each has the whole wind and all the records.
#pragma once

#include "air/dispersion/records.h"
#include "air/dispersion/turbulence_tables.h"

// A release of the species of one carrier, or a part of that.
typedef struct {
    const Release *release;
    uint32_t source, carrier; // the source is among those on the device
    double share;             // of the release
    float deviate;
} Emitter;

typedef struct Dispersion {
    DispersionSettings settings;
    Flow flow;
    Mixture mixture;
    Inventory inventory;
    TurbulenceTables turbulence;
    Network network;
    Records records;
    double window_start, window_end;
    double calm_seconds, missing_seconds;
    Pool pool;
    size_t gone;        // items in the pool that have left the run
    bool pool_is_alike; // on all ranks; otherwise each holds its own part
    Ledger ledger;
    Tally *airborne, *download; // like the ledger's terms; the second is on the host
    Emitter *emitters;
    size_t emitter_count;
    double *totals;      // [species], released over the whole run
    double *portions;    // [release], release_portion over the whole run
    Emissions emissions; // of the present step, on the device
    Emission *staged;    // the same on the host
    float *staged_amounts;
    uint64_t staged_items;
    Variable *calm_hours, *missing_hours;
    // Tallies the present concentration on the maps.
    void (*snapshot)(struct Dispersion *dispersion, Run *run, const Sites *sites);
} Dispersion;

// Reads the case. `batches` is the number of independent samples that a receptor tallies.
Status dispersion_prepare(Dispersion *dispersion, Run *run, bool separate_species,
                          uint32_t batches);
// Adds emitters for the carriers of the species that a release has.
Status dispersion_add_emitters(Dispersion *dispersion, Arena *arena, Emitter emitter);
// Without the pool.
double dispersion_bytes(const Dispersion *dispersion);
// `sources` are those that the emitters refer to.
Status dispersion_start(Dispersion *dispersion, Run *run, const Source *sources,
                        size_t source_count);

// The weather of a step.
typedef struct {
    double start, end;
    WindField wind;
    BoundaryLayer layer;
    Removal removal;
    bool turbulence_changed;
} Step;

// Opens a window if none is open, and gives the weather at the start of the next step, with `end`
// as late as that step may last.
Status dispersion_look_ahead(Dispersion *dispersion, Run *run, double until, Step *step);
// Shortens the step to at most `longest`, unless the case has its own, and takes the weather from
// the middle of it.
void dispersion_choose_step(Dispersion *dispersion, Run *run, double longest, Step *step);
// Stages `count` items, each with `portion` times the emitter's amounts.
void dispersion_emit(Dispersion *dispersion, const Emitter *emitter, uint32_t count, double portion,
                     double delay, double gap);
// Sends what is staged to the device, and makes room for this rank's `item_count` of the items. The
// caller adds them to the pool's count.
Status dispersion_send(Dispersion *dispersion, Run *run, const Step *step, size_t item_count,
                       Emissions *emissions);
// Takes what the ledger has counted since the last call. Waits for the device.
void dispersion_count(const Dispersion *dispersion, Run *run, int64_t counts[COUNTER_COUNT]);
void dispersion_end_step(Dispersion *dispersion, const Step *step);

// Of the items in the pool, those that this rank answers for in budgets and files.
static inline size_t dispersion_own_count(const Dispersion *dispersion, const Run *run) {
    return dispersion->pool_is_alike && run->ranks->rank > 0 ? 0 : dispersion->pool.count;
}
// Puts the sum over the ranks of a ledger's terms in `download`.
Status dispersion_download_terms(Dispersion *dispersion, Run *run, const Tally *terms);

// A model's `accumulate` and `sample`.
Status dispersion_accumulate(void *state, Run *run);
Status dispersion_sample(void *state, Run *run);

// Its part of a model's `checkpoint`.
Status dispersion_checkpoint(Dispersion *dispersion, Run *run, Checkpoint *checkpoint);
// The `name_format4` of each model.
void plume_name_format4(const void *state, Checkpoint *checkpoint);
void puff_name_format4(const void *state, Checkpoint *checkpoint);

// Makes room for `count` items, and keeps those that there are.
void pool_reserve(Pool *pool, Device *device, size_t count);

// Declares the pool's columns, once pool.first_amount is set. `own` are the model's, which stand
// between the common ones and the amounts.
Status dispersion_add_particles(Dispersion *dispersion, Run *run, const ParticleColumn *own);
