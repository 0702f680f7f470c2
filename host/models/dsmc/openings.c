#include "models/dsmc/openings.h"

#define TOLERANCE 0.03 // of the pressure, beyond the noise

static double given_pressure(const DsmcCondition *gas, double from, double to) {
    double amount = dsmc_signal_mean(&gas->amount, 0, from, to);
    return gas->by_pressure
               ? amount
               : amount * DSMC_BOLTZMANN * dsmc_signal_mean(&gas->temperature, 0, from, to);
}

// A reservoir is exact for a supersonic stream, and for a gas too thin to feel what it feeds. It is
// taken for a pressure if it is at rest, or if it faces a side with another pressure.
static bool stands_for_pressure(const DsmcConditions *conditions, int side, double from,
                                double to) {
    const DsmcGas *kind = conditions->gas;
    const DsmcCondition *gas = &conditions->surfaces[side];
    const double pressure = given_pressure(gas, from, to);
    const double temperature = dsmc_signal_mean(&gas->temperature, 0, from, to);
    double speed = 0;
    for (int a = 0; a < 3; a++)
        speed = hypot(speed, dsmc_signal_mean(&gas->velocity[a], 0, from, to));
    const double sound = sqrt(dsmc_gas_heat_ratio(kind, gas->fractions) * DSMC_BOLTZMANN *
                              temperature / dsmc_gas_mean_mass(kind, gas->fractions));
    const double path = dsmc_gas_free_flight(kind, gas->fractions,
                                             pressure / (DSMC_BOLTZMANN * temperature), temperature)
                            .length;
    const DsmcSideKind opposite = conditions->sides[side ^ 1];
    const bool drives = (opposite == DSMC_SIDE_RESERVOIR || opposite == DSMC_SIDE_PRESSURE) &&
                        fabs(given_pressure(&conditions->surfaces[side ^ 1], from, to) - pressure) >
                            TOLERANCE * pressure;
    return path < conditions->grid->extent[side / 2] && speed < sound && (speed == 0 || drives);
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
    for (int side = 0; side < DSMC_SIDE_COUNT; side++)
        if (conditions->sides[side] == DSMC_SIDE_PRESSURE ||
            (conditions->sides[side] == DSMC_SIDE_RESERVOIR &&
             stands_for_pressure(conditions, side, from, to)))
            judge_side(fields, side, from, to);
}
