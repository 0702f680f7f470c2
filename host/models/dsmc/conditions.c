#include "models/dsmc/conditions.h"

double dsmc_condition_density(const DsmcCondition *gas, double time) {
    double amount = dsmc_signal_value(&gas->amount, 0, time);
    return gas->by_pressure
               ? amount / (DSMC_BOLTZMANN * dsmc_signal_value(&gas->temperature, 0, time))
               : amount;
}

double dsmc_condition_highest_density(const DsmcCondition *gas) {
    return gas->amount.highest / (gas->by_pressure ? DSMC_BOLTZMANN * gas->temperature.lowest : 1);
}

DsmcExtremes dsmc_extremes(const DsmcConditions *conditions) {
    DsmcExtremes extremes = {0, 0, INFINITY};
    for (const DsmcCondition *c = conditions->surfaces; c < dsmc_conditions_end(conditions); c++) {
        const DsmcSignal signals[] = {c->velocity[0], c->velocity[1], c->velocity[2],
                                      c->temperature, c->amount,      c->emission.amount};
        double speed = 0;
        for (int a = 0; a < 3; a++)
            speed = hypot(speed, fmax(-c->velocity[a].lowest, c->velocity[a].highest));
        for (size_t s = 0; s < COUNT_OF(signals); s++)
            extremes.period = fmin(extremes.period, dsmc_signal_shortest_period(&signals[s]));
        extremes.speed = fmax(extremes.speed, speed + c->spin_speed);
        extremes.temperature =
            fmax(extremes.temperature, fmax(c->temperature.highest, c->rotational_temperature));
    }
    return extremes;
}

double dsmc_fastest_speed(const DsmcConditions *conditions) {
    DsmcExtremes extremes = dsmc_extremes(conditions);
    double lightest = INFINITY;
    for (int s = 0; s < conditions->gas->count; s++)
        lightest = fmin(lightest, conditions->gas->species[s].mass);
    return extremes.speed + sqrt(2 * DSMC_BOLTZMANN * extremes.temperature / lightest);
}

DsmcSpecies dsmc_scaled_species(const DsmcConditions *conditions, int species) {
    const DsmcGasSpecies *given = &conditions->gas->species[species];
    return (DsmcSpecies){(float)(given->mass / conditions->scales.mass), (float)given->relaxation};
}

Float3 dsmc_scaled_velocity(const DsmcScales *scales, const DsmcCondition *condition, double time) {
    float v[3];
    for (int a = 0; a < 3; a++)
        v[a] = (float)(dsmc_signal_value(&condition->velocity[a], 0, time) / scales->speed);
    return vec3(v[0], v[1], v[2]);
}

DsmcMaxwellian dsmc_maxwellian(const DsmcConditions *conditions, const DsmcCondition *gas,
                               double time, const double *shares) {
    DsmcMaxwellian made = {.velocity = dsmc_scaled_velocity(&conditions->scales, gas, time),
                           .temperature = (float)(dsmc_signal_value(&gas->temperature, 0, time) /
                                                  conditions->scales.temperature)};
    double running[DSMC_MAX_SPECIES], total = 0;
    for (int s = 0; s < conditions->gas->count; s++)
        running[s] = total += shares[s];
    for (int s = 0; s < conditions->gas->count; s++)
        made.share_up_to[s] = (float)(running[s] / total);
    return made;
}
