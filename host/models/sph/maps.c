#include "models/sph/maps.h"

#include "output/axes.h"
#include "output/outlines.h"

static void store_cell(void *hazards, size_t index, const HazardCell *cell) {
    hazard_maps_store(hazards, index, cell);
}

Status sph_maps_sample(SphMaps *maps, bool afresh) {
    TRY(sph_solver_read_map(maps->solver, afresh, (HazardSink){store_cell, &maps->hazards}));
    sph_forces_store_peaks(maps->forces, &maps->hazards);
    return OK;
}

static Status fill_record(void *context, Run *run) {
    SphMaps *maps = context;
    const Clock *clock = run->clock;
    TRY(sph_maps_sample(maps, false));
    if (clock_has_ended(clock))
        sph_solver_judge_run(maps->solver, &maps->hazards, maps->forces->depths_beside);
    return OK;
}

Status sph_maps_plan(SphMaps *maps, Run *run, SphSolver *solver, SphForces *forces, Stream stream) {
    *maps = (SphMaps){solver, forces, stream, .interval = sph_solver_layout(solver).crossing_time};
    maps->stream.with_start = maps->stream.rewrites_fixed = true;
    maps->stream.fill = fill_record;
    maps->stream.context = maps;
    return recorder_add(&run->recorder, &maps->stream);
}

static Status declare_backdrop(const SphSolver *solver, Results *results, Axis *y, Axis *x) {
    SphLayout layout = sph_solver_layout(solver);
    const ShapeSet *solids = &layout.solids->set;
    Variable *terrain = NULL, *solid_top = NULL;
    TRY(hazard_maps_declare_ground(results, NULL, y, x, &terrain,
                                   solids->count > 0 ? &solid_top : NULL));
    sph_solver_ground(solver, terrain->values, solid_top ? solid_top->values : NULL);
    return solid_top && y ? results_outlines(results, solids, layout.ground) : OK;
}

Status sph_maps_declare(SphMaps *maps, Results *results) {
    SphLayout layout = sph_solver_layout(maps->solver);
    Axis *axes[2] = {NULL, NULL};
    results->crs = layout.crs;
    TRY(results_time_axis(results, "time", "s", &maps->stream.axis));
    for (int a = 0; a < (layout.dimensions == 3 ? 2 : 1); a++)
        TRY(results_map_axis(results, a, layout.map_size[a], layout.map_first[a],
                             layout.map_spacing, &axes[a]));
    TRY(hazard_maps_declare(results, NULL, maps->stream.axis, axes[1], axes[0], &maps->hazards));
    TRY(results_attribute(results, (Attribute){.name = "plot_variable",
                                               .text = axes[1] ? "max_depth" : "water_level"}));
    return declare_backdrop(maps->solver, results, axes[1], axes[0]);
}

bool sph_maps_are_due(const SphMaps *maps, const Recorder *recorder, double time) {
    return time >= maps->last_tracked + maps->interval ||
           recorder_is_due(recorder, &maps->stream, time);
}

void sph_maps_track(SphMaps *maps, double time) {
    sph_solver_track_extremes(maps->solver, time, time - maps->last_tracked);
    maps->last_tracked = time;
}
