// The coefficient is the heat flux over the difference between the gas's temperature and the
// wall's. Finding it for a temperature that fluctuates is the aim of Muramatsu (1994). Where the
// flux and the difference are out of phase their ratio passes through infinity twice a cycle, so
// both are also fitted with a sine wave, and the ratio of those is given as a gain and a phase.
#include "models/dsmc/heat_transfer.h"

#include <complex.h>

// Sums over the records. With c and s the cosine and sine of the phase, those of a series y are y,
// y c and y s.
enum {
    FIT_ONE,
    FIT_COSINE = 3,
    FIT_SINE = 6,
    FIT_FLUX = 9,
    FIT_DIFFERENCE = 12,
    FIT_DURATION = 15,
    FIT_SUMS
};

static double common_period(const DsmcConditions *conditions) {
    double period = 0;
    for (size_t k = 0; k < conditions->surface_count; k++) {
        const DsmcCondition *c = &conditions->surfaces[k];
        const DsmcSignal signals[] = {c->velocity[0], c->velocity[1], c->velocity[2],
                                      c->temperature, c->amount,      c->emission.amount};
        for (size_t s = 0; s < COUNT_OF(signals); s++) {
            if (signals[s].amplitude == 0)
                continue;
            if (period > 0 && fabs(signals[s].period - period) > 1e-9 * period)
                return 0;
            period = signals[s].period;
        }
    }
    return period;
}

static Status read_wall(Arena *arena, const DsmcCondition *surface, DsmcHeatWall *wall) {
    const DsmcHeatTransferSettings *given = &surface->wall->heat_transfer;
    const bool is_solid = wall->surface >= DSMC_SIDE_COUNT;
    if (!wall->name)
        return BAD_CASE(given->node, NULL, "a solid needs a name to have results");
    if (is_solid && (!given->reference.node || surface->temperature.place_count > 1))
        return BAD_CASE(given->node, NULL,
                        "a solid's coefficient needs a reference temperature, and a wall whose "
                        "temperature is the same all over");
    return given->reference.node
               ? dsmc_signal_read(arena, &given->reference, "K", 0, 1e6, &wall->reference)
               : OK;
}

Status dsmc_heat_transfer_read(Arena *arena, const DsmcSettings *settings,
                               const DsmcConditions *conditions, const DsmcSolids *solids,
                               DsmcHeatTransfer *heat) {
    *heat = (DsmcHeatTransfer){conditions, .period = common_period(conditions)};
    for (size_t k = 0; k < conditions->surface_count; k++) {
        const DsmcCondition *surface = &conditions->surfaces[k];
        if (!surface->wall || !surface->wall->heat_transfer.node)
            continue;
        DsmcHeatWall wall = {(int)k, dsmc_surface_name(settings, k),
                             .first_site =
                                 (size_t)(k < DSMC_SIDE_COUNT
                                              ? solids->first_element[k]
                                              : solids->items[k - DSMC_SIDE_COUNT].elements.first)};
        TRY(read_wall(arena, surface, &wall));
        TRY_APPEND(arena, heat->walls.items, heat->walls.count, wall);
    }
    if (heat->walls.count > 0 && heat->period > 0 &&
        !(settings->output.every <= heat->period / 3)) {
        node_warning(settings->node, "output",
                     "the gain and phase of heat transfer need output.every to be at most a third "
                     "of the period, %g s",
                     heat->period);
        heat->period = 0;
    }
    return OK;
}

static VariableInfo describe(Arena *arena, const DsmcHeatWall *wall, const char *suffix,
                             const char *units, const char *long_name) {
    VariableInfo info = {arena_format(arena, "%s_%s", wall->name, suffix), units,
                         .long_name = arena_format(arena, "%s %s", long_name, wall->name)};
    for (int k = 0; k < wall->flux->value->rank; k++)
        info.axes[k] = wall->flux->value->info.axes[k];
    return info;
}

Status dsmc_heat_transfer_declare(DsmcHeatTransfer *heat, const DsmcSurfaces *surfaces,
                                  Results *results) {
    Arena *arena = results->arena;
    for (size_t k = 0; k < heat->walls.count; k++) {
        DsmcHeatWall *wall = &heat->walls.items[k];
        wall->flux = &surfaces->sites[wall->first_site].results[DSMC_TALLY_ENERGY];
        TRY(results_variable(results,
                             describe(arena, wall, "temperature_difference", "K",
                                      "temperature of the gas less that of"),
                             &wall->difference));
        TRY(dsmc_declare_mean_and_error(results,
                                        describe(arena, wall, "heat_transfer_coefficient",
                                                 "W m-2 K-1", "heat transfer coefficient of"),
                                        &wall->coefficient));
        if (heat->period == 0)
            continue;
        TRY(results_variable(
            results,
            describe(arena, wall, "heat_transfer_gain", "W m-2 K-1",
                     "amplitude of the heat flux over that of the temperature difference at"),
            &wall->gain));
        TRY(results_variable(results,
                             describe(arena, wall, "heat_transfer_phase", "degree",
                                      "lead of the heat flux over the temperature difference at"),
                             &wall->phase));
        TRY_ALLOCATE(arena, wall->fits, wall->gain->count * FIT_SUMS);
    }
    return OK;
}

// A duct runs along the wall's second axis only if that alone lets gas through.
static int duct_axis(const DsmcConditions *conditions, int side) {
    bool passes[2] = {false, false};
    const int axes[] = {side_along(side), side_across(side)};
    for (int k = 0; k < 4; k++) {
        DsmcSideKind kind = conditions->sides[2 * axes[k / 2] + k % 2];
        passes[k / 2] |= axes[k / 2] < conditions->grid->dimensions && side_is_open(kind);
    }
    return axes[passes[1] && !passes[0]];
}

typedef struct {
    double value, error;
} Temperature;

// The mean over the section through a cell, weighted by the flow of molecules.
static Temperature bulk_temperature(const DsmcGasAverages *fields, int axis, size_t cell) {
    const DsmcGrid *grid = fields->conditions->grid;
    const DsmcMeanAndError *results = fields->results;
    size_t stride = 1;
    for (int a = 0; a < axis; a++)
        stride *= (size_t)grid->cells.axis[a].cells;
    const size_t offset = cell / stride % (size_t)grid->cells.axis[axis].cells * stride;
    double flow = 0, heat = 0, variance = 0;
    for (size_t face = 0; face < dsmc_face_count(grid, 2 * axis); face++) {
        const size_t k = dsmc_face_cell(grid, 2 * axis, face) + offset;
        const double temperature = results[DSMC_FIELD_TEMPERATURE].value->values[k];
        const double weight = results[DSMC_FIELD_DENSITY].value->values[k] * fields->volumes[k] *
                              fabs(results[DSMC_FIELD_VELOCITY + axis].value->values[k]);
        if (isnan(weight * temperature))
            continue;
        flow += weight, heat += weight * temperature;
        variance += pow(weight * fmax(results[DSMC_FIELD_TEMPERATURE].error->values[k], 0), 2);
    }
    return (Temperature){heat / flow, sqrt(variance) / flow};
}

static Temperature difference_at(const DsmcHeatWall *wall, const DsmcGasAverages *fields,
                                 size_t element, double from, double to) {
    const DsmcConditions *conditions = fields->conditions;
    const DsmcSignal *own = &conditions->surfaces[wall->surface].temperature;
    Temperature gas = {dsmc_signal_mean(&wall->reference, 0, from, to), 0};
    double low[3] = {0}, width[3] = {0};
    if (wall->surface < DSMC_SIDE_COUNT) {
        const size_t cell = dsmc_face_cell(conditions->grid, wall->surface, element);
        dsmc_cell_box(conditions->grid, cell, low, width);
        if (!wall->reference.values)
            gas = bulk_temperature(fields, duct_axis(conditions, wall->surface), cell);
    }
    gas.value -= dsmc_signal_mean(own, low[own->axis] + width[own->axis] / 2, from, to);
    return gas;
}

// A difference that is lost in its noise gives no coefficient.
void dsmc_heat_transfer_evaluate(DsmcHeatTransfer *heat, const DsmcGasAverages *fields, double from,
                                 double to) {
    for (size_t w = 0; w < heat->walls.count; w++) {
        const DsmcHeatWall *wall = &heat->walls.items[w];
        for (size_t k = 0; k < wall->difference->count; k++) {
            const Temperature difference = difference_at(wall, fields, k, from, to);
            const double coefficient = fabs(difference.value) > 2 * difference.error + 1e-9
                                           ? wall->flux->value->values[k] / difference.value
                                           : NAN;
            wall->difference->values[k] = difference.value;
            wall->coefficient.value->values[k] = coefficient;
            wall->coefficient.error->values[k] =
                hypot(wall->flux->error->values[k], coefficient * difference.error) /
                fabs(difference.value);
        }
    }
}

// By least squares about the means, times a factor that is the same for every series.
static double complex fitted_wave(const double *sums, int series) {
    const double *one = sums + FIT_ONE, *y = sums + series;
    const double c = one[1] / one[0], s = one[2] / one[0];
    const double cc = sums[FIT_COSINE + 1] - c * one[1], cs = sums[FIT_COSINE + 2] - c * one[2],
                 ss = sums[FIT_SINE + 2] - s * one[2];
    const double yc = y[1] - c * y[0], ys = y[2] - s * y[0];
    return yc * ss - ys * cs + I * (yc * cs - ys * cc); // glibc gives Clang no CMPLX
}

void dsmc_heat_transfer_fit(DsmcHeatTransfer *heat, double from, double to) {
    const double angle = M_PI * (from + to) / heat->period, basis[] = {1, cos(angle), sin(angle)};
    for (size_t w = 0; heat->period > 0 && w < heat->walls.count; w++) {
        const DsmcHeatWall *wall = &heat->walls.items[w];
        for (size_t k = 0; k < wall->gain->count; k++) {
            double *sums = wall->fits + k * FIT_SUMS;
            const double series[] = {basis[0], basis[1], basis[2], wall->flux->value->values[k],
                                     wall->difference->values[k]};
            if (isnan(series[3] + series[4]))
                continue;
            for (int n = 0; n < FIT_DURATION; n++)
                sums[n] += series[n / 3] * basis[n % 3];
            sums[FIT_DURATION] += to - from;
            double complex ratio = fitted_wave(sums, FIT_FLUX) / fitted_wave(sums, FIT_DIFFERENCE);
            bool is_known = sums[FIT_DURATION] > 0.99 * heat->period && isfinite(cabs(ratio));
            wall->gain->values[k] = is_known ? cabs(ratio) : NAN;
            wall->phase->values[k] = is_known ? carg(ratio) * 180 / M_PI : NAN;
        }
    }
}

void dsmc_heat_transfer_checkpoint(DsmcHeatTransfer *heat, Checkpoint *checkpoint) {
    for (size_t w = 0; heat->period > 0 && w < heat->walls.count; w++) {
        const DsmcHeatWall *wall = &heat->walls.items[w];
        CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("heat_transfer/%d", wall->surface).text,
                           wall->fits, wall->gain->count * FIT_SUMS);
    }
}
