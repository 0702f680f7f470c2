// A run of the model, and the parts that write its results.
#pragma once

#include "models/sph/boundaries.h"
#include "models/sph/halos.h"
#include "models/sph/patches.h"
#include "models/sph/slices.h"
#include "models/sph/time_step.h"
#include "water/gauges.h"
#include "water/hazard_maps.h"
#include "water/loads.h"

typedef struct {
    Stream stream;
    size_t size[2];
    HazardMaps hazards;
    double last_sampled; // for the extremes, in s
} SphMaps;

typedef struct {
    Stream stream;
    Probes sites;
    SphProbe *probes; // the host's copy
    size_t probe_count;
    Variable *at_probes[GAUGE_QUANTITIES], *runup, *volume;
    SphProbeArgs probe_args;
    SphTotalsArgs totals_args;
} SphGauges;

typedef struct {
    int64_t *device_sums, *on_shapes; // x, y and z of each
    bool is_measured;                 // since the last step
    double *newtons;                  // the same in SI
    WaterLoads loads;
} SphForces;

// What each rank tells the others after a step.
typedef struct {
    SphTally tally;
    uint32_t particles; // its own
    double load;        // in seconds, since the subdomains last moved
} SphRankReport;

typedef struct {
    double mean, largest;
} SphWorkloads;

typedef struct {
    SphHistogram histogram; // on the host
    SphSlices slices;
    SphRankReport *reports;
    size_t particles, ghosts; // of all the ranks
    double cost;              // of one of this rank's particles, over the mean
    int steps_since;          // the subdomains last moved
    double cutting_seconds;
    SphWorkloads past; // summed over the stretches before that
    double *total_loads;
} SphBalance;

typedef struct {
    SphSettings settings;
    SphBasin basin;
    SphInitialWater bodies;
    SphBoundaries boundaries;
    SphStepLimits limits;
    double first_particles; // counted, or estimated
    double plausible_speed;
    bool first_water_is_counted; // in balance.histogram
    SphWater water;
    SphParticleStore store;
    SphBatch *batch;
    SphHalos halos;
    SphBalance balance;
    SphPatchPool pool;
    SphMaps maps;
    SphGauges gauges;
    SphForces forces;
} Sph;

// sph.c: ends a step, with this many particles new.
Status sph_sort_and_search(Sph *sph, Run *run, size_t arrivals);
// Gives every rank the whole of the maps and probes.
Status sph_merge_samples(Sph *sph, Run *run);

// first_water.c: counts it, once; and puts this rank's on the device.
Status first_water_count(Sph *sph, Run *run, double *count);
Status first_water_place(Sph *sph, Run *run);

// balance.c
Status balance_prepare(Sph *sph, Run *run);
Status balance_take_histogram(Sph *sph, Run *run);
// Gives each rank a subdomain by the histogram, and room for the particles in it, but none of them.
Status balance_divide_afresh(Sph *sph, Run *run);
// Makes the extremes in store.tally those of all the ranks, and learns their loads.
Status balance_share_tally(Sph *sph, Run *run);
// Before a step: may move the subdomains, as of the step's sort.
Status balance_adjust(Sph *sph, Run *run);
void balance_report(const Sph *sph, Run *run);

// checkpoint.c, format4.c
Status sph_checkpoint(Sph *sph, Run *run, Checkpoint *checkpoint);
void sph_name_format4(const void *state, Checkpoint *checkpoint);

// sizing.c: refuses a case with no water, or with too much.
Status sph_size_up(Sph *sph, Run *run);
// Adds the water that the sides will bring to the memory needed.
void sph_allow_for_inflow(Sph *sph, Run *run);

// maps.c
size_t maps_cells_along(const SphBasin *basin, int axis);
Status maps_plan(Sph *sph, Run *run);
Status maps_start(Sph *sph, Run *run);
// Keeps the extremes up to date; it does so only every few steps, unless forced.
Status maps_track_extremes(Sph *sph, Run *run, double time, bool forced);
// Fills the variables: afresh, or as the extremes were last tracked.
Status maps_sample(Sph *sph, Run *run, bool afresh);

// gauges.c: everything along probe_time.
Status gauges_read(Sph *sph, Run *run);
Status gauges_start(Sph *sph, Run *run);
// Lets the pressure sensors follow the flow for a time, in the kernels' units.
void gauges_sense(Sph *sph, Run *run, double dt);
Status gauges_sample(Sph *sph, Run *run);

// forces.c
Status forces_start(Sph *sph, Run *run);
Status forces_sample_named(Sph *sph, Run *run);
Status forces_track_peaks(Sph *sph, Run *run, double time);
void forces_checkpoint(Sph *sph, Checkpoint *checkpoint);

// columns.c: the table of particle columns.
Status sph_add_particles(Sph *sph, Run *run);
