// Viscosity and conduction come out too high unless cells are smaller than the mean free path, and
// steps shorter than the mean collision time (Bird 1994; for the step, Muramatsu 1994, section
// 2.3). A cell also needs several particles to draw its pairs from.
#include "models/dsmc/resolution.h"

enum { FEWEST_PARTICLES = 7, JUDGED_CELLS = 1000 };
enum { FAULT_CELL, FAULT_STEP, FAULT_PARTICLES, FAULT_COUNT };

DsmcFreeFlight dsmc_shortest_flight(const DsmcConditions *conditions) {
    DsmcFreeFlight shortest = {INFINITY, INFINITY};
    double hottest = dsmc_extremes(conditions).temperature;
    for (int side = -1; side < DSMC_SIDE_COUNT; side++) {
        const DsmcCondition *gas = side < 0 ? &conditions->initial : &conditions->surfaces[side];
        double density = dsmc_condition_highest_density(gas);
        if (density == 0)
            continue;
        DsmcFreeFlight hot =
            dsmc_gas_free_flight(conditions->gas, gas->fractions, density, hottest);
        DsmcFreeFlight cold =
            dsmc_gas_free_flight(conditions->gas, gas->fractions, density, gas->temperature.lowest);
        shortest =
            (DsmcFreeFlight){fmin(shortest.time, hot.time), fmin(shortest.length, cold.length)};
    }
    return shortest;
}

// Cells grow or shrink steadily along an axis, so the extremes are at its ends.
static double end_cell(const DsmcConditions *conditions, int axis,
                       double (*choose)(double, double)) {
    const double *edges = conditions->grid->edges[axis];
    int cells = conditions->grid->cells.axis[axis].cells;
    return choose(edges[1] - edges[0], edges[cells] - edges[cells - 1]);
}

// Nothing varies along an axis that has one cell and no wall or opening.
static bool is_resolved(const DsmcConditions *conditions, int axis) {
    const DsmcSideKind *sides = &conditions->sides[2 * axis];
    return axis < conditions->grid->dimensions &&
           (conditions->grid->cells.axis[axis].cells > 1 ||
            conditions->surface_count > DSMC_SIDE_COUNT || sides[0] > DSMC_SIDE_SYMMETRY ||
            sides[1] > DSMC_SIDE_SYMMETRY);
}

double dsmc_narrowest_cell(const DsmcConditions *conditions) {
    double narrowest = conditions->grid->length;
    for (int a = 0; a < 3; a++)
        if (is_resolved(conditions, a))
            narrowest = fmin(narrowest, end_cell(conditions, a, fmin));
    return narrowest;
}

// `ratios` are how far each limit is exceeded.
static void warn(DsmcResolution *resolution, const char *where, const double ratios[FAULT_COUNT]) {
    for (int fault = 0; fault < FAULT_COUNT; fault++) {
        if (ratios[fault] <= 1.0001 || resolution->warned & 1u << fault)
            continue;
        resolution->warned |= 1u << fault;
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

void dsmc_judge_case(DsmcResolution *resolution, double particles_per_cell, Run *run) {
    const DsmcConditions *conditions = resolution->conditions;
    const DsmcGrid *grid = conditions->grid;
    if (!conditions->gas->collides)
        return;
    DsmcFreeFlight flight = dsmc_shortest_flight(conditions);
    double widest = 0, fewest = particles_per_cell;
    for (int a = 0; a < grid->dimensions; a++) {
        widest = fmax(widest, is_resolved(conditions, a) ? end_cell(conditions, a, fmax) : 0);
        fewest *= end_cell(conditions, a, fmin) * grid->cells.axis[a].cells / grid->extent[a];
    }
    run_report(run, "mean_free_path", flight.length);
    run_report(run, "collision_time", flight.time);
    warn(resolution, "",
         (double[]){widest / flight.length, resolution->time_step / flight.time,
                    FEWEST_PARTICLES / fewest});
}

// It takes a spread of whole cells. Single cells are noisy, so a fault must show in a good part of
// the gas.
void dsmc_judge_flow(DsmcResolution *resolution, double time, const double *densities,
                     const double *temperatures) {
    const DsmcConditions *conditions = resolution->conditions;
    const DsmcGrid *grid = conditions->grid;
    const double needed_share[FAULT_COUNT] = {0.2, 0.2, 0.5};
    double worst[FAULT_COUNT] = {0}, faulty[FAULT_COUNT] = {0}, total = 0;
    size_t judged = grid->cell_count < JUDGED_CELLS ? grid->cell_count : JUDGED_CELLS;
    for (size_t k = 0; conditions->gas->collides && k < judged; k++) {
        size_t cell =
            judged < JUDGED_CELLS
                ? k
                : (size_t)(fmod((double)k * 0.618033988749895, 1) * (double)grid->cell_count);
        double density = densities[cell];
        double temperature = temperatures[cell];
        if (!(temperature > 0) || (grid->open_shares && grid->open_shares[cell] < 1))
            continue;
        double low[3], width[3], widest = 0;
        dsmc_cell_box(grid, cell, low, width);
        for (int a = 0; a < 3; a++)
            widest = fmax(widest, is_resolved(conditions, a) ? width[a] : 0);
        DsmcFreeFlight flight =
            dsmc_gas_free_flight(conditions->gas, conditions->gas->fractions, density, temperature);
        double particles = density * dsmc_open_volume(grid, cell) / conditions->scales.weight;
        const double ratios[] = {widest / flight.length, resolution->time_step / flight.time,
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
    snprintf(where, sizeof where, "in the flow at %.3g s, ", time);
    warn(resolution, where, worst);
}
