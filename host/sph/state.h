// A run of the model, and the parts that write its results.
#pragma once

#include "model/schedule.h"
#include "sph/boundaries.h"
#include "sph/particles.h"
#include "sph/patches.h"
#include "sph/time_step.h"

typedef struct {
    Schedule schedule;
    size_t size[2];
    Axis *time;
    Variable *level, *depth, *max_level, *max_depth, *max_speed, *arrival_time;
    double last_sampled; // for the extremes, in s
} Maps;

enum { PROBE_QUANTITIES = 6 };

typedef struct {
    Schedule schedule;
    Axis *time;
    Probe *probes; // the host's copy
    const char **names;
    size_t probe_count;
    Variable *at_probes[PROBE_QUANTITIES], *runup, *volume;
    Variable **forces; // x, y and z of each named solid; y is NULL in 2-D
    int64_t *force_sums;
    ProbeArgs probe_args;
    TotalsArgs totals_args;
} Gauges;

enum { PARTICLE_QUANTITIES = 8 };

typedef struct {
    Schedule schedule;
    Axis *time, *particle;
    Variable *count, *quantities[PARTICLE_QUANTITIES];
    Float4 *batch;
} Snapshots;

typedef struct {
    SphSettings settings;
    Basin basin;
    Bodies bodies;
    Boundaries boundaries;
    StepLimits limits;
    double plausible_speed;
    size_t first_count; // of particles; 0 while there is only an estimate
    Water water;
    ParticleStore store;
    PatchPool pool;
    Maps maps;
    Gauges gauges;
    Snapshots snapshots;
} Sph;

// sph.c: ends a step, with this many particles new.
void sph_sort_and_search(Sph *sph, Run *run, size_t arrivals);

// exchange.c
Status sph_exchange(Sph *sph, Run *run, Checkpoint *checkpoint);

// sizing.c: refuses a case with no water, or with too much.
Status sph_size_up(Sph *sph, Run *run);

// maps.c
size_t maps_cells_along(const Basin *basin, int axis);
Status maps_start(Sph *sph, Run *run);
// Keeps the extremes up to date; it does so only every few steps, unless forced.
void maps_track_extremes(Sph *sph, Run *run, bool forced);
// Fills the variables: afresh, or as the extremes were last tracked.
Status maps_sample(Sph *sph, Run *run, bool afresh);

// gauges.c: everything along probe_time.
Status gauges_read(Sph *sph, Run *run);
Status gauges_start(Sph *sph, Run *run);
// Lets the pressure sensors follow the flow for a time, in the kernels' units.
void gauges_sense(Sph *sph, Run *run, double dt);
Status gauges_sample(Sph *sph, Run *run);

// snapshots.c: OUT-particles.nc.
Status snapshots_start(Sph *sph, Run *run);
Status snapshots_write(Sph *sph, Run *run);
