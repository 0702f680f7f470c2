// A lattice cannot follow uneven ground exactly, so its particles start slightly out of balance.
// They are brought to rest by steps with a drag (Monaghan 1994), between walls.
#include "water/sph/settling.h"

#include <string.h>

#include "device/atomics.h"
#include "sph/kernels.h"
#include "water/sph/parts.h"
#include "water/sph/step.h"

// In the kernels' units. A heavier drag leaves the particles creeping for longer.
static const double usual_time = 240, least_time = 10, drag_rate = 0.1, speed_at_rest = 0.005;

static bool is_still_on_uneven_ground(const SphSolver *solver) {
    const SphInitialWater *initial = &solver->initial;
    const SphBasin *basin = &solver->basin;
    const WaterSettings *scene = solver->problem.scene;
    return scene->water.count == 1 && initial->count == 1 && !initial->regions->shape &&
           !scene->water.items->solitary_wave.node && !scene->water.items->hump.node &&
           initial->fastest == 0 &&
           sph_basin_local(basin, 2, basin->terrain.highest) > sph_basin_lowest(basin);
}

// A flood swamps the currents that settling removes, so there it is not worth its steps.
static double settling_time(const SphSolver *solver) {
    const SphProblem *problem = &solver->problem;
    if (!isnan(problem->numerics.settling))
        return problem->numerics.settling / solver->basin.scales.time;
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        const WaterSideSettings *side = water_side(&problem->scene->boundaries, k);
        if (side->node && side->kind < 0)
            return 0;
    }
    return usual_time;
}

void sph_settling_check(const SphSolver *solver) {
    if (!is_still_on_uneven_ground(solver))
        warn_no_effect(solver->problem.numerics.node, "settling",
                       "the water is not one still level on uneven ground");
}

static bool is_at_rest(const SphTally *tally) {
    return !tally->fastest || ordered_to_float(tally->fastest) < speed_at_rest * speed_at_rest;
}

Status sph_settle(SphSolver *solver) {
    double longest = is_still_on_uneven_ground(solver) ? settling_time(solver) : 0;
    if (longest == 0)
        return OK;
    SphWater *water = &solver->water;
    SphSide sides[SPH_SIDE_COUNT];
    memcpy(sides, water->sides, sizeof sides);
    for (int k = 0; k < UPRIGHT_SIDES; k++)
        if (sides[k].kind != SPH_SIDE_ABSENT && sides[k].kind != SPH_SIDE_PERIODIC)
            water->sides[k] = (SphSide){SPH_SIDE_WALL, .at = sides[k].at};
    SphStepLimits limits = solver->limits;
    limits.fixed_dt = NAN;
    SphStepPlan plan = sph_plan_step(&limits, 0, longest);
    water->step.dt = (float)plan.dt;
    water->step.share = (float)plan.share;
    water->step.relaxation = (float)plan.relaxation;
    double time = 0;
    for (bool is_last = false; !is_last;) {
        time += plan.dt;
        is_last =
            time > longest - plan.dt / 2 || (time > least_time && is_at_rest(&solver->store.tally));
        TRY(sph_project_and_move(solver, plan.sweeps));
        sph_brake(solver->context.device, water->particles.count,
                  &(SphBrakeArgs){water->particles.velocity,
                                  is_last ? 0 : (float)exp(-drag_rate * plan.dt)});
        if (is_last) // the sort counts the particles that the sides will take
            memcpy(water->sides, sides, sizeof sides);
        TRY(sph_sort_and_search(solver, 0));
    }
    return OK;
}
