#include "models/sph/forces.h"

Status sph_forces_declare(SphForces *forces, Results *results, SphSolver *solver, Axis *time) {
    const WaterSolids *solids = sph_solver_layout(solver).solids;
    *forces = (SphForces){solver, .measured_at = NAN};
    TRY_ALLOCATE(results->arena, forces->on_shapes, 3 * solids->set.count);
    return water_loads_declare(results, solids, time, &forces->loads);
}

static Status measure(SphForces *forces, double time) {
    if (forces->measured_at == time)
        return OK;
    forces->measured_at = time;
    return sph_solver_read_forces(forces->solver, forces->on_shapes);
}

Status sph_forces_sample_named(SphForces *forces, double time) {
    if (forces->loads.solids->named_count == 0)
        return OK;
    TRY(measure(forces, time));
    water_loads_store_named(&forces->loads, forces->on_shapes);
    return OK;
}

Status sph_forces_track_peaks(SphForces *forces, double time) {
    if (forces->loads.solids->building_count == 0 || time == 0) // the first pressure is a guess
        return OK;
    TRY(measure(forces, time));
    water_loads_track_peaks(&forces->loads, forces->on_shapes, time);
    return OK;
}

void sph_forces_checkpoint(SphForces *forces, Checkpoint *checkpoint) {
    const WaterLoads *loads = &forces->loads;
    size_t count = loads->solids->building_count;
    if (count == 0)
        return;
    CHECKPOINT_NUMBERS(checkpoint, "buildings/peak_force", loads->peak_force->values, count);
    CHECKPOINT_NUMBERS(checkpoint, "buildings/peak_time", loads->peak_time->values, count);
}
