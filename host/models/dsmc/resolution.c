// Viscosity and conduction come out too high unless cells are smaller than the mean free path, and
// steps shorter than the mean collision time (Bird 1994; for the step, Muramatsu 1994, section
// 2.3). A cell also needs several particles to draw its pairs from.
#include "models/dsmc/resolution.h"

enum { FEWEST_PARTICLES = 7, JUDGED_CELLS = 1000 };
enum {
    FAULT_CELL,
    FAULT_STEP,
    FAULT_PARTICLES,
    FAULT_WALL_CELL,
    FAULT_VIBRATION,
    FAULT_REACTION,
    FAULT_COUNT
};

#define LEAST_FRACTION 0.05 // of a species whose vibration or reactions matter

DsmcFreeFlight dsmc_shortest_flight(const DsmcConditions *conditions) {
    DsmcFreeFlight shortest = {INFINITY, INFINITY};
    double hottest = dsmc_extremes(conditions).temperature;
    for (const DsmcCondition *gas = conditions->surfaces; gas < dsmc_conditions_end(conditions);
         gas++) {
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

static double extreme_cell(const DsmcConditions *conditions, int axis,
                           double (*choose)(double, double)) {
    const double *edges = conditions->grid->edges[axis];
    double width = NAN;
    for (int k = 0; k < conditions->grid->cells.axis[axis].cells; k++)
        width = choose(width, edges[k + 1] - edges[k]);
    return width;
}

// Nothing varies along an axis that has one cell and no wall or opening.
bool dsmc_is_resolved(const DsmcConditions *conditions, int axis) {
    const DsmcSideKind *sides = &conditions->sides[2 * axis];
    return axis < conditions->grid->dimensions &&
           (conditions->grid->cells.axis[axis].cells > 1 ||
            conditions->surface_count > DSMC_SIDE_COUNT || sides[0] > DSMC_SIDE_SYMMETRY ||
            sides[1] > DSMC_SIDE_SYMMETRY);
}

double dsmc_narrowest_cell(const DsmcConditions *conditions) {
    double narrowest = conditions->grid->length;
    for (int a = 0; a < 3; a++)
        if (dsmc_is_resolved(conditions, a))
            narrowest = fmin(narrowest, extreme_cell(conditions, a, fmin));
    return narrowest;
}

double dsmc_cell_size(const DsmcConditions *conditions, size_t cell) {
    double low[3], width[3], widest = 0;
    dsmc_cell_box(conditions->grid, cell, low, width);
    for (int a = 0; a < 3; a++)
        widest = dsmc_is_resolved(conditions, a) && width[a] > widest ? width[a] : widest;
    return widest;
}

// The temperature above which vibration or reactions would matter.
static double hottest_allowed(const DsmcConditions *conditions, int fault) {
    double lowest = INFINITY;
    for (const DsmcCondition *c = conditions->surfaces; c < dsmc_conditions_end(conditions); c++)
        for (int s = 0; c->amount.highest > 0 && s < conditions->gas->count; s++) {
            const DsmcGasSpecies *species = &conditions->gas->species[s];
            if (c->fractions[s] >= LEAST_FRACTION)
                lowest =
                    fmin(lowest, fault == FAULT_VIBRATION ? species->vibration : species->reaction);
        }
    return lowest;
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
        else if (fault == FAULT_WALL_CELL)
            warning(
                "%scells at the walls are up to %.3g times the mean free path, which overstates "
                "the heat flux and the shear: use grid.gather, or raise grid.cells",
                where, ratios[fault]);
        else if (fault != FAULT_PARTICLES)
            warning("%sthe gas reaches %.0f K, and above %.0f K its %s would take up heat. The "
                    "model has none, so it overstates the temperature.",
                    where, ratios[fault] * hottest_allowed(resolution->conditions, fault),
                    hottest_allowed(resolution->conditions, fault),
                    fault == FAULT_VIBRATION ? "vibration"
                                             : "chemistry (dissociation or ionisation)");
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
        widest =
            fmax(widest, dsmc_is_resolved(conditions, a) ? extreme_cell(conditions, a, fmax) : 0);
        fewest *= extreme_cell(conditions, a, fmin) * grid->cells.axis[a].cells / grid->extent[a];
    }
    run_report(run, "mean_free_path", flight.length);
    run_report(run, "collision_time", flight.time);
    double hottest = 0;
    for (const DsmcCondition *c = conditions->surfaces; c < dsmc_conditions_end(conditions); c++)
        hottest = fmax(hottest, c->amount.highest > 0 ? c->temperature.highest : 0);
    warn(resolution, "",
         (double[]){widest / flight.length, resolution->time_step / flight.time,
                    FEWEST_PARTICLES / fewest, 0,
                    hottest / hottest_allowed(conditions, FAULT_VIBRATION),
                    hottest / hottest_allowed(conditions, FAULT_REACTION)});
}

// Single cells are noisy, so a fault must show in a good part of what is judged.
typedef struct {
    double worst, faulty, total;
} Verdict;

static void verdict_add(Verdict *verdict, double ratio, double weight) {
    if (isnan(ratio))
        return;
    verdict->worst = fmax(verdict->worst, ratio);
    verdict->faulty += ratio > 1 ? weight : 0;
    verdict->total += weight;
}

static double verdict_ratio(Verdict verdict, double needed_share) {
    return verdict.faulty > needed_share * verdict.total ? verdict.worst : 0;
}

// The gas at a cold wall can be far denser than the rest, and holds little of it. So each side's
// cells are judged by themselves, across the wall, and so are those that solids cut or touch.
static double judge_wall_cells(const DsmcConditions *conditions, const double *cell_over_path) {
    const DsmcGrid *grid = conditions->grid;
    const double needed_share = 0.05;
    double worst = 0, low[3], width[3];
    for (int side = 0; side < DSMC_SIDE_COUNT; side++) {
        Verdict verdict = {0};
        for (size_t k = 0;
             conditions->sides[side] == DSMC_SIDE_WALL && k < dsmc_face_count(grid, side); k++) {
            size_t cell = dsmc_face_cell(grid, side, k);
            dsmc_cell_box(grid, cell, low, width);
            verdict_add(&verdict,
                        cell_over_path[cell] * width[side / 2] / dsmc_cell_size(conditions, cell),
                        1);
        }
        worst = fmax(worst, verdict_ratio(verdict, needed_share));
    }
    Verdict verdict = {0};
    for (size_t cell = 0; grid->open_shares && cell < grid->cell_count; cell++)
        if (grid->clearance[cell] == 0 && grid->open_shares[cell] > 0.25f)
            verdict_add(&verdict, cell_over_path[cell], 1);
    return fmax(worst, verdict_ratio(verdict, needed_share));
}

// It takes a spread of whole cells, each by the gas in it.
void dsmc_judge_flow(DsmcResolution *resolution, double time, DsmcJudgedFields fields) {
    const DsmcConditions *conditions = resolution->conditions;
    const DsmcGrid *grid = conditions->grid;
    const double needed_share[FAULT_COUNT] = {0.2, 0.2, 0.5, 0, 0.05, 0.05};
    const double vibration = hottest_allowed(conditions, FAULT_VIBRATION),
                 reaction = hottest_allowed(conditions, FAULT_REACTION);
    Verdict verdicts[FAULT_COUNT] = {0};
    size_t judged = grid->cell_count < JUDGED_CELLS ? grid->cell_count : JUDGED_CELLS;
    for (size_t k = 0; k < judged; k++) {
        size_t cell =
            judged < JUDGED_CELLS
                ? k
                : (size_t)(fmod((double)k * 0.618033988749895, 1) * (double)grid->cell_count);
        double density = fields.density[cell], temperature = fields.temperature[cell];
        if (!(temperature > 0) || (grid->open_shares && grid->open_shares[cell] < 1))
            continue;
        DsmcFreeFlight flight =
            dsmc_gas_free_flight(conditions->gas, conditions->gas->fractions, density, temperature);
        double particles = density * dsmc_open_volume(grid, cell) /
                           (conditions->scales.weight * dsmc_cell_weight(grid, cell));
        const double ratios[FAULT_COUNT] = {
            fields.cell_over_path[cell],  resolution->time_step / flight.time,
            FEWEST_PARTICLES / particles, 0,
            temperature / vibration,      temperature / reaction};
        for (int fault = 0; fault < FAULT_COUNT; fault++)
            verdict_add(&verdicts[fault], ratios[fault], particles);
    }
    double worst[FAULT_COUNT];
    for (int fault = 0; fault < FAULT_COUNT; fault++)
        worst[fault] = verdict_ratio(verdicts[fault], needed_share[fault]);
    worst[FAULT_WALL_CELL] = judge_wall_cells(conditions, fields.cell_over_path);
    char where[64];
    snprintf(where, sizeof where, "in the flow at %.3g s, ", time);
    warn(resolution, where, worst);
}
