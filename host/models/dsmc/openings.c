#include "models/dsmc/openings.h"

#define TOLERANCE 0.03       // of the pressure, beyond the noise
#define MOST_SLOWING 0.05    // of a supersonic stream in its first cells, likewise
#define DISTURBED_SHARE 0.05 // of those cells

static double given_pressure(const DsmcCondition *gas, double from, double to) {
    double amount = dsmc_signal_mean(&gas->amount, 0, from, to);
    return gas->by_pressure
               ? amount
               : amount * DSMC_BOLTZMANN * dsmc_signal_mean(&gas->temperature, 0, from, to);
}

// A reservoir's mean state between two times.
typedef struct {
    double speed, inward, sound;
    bool collides; // before it has crossed the domain
} Supply;

static Supply supply_at(const DsmcConditions *conditions, int side, double from, double to) {
    const DsmcGas *kind = conditions->gas;
    const DsmcCondition *gas = &conditions->surfaces[side];
    const double temperature = dsmc_signal_mean(&gas->temperature, 0, from, to);
    const double density = given_pressure(gas, from, to) / (DSMC_BOLTZMANN * temperature);
    Supply supply = {
        .inward = (side % 2 ? -1 : 1) * dsmc_signal_mean(&gas->velocity[side / 2], 0, from, to),
        .sound = sqrt(dsmc_gas_heat_ratio(kind, gas->fractions) * DSMC_BOLTZMANN * temperature /
                      dsmc_gas_mean_mass(kind, gas->fractions)),
        .collides = dsmc_gas_free_flight(kind, gas->fractions, density, temperature).length <
                    conditions->grid->extent[side / 2]};
    for (int a = 0; a < 3; a++)
        supply.speed = hypot(supply.speed, dsmc_signal_mean(&gas->velocity[a], 0, from, to));
    return supply;
}

// A reservoir is exact for a supersonic stream, and for a gas too thin to feel what it feeds. It is
// taken for a pressure if it is at rest, or if it faces a side with another pressure.
static bool stands_for_pressure(const DsmcConditions *conditions, int side, double from,
                                double to) {
    const Supply supply = supply_at(conditions, side, from, to);
    const double pressure = given_pressure(&conditions->surfaces[side], from, to);
    const DsmcSideKind opposite = conditions->sides[side ^ 1];
    const bool drives = (opposite == DSMC_SIDE_RESERVOIR || opposite == DSMC_SIDE_PRESSURE) &&
                        fabs(given_pressure(&conditions->surfaces[side ^ 1], from, to) - pressure) >
                            TOLERANCE * pressure;
    return supply.collides && supply.speed < supply.sound && (supply.speed == 0 || drives);
}

// Between walls it is the inlet of a duct, which has no room upstream.
static bool stands_for_free_stream(const DsmcConditions *conditions, int side, double from,
                                   double to) {
    for (int other = 0; other < DSMC_SIDE_COUNT; other++)
        if (other / 2 != side / 2 && conditions->sides[other] == DSMC_SIDE_WALL)
            return false;
    const Supply supply = supply_at(conditions, side, from, to);
    return conditions->gas->collides && supply.collides && supply.inward > supply.sound;
}

// The molecules that a shock sends out through the side would have been swept back by the stream.
// They slow the gas there, and its speed has far less noise than its density.
static void judge_free_stream(const DsmcGasAverages *fields, int side) {
    const DsmcGrid *grid = fields->conditions->grid;
    const DsmcMeanAndError *velocity = &fields->results[DSMC_FIELD_VELOCITY + side / 2];
    const DsmcSignal *stream = &fields->conditions->surfaces[side].velocity[side / 2];
    const double given = side % 2 ? -stream->highest : stream->lowest;
    double disturbed = 0, slowest = given;
    for (size_t face = 0; face < dsmc_face_count(grid, side); face++) {
        const size_t cell = dsmc_face_cell(grid, side, face);
        const double found = (side % 2 ? -1 : 1) * velocity->value->values[cell];
        if (found < (1 - MOST_SLOWING) * given - 4 * velocity->error->values[cell])
            disturbed++, slowest = fmin(slowest, found);
    }
    if (disturbed > DISTURBED_SHARE * (double)dsmc_face_count(grid, side))
        warning("the gas at %s is as slow as %.4g m/s, not the %.4g m/s given: the shock or the "
                "reflected molecules reach this side, which makes the loads wrong. Move it further "
                "upstream.",
                dsmc_side_names[side], slowest, given);
}

static void judge_side(const DsmcGasAverages *fields, int side, double from, double to) {
    const DsmcConditions *conditions = fields->conditions;
    const DsmcMeanAndError *pressure = &fields->results[DSMC_FIELD_PRESSURE];
    double volume = 0, sum = 0, variance = 0;
    for (size_t face = 0; face < dsmc_face_count(conditions->grid, side); face++) {
        const size_t cell = dsmc_face_cell(conditions->grid, side, face);
        const double own = fields->volumes[cell];
        if (isnan(pressure->value->values[cell] + pressure->error->values[cell]))
            continue;
        volume += own, sum += own * pressure->value->values[cell];
        variance += pow(own * pressure->error->values[cell], 2);
    }
    const double found = sum / volume,
                 given = given_pressure(&conditions->surfaces[side], from, to);
    if (!(fabs(found - given) > TOLERANCE * given + 4 * sqrt(variance) / volume))
        return;
    warning("the pressure at %s is %.4g Pa, not the %.4g Pa given: %s", dsmc_side_names[side],
            found, given,
            conditions->sides[side] == DSMC_SIDE_PRESSURE
                ? "the flow there is choked, or has not settled"
                : "a reservoir fixes only what enters. A \"pressure\" side holds the pressure.");
}

void dsmc_judge_openings(const DsmcGasAverages *fields, double from, double to) {
    const DsmcConditions *conditions = fields->conditions;
    for (int side = 0; side < DSMC_SIDE_COUNT; side++) {
        const bool is_reservoir = conditions->sides[side] == DSMC_SIDE_RESERVOIR;
        if (conditions->sides[side] == DSMC_SIDE_PRESSURE ||
            (is_reservoir && stands_for_pressure(conditions, side, from, to)))
            judge_side(fields, side, from, to);
        else if (is_reservoir && stands_for_free_stream(conditions, side, from, to))
            judge_free_stream(fields, side);
    }
}
