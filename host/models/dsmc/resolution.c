// The time step, and warnings when the step, the cells or the particles are too coarse.
#include "models/dsmc/state.h"

#define SHARE_OF_COLLISION_TIME 0.2
#define SHARE_OF_CROSSING_TIME 0.4
#define STEPS_A_PERIOD 100
#define SHARE_DEPARTED 0.08
#define LONGEST_UNTIDY 8 // steps

enum { FEWEST_PARTICLES = 7, JUDGED_CELLS = 1000 };
enum { FAULT_CELL, FAULT_STEP, FAULT_PARTICLES, FAULT_COUNT };

// The shortest free flight of the initial gas and the reservoirs. Its time is taken at the highest
// temperature of any gas or wall.
static DsmcFreeFlight shortest_flight(const Dsmc *dsmc) {
    DsmcFreeFlight shortest = {INFINITY, INFINITY};
    double hottest = dsmc_extremes(dsmc).temperature;
    for (int side = -1; side < DSMC_SIDE_COUNT; side++) {
        const DsmcCondition *gas = side < 0 ? &dsmc->initial : &dsmc->conditions[side];
        double density = dsmc_condition_highest_density(gas);
        if (density == 0)
            continue;
        DsmcFreeFlight hot = dsmc_gas_free_flight(&dsmc->gas, gas->fractions, density, hottest);
        DsmcFreeFlight cold =
            dsmc_gas_free_flight(&dsmc->gas, gas->fractions, density, gas->temperature.lowest);
        shortest =
            (DsmcFreeFlight){fmin(shortest.time, hot.time), fmin(shortest.length, cold.length)};
    }
    return shortest;
}

// Cells grow or shrink steadily along an axis, so the extremes are at its ends.
static double end_cell(const Dsmc *dsmc, int axis, double (*choose)(double, double)) {
    const double *edges = dsmc->edges[axis];
    int cells = dsmc->world.grid.axis[axis].cells;
    return choose(edges[1] - edges[0], edges[cells] - edges[cells - 1]);
}

// Nothing varies along an axis that has one cell and no wall or opening.
static bool is_resolved(const Dsmc *dsmc, int axis) {
    const DsmcSideKind *sides = &dsmc->world.sides[2 * axis];
    return axis < dsmc->dimensions &&
           (dsmc->world.grid.axis[axis].cells > 1 || dsmc->solids.count > 0 ||
            sides[0] > DSMC_SIDE_SYMMETRY || sides[1] > DSMC_SIDE_SYMMETRY);
}

double dsmc_fastest_speed(const Dsmc *dsmc) {
    DsmcExtremes extremes = dsmc_extremes(dsmc);
    double lightest = INFINITY;
    for (int s = 0; s < dsmc->gas.count; s++)
        lightest = fmin(lightest, dsmc->gas.species[s].mass);
    return extremes.speed + sqrt(2 * DSMC_BOLTZMANN * extremes.temperature / lightest);
}

static double default_step(const Dsmc *dsmc) {
    double narrowest = dsmc->scales.length;
    for (int a = 0; a < 3; a++)
        if (is_resolved(dsmc, a))
            narrowest = fmin(narrowest, end_cell(dsmc, a, fmin));
    double step = fmin(SHARE_OF_COLLISION_TIME * shortest_flight(dsmc).time,
                       SHARE_OF_CROSSING_TIME * narrowest / dsmc_fastest_speed(dsmc));
    step = fmin(step, dsmc_extremes(dsmc).period / STEPS_A_PERIOD);
    double interval = fmin(dsmc->settings.output.every, dsmc->settings.time.duration);
    return interval / fmax(ceil(interval / step), 1); // so that records fall on steps
}

// Tidying frees the slots of departed molecules, so a domain that they soon leave needs it sooner.
// It depends on the case alone, since it changes the course of every member.
static uint32_t steps_between_tidying(const Dsmc *dsmc) {
    double leaving = 0; // roughly, the share of the molecules in a step
    for (int side = 0; side < DSMC_SIDE_COUNT; side++)
        if (dsmc->world.sides[side] == DSMC_SIDE_VACUUM ||
            dsmc->world.sides[side] == DSMC_SIDE_RESERVOIR)
            leaving +=
                0.5 * dsmc_fastest_speed(dsmc) * dsmc->time_step / dsmc_extent(dsmc, side / 2);
    return (uint32_t)fmax(fmin(SHARE_DEPARTED / leaving, LONGEST_UNTIDY), 1);
}

Status dsmc_choose_steps(Dsmc *dsmc) {
    const struct DsmcTimeSettings *time = &dsmc->settings.time;
    dsmc->time_step = isnan(time->step) ? default_step(dsmc) : time->step;
    double steps = round(time->duration / dsmc->time_step);
    if (steps < 1)
        return BAD_CASE(time->node, "step", "the step is longer than the duration");
    if (steps > 4e9)
        return BAD_CASE(time->node, "duration", "this takes %.3g steps of %.3g s; the most is 4e9",
                        steps, dsmc->time_step);
    for (int a = 0; a < dsmc->dimensions; a++) {
        double crossings = dsmc->time_step * dsmc_fastest_speed(dsmc) / dsmc_extent(dsmc, a);
        if (crossings > 100)
            return BAD_CASE(time->node, "step",
                            "in a step of %.3g s a molecule would cross the domain %.3g times "
                            "along %s; the most is 100",
                            dsmc->time_step, crossings, dsmc_axis_names[a]);
    }
    double first = isnan(time->average_from) ? 0 : round(time->average_from / dsmc->time_step);
    if (first >= steps)
        return BAD_CASE(time->node, "average_from",
                        "average_from must be at least a step before the end, %g s",
                        time->duration);
    dsmc->step_count = (uint32_t)steps;
    dsmc->tidy_every = steps_between_tidying(dsmc);
    dsmc->average_from = (uint32_t)first;
    dsmc->world.time_step = (float)(dsmc->time_step * dsmc->scales.speed / dsmc->scales.length);
    return OK;
}

// Each warning comes once a run. `ratios` are how far each limit is exceeded.
static void warn(Dsmc *dsmc, const char *where, const double ratios[FAULT_COUNT]) {
    for (int fault = 0; fault < FAULT_COUNT; fault++) {
        if (ratios[fault] <= 1.0001 || dsmc->warned & 1u << fault)
            continue;
        dsmc->warned |= 1u << fault;
        if (fault == FAULT_CELL)
            warning("%scells are up to %.3g times the mean free path, which overstates viscosity "
                    "and conduction across them: raise grid.cells",
                    where, ratios[fault]);
        else if (fault == FAULT_STEP)
            warning("%sthe time step is up to %.3g times the mean collision time: lower time.step",
                    where, ratios[fault]);
        else
            warning("%scells hold too few molecules, down to %.3g where %d are needed: raise "
                    "particles_per_cell",
                    where, FEWEST_PARTICLES / ratios[fault], FEWEST_PARTICLES);
    }
}

void dsmc_judge_case(Dsmc *dsmc, Run *run) {
    if (!dsmc->gas.collides)
        return;
    DsmcFreeFlight flight = shortest_flight(dsmc);
    double widest = 0, fewest = dsmc->settings.particles_per_cell;
    for (int a = 0; a < dsmc->dimensions; a++) {
        widest = fmax(widest, is_resolved(dsmc, a) ? end_cell(dsmc, a, fmax) : 0);
        fewest *= end_cell(dsmc, a, fmin) * dsmc->world.grid.axis[a].cells / dsmc_extent(dsmc, a);
    }
    run_report(run, "mean_free_path", flight.length);
    run_report(run, "collision_time", flight.time);
    warn(dsmc, "",
         (double[]){widest / flight.length, dsmc->time_step / flight.time,
                    FEWEST_PARTICLES / fewest});
}

// Judges the fields of a record, from a spread of whole cells. Single cells are noisy, so a fault
// must show in a good part of the gas.
void dsmc_judge_flow(Dsmc *dsmc) {
    const double needed_share[FAULT_COUNT] = {0.2, 0.2, 0.5};
    double worst[FAULT_COUNT] = {0}, faulty[FAULT_COUNT] = {0}, total = 0;
    size_t judged = dsmc->cell_count < JUDGED_CELLS ? dsmc->cell_count : JUDGED_CELLS;
    for (size_t k = 0; dsmc->gas.collides && k < judged; k++) {
        size_t cell =
            judged < JUDGED_CELLS
                ? k
                : (size_t)(fmod((double)k * 0.618033988749895, 1) * (double)dsmc->cell_count);
        double density = dsmc->fields.results[DSMC_FIELD_DENSITY].value->values[cell];
        double temperature = dsmc->fields.results[DSMC_FIELD_TEMPERATURE].value->values[cell];
        if (!(temperature > 0) || (dsmc->open_shares && dsmc->open_shares[cell] < 1))
            continue;
        double low[3], width[3], widest = 0;
        dsmc_cell_box(dsmc, cell, low, width);
        for (int a = 0; a < 3; a++)
            widest = fmax(widest, is_resolved(dsmc, a) ? width[a] : 0);
        DsmcFreeFlight flight =
            dsmc_gas_free_flight(&dsmc->gas, dsmc->gas.fractions, density, temperature);
        double particles = density * dsmc_open_volume(dsmc, cell) / dsmc->scales.weight;
        const double ratios[] = {widest / flight.length, dsmc->time_step / flight.time,
                                 FEWEST_PARTICLES / particles};
        for (int fault = 0; fault < FAULT_COUNT; fault++) {
            worst[fault] = fmax(worst[fault], ratios[fault]);
            faulty[fault] += ratios[fault] > 1 ? particles : 0;
        }
        total += particles;
    }
    for (int fault = 0; fault < FAULT_COUNT; fault++)
        worst[fault] *= faulty[fault] > needed_share[fault] * total;
    char where[64];
    snprintf(where, sizeof where, "in the flow at %.3g s, ", dsmc_time(dsmc));
    warn(dsmc, where, worst);
}
