// The state of a dsmc run, and the calls between its files.
#pragma once

#include "models/dsmc/averages.h"
#include "models/dsmc/gas.h"
#include "models/dsmc/signal.h"

// What one of the kernels' units is in SI.
typedef struct {
    double length, mass, temperature, speed;
    double weight; // molecules that a particle stands for; in 2-D, in a metre of depth
} DsmcScales;

// What is known about the initial gas, a reservoir or a wall.
typedef struct {
    DsmcSignal temperature, velocity[3];
    DsmcSignal amount; // number density, or else pressure; none for a wall
    bool by_pressure;
    double fractions[DSMC_MAX_SPECIES];
    double spin_speed; // of a turning solid's rim
} DsmcCondition;

// The variables that a site of the tallies goes to: one for each tally, or none.
typedef struct {
    const DsmcMeanAndError *results;
    size_t index;
    double area; // that the gas touches
} DsmcTallySite;

// A solid of the case, and the bodies that make it up.
typedef struct {
    DsmcElements elements;
    int first_body, body_count, first_edge, edge_count;
} DsmcSolid;

// The quantities of the gas in some cells, and where they go.
typedef struct {
    DsmcAverages averages;
    const struct Dsmc *dsmc;
    const uint32_t *cells; // of each site; NULL for all cells
    DsmcMeanAndError results[DSMC_MAX_QUANTITIES];
} DsmcGasAverages;

typedef enum { DSMC_TIMELINE_FIELDS, DSMC_TIMELINE_PROBES, DSMC_TIMELINE_COUNT } DsmcTimeline;

typedef struct Dsmc {
    DsmcSettings settings;
    DsmcGas gas;
    DsmcScales scales;
    int dimensions;
    double *edges[3]; // of the cells, in metres. In 2-D there is one layer, a metre deep.
    size_t cell_count, bin_count;   // the bins of this rank
    Share members;                  // of the ensemble, that this rank follows
    float *open_shares, *clearance; // by cell; NULL without solids
    DsmcGeometry solids;            // in host memory
    DsmcSolid *solid_list;
    size_t edge_count, vertex_count, facet_count, node_count;

    DsmcCondition initial, *conditions; // by surface: the sides, then the solids
    size_t surface_count, knot_count;
    DsmcWall *walls;
    DsmcWallKnot *knots;
    bool walls_vary, is_open, moves_in_z;

    double time_step;
    uint32_t step_count, average_from; // the latter is 0 if there is none
    uint32_t step;                     // that is being taken, or was last
    uint32_t warned;                   // a bit for each kind of warning
    Stream streams[DSMC_TIMELINE_COUNT];
    DsmcWindow windows[DSMC_TIMELINE_COUNT];
    int64_t collisions, collisions_before; // as last counted, and before the fields' window

    DsmcWorld world;
    DsmcMolecules molecules;
    size_t capacity;
    uint32_t slots, present; // molecules with those that have departed, and without
    uint32_t *bins, *order, *starts;
    uint32_t tidy_every; // steps
    bool is_sorted;      // `order` is that of a step that this process has taken
    bool is_tidy;        // the molecules have been moved into `order` since it was made
    uint32_t *inflow_starts, *device_inflow_starts; // [side][own member, and one more]
    DsmcCollideArgs collide;

    DsmcGasAverages fields, probes;
    Probes probe_sites;
    uint32_t *probe_cells, *device_probe_cells;
    DsmcAverages tallies;
    DsmcTallySite *sites;
    Axis *axes[3];
    Variable *cell_volume, *particle_count, *total_energy, *collision_rate;
    uint32_t evaluated_step[DSMC_TIMELINE_COUNT]; // that the results hold, plus one
} Dsmc;

extern const char *const dsmc_axis_names[3], *const dsmc_side_names[DSMC_SIDE_COUNT];

static inline double dsmc_time(const Dsmc *dsmc) { return dsmc->step * dsmc->time_step; }

// grid.c
Status dsmc_read_grid(Dsmc *dsmc, Run *run);
// The low corner and the widths of a cell, in metres.
void dsmc_cell_box(const Dsmc *dsmc, size_t cell, double low[3], double width[3]);
double dsmc_open_volume(const Dsmc *dsmc, size_t cell);
double dsmc_extent(const Dsmc *dsmc, int axis);
float dsmc_local(const Dsmc *dsmc, int axis, double at);

// conditions.c
Status dsmc_read_conditions(Dsmc *dsmc, Arena *arena);
double dsmc_condition_density(const DsmcCondition *gas, double time);
double dsmc_condition_highest_density(const DsmcCondition *gas);
// The highest temperature and speed and the shortest period that the case names.
typedef struct {
    double temperature, speed, period;
} DsmcExtremes;
DsmcExtremes dsmc_extremes(const Dsmc *dsmc);

// boundaries.c
DsmcMaxwellian dsmc_maxwellian(const Dsmc *dsmc, const DsmcCondition *gas, double time,
                               const double *shares);
void dsmc_update_walls(Dsmc *dsmc, Device *device, double time);
// The mean number of particles that enter one member by a side in a step, and each species' part of
// it.
double dsmc_inflow(const Dsmc *dsmc, int side, double time, double *by_species);
Status dsmc_start_inflow(Dsmc *dsmc, Run *run);
Status dsmc_let_in(Dsmc *dsmc, Run *run);

// solids.c, cut_cells.c, areas.c
Status dsmc_read_solids(Dsmc *dsmc, Arena *arena);
Status dsmc_cut_cells(Dsmc *dsmc, Arena *arena);
void dsmc_measure_areas(Dsmc *dsmc);
// The middle of a column of a solid's side, at its base, and the column's width.
Vertex dsmc_column_place(const Dsmc *dsmc, const DsmcSolid *solid, int column, double *width);

// resolution.c
Status dsmc_choose_steps(Dsmc *dsmc);
// The fastest stream or wall, plus the most probable speed of the lightest molecule at its hottest.
double dsmc_fastest_speed(const Dsmc *dsmc);
void dsmc_judge_case(Dsmc *dsmc, Run *run);
void dsmc_judge_flow(Dsmc *dsmc);

// population.c
double dsmc_initial_count(const Dsmc *dsmc); // in one member
bool dsmc_has_column(const Dsmc *dsmc, int column);
double dsmc_bytes_each(const Dsmc *dsmc);
Status dsmc_reserve(Dsmc *dsmc, Run *run, double slots);
Status dsmc_fill_domain(Dsmc *dsmc, Run *run);
void dsmc_fly(Dsmc *dsmc, Device *device, float time_step);
void dsmc_sort(Dsmc *dsmc, Device *device);
// Copies a column of the molecules that `order` lists from `first` on.
void dsmc_gather_column(const Dsmc *dsmc, Device *device, const float *from, size_t first,
                        size_t count, float *to);
void dsmc_tidy(Dsmc *dsmc, Device *device);
DsmcBinnedGas dsmc_binned_gas(const Dsmc *dsmc);

// collisions.c
Status dsmc_start_collisions(Dsmc *dsmc, Run *run);
// A GPU samples the fields in the first of these, and a CPU in the second.
void dsmc_sample_unsorted(Dsmc *dsmc, Device *device);
void dsmc_visit_bins(Dsmc *dsmc, Device *device, bool sampling, bool colliding);
// Brings `collisions` up to date. It is collective.
Status dsmc_count_collisions(Dsmc *dsmc, Run *run);

// checkpoint.c, format4.c
Status dsmc_checkpoint(Dsmc *dsmc, Run *run, Checkpoint *checkpoint);
void dsmc_name_format4(const void *state, Checkpoint *checkpoint);

// fields.c, probes.c, surfaces.c, records.c, columns.c
enum { DSMC_FIELD_DENSITY, DSMC_FIELD_TEMPERATURE }; // the first of a DsmcGasAverages' results
void dsmc_plan_gas_averages(const Dsmc *dsmc, size_t sites, DsmcGasAverages *gas);
// Over the axes of `layout`, with names that start with `prefix`.
Status dsmc_declare_quantities(const Dsmc *dsmc, Results *results, const char *prefix,
                               VariableInfo layout, DsmcGasAverages *gas);
Status dsmc_declare_fields(Dsmc *dsmc, Results *results);
// The figures of the whole gas, once the fields are evaluated. `steps` is 0 for an instant.
void dsmc_total_fields(Dsmc *dsmc, double steps, int64_t collisions);
Status dsmc_read_probes(Dsmc *dsmc, Arena *arena);
Status dsmc_start_probes(Dsmc *dsmc, Run *run);
void dsmc_sample_probes(Dsmc *dsmc, Device *device);
void dsmc_plan_surfaces(Dsmc *dsmc);
Status dsmc_declare_surfaces(Dsmc *dsmc, Results *results);
// Says whether a record needs this step, and if so counts it in.
bool dsmc_admit_step(Dsmc *dsmc, DsmcTimeline timeline);
Status dsmc_add_streams(Dsmc *dsmc, Run *run);
Status dsmc_accumulate(Dsmc *dsmc, Run *run);
Status dsmc_update_results(Dsmc *dsmc, Run *run);
Status dsmc_add_particles(Dsmc *dsmc, Run *run);
