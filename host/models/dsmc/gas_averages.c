// The quantities are moments of the molecules' velocities (Muramatsu 1994, equations 2.20 to 2.22),
// weighted by mass in a mixture. The pressure is n k T with the translational temperature.
#include "models/dsmc/gas_averages.h"

#include <string.h>

#include "models/dsmc/resolution.h"

// Sums over molecules, of one species or of all.
typedef struct {
    double number, mass, momentum[3], twice_energy;
    double rotators, rotation;
} Totals;

static size_t moments_each(const DsmcConditions *conditions) {
    return conditions->gas->rotates ? DSMC_MOMENT_COUNT : DSMC_MOMENT_ROTATION;
}

static Totals add_up(const DsmcConditions *conditions, const double *all_sums, int first, int end) {
    Totals totals = {0};
    for (int s = first; s < end; s++) {
        const double *sums = all_sums + (size_t)s * moments_each(conditions);
        double mass = dsmc_scaled_species(conditions, s).mass;
        totals.number += sums[DSMC_MOMENT_NUMBER];
        totals.mass += mass * sums[DSMC_MOMENT_NUMBER];
        for (int a = 0; a < 3; a++)
            totals.momentum[a] += mass * sums[DSMC_MOMENT_VELOCITY + a];
        totals.twice_energy += mass * sums[DSMC_MOMENT_SPEED_SQUARED];
        if (conditions->gas->species[s].relaxation > 0)
            totals.rotators += sums[DSMC_MOMENT_NUMBER],
                totals.rotation += sums[DSMC_MOMENT_ROTATION];
    }
    return totals;
}

// The mean velocity takes three degrees of freedom, so N molecules leave 3 (N - 1).
static DsmcEstimate temperature_of(const DsmcConditions *conditions, const Totals *totals) {
    if (totals->number < 2)
        return (DsmcEstimate){0};
    const double *p = totals->momentum;
    double thermal =
        totals->twice_energy - (p[0] * p[0] + p[1] * p[1] + p[2] * p[2]) / totals->mass;
    return (DsmcEstimate){fmax(thermal, 0) / (3 * (totals->number - 1)), totals->number - 1,
                          conditions->scales.temperature};
}

static double site_weight(const DsmcGasAverages *gas, size_t site) {
    return dsmc_cell_weight(gas->conditions->grid, gas->cells ? gas->cells[site] : site);
}

// The quantities come in the order of dsmc_gas_averages_declare.
static void estimate_cell(const void *context, size_t site, const double *sums, double samples,
                          DsmcEstimate *quantities) {
    const DsmcGasAverages *gas = context;
    const DsmcConditions *conditions = gas->conditions;
    Totals all = add_up(conditions, sums, 0, conditions->gas->count);
    double density =
        conditions->scales.weight * site_weight(gas, site) / gas->volumes[site]; // NaN in a solid
    DsmcEstimate temperature = temperature_of(conditions, &all);
    *quantities++ = (DsmcEstimate){all.number / samples, samples, density};
    *quantities++ = temperature;
    *quantities++ =
        (DsmcEstimate){all.number / samples * temperature.value, all.number == 1 ? 0 : samples,
                       density * DSMC_BOLTZMANN * conditions->scales.temperature};
    for (int a = 0; a < (conditions->moves_in_z ? 3 : 2); a++)
        *quantities++ =
            (DsmcEstimate){all.momentum[a] / all.mass, all.mass, conditions->scales.speed};
    if (conditions->gas->rotates)
        *quantities++ = (DsmcEstimate){all.rotation / all.rotators, all.rotators,
                                       conditions->scales.temperature};
    for (int s = 0; conditions->gas->count > 1 && s < conditions->gas->count; s++) {
        Totals species = add_up(conditions, sums, s, s + 1);
        *quantities++ = (DsmcEstimate){species.number / samples, samples, density};
        *quantities++ = temperature_of(conditions, &species);
    }
}

// The results that follow from the others, or from the sums without an error.
static void derive(const DsmcGasAverages *gas, size_t site, const double *sums,
                   const double *values, const double *errors) {
    const DsmcConditions *conditions = gas->conditions;
    const DsmcGas *kind = conditions->gas;
    const int components = conditions->moves_in_z ? 3 : 2;
    const double temperature = values[DSMC_FIELD_TEMPERATURE];
    double fractions[DSMC_MAX_SPECIES], number = 0, squares = 0;
    for (int s = 0; s < kind->count; s++) {
        const double *own = sums + (size_t)s * moments_each(conditions);
        number += fractions[s] = own[DSMC_MOMENT_NUMBER];
        for (int a = 0; kind->count > 1 && a < components; a++)
            gas->species_velocity[s][a]->values[site] =
                own[DSMC_MOMENT_VELOCITY + a] / fractions[s] * conditions->scales.speed;
    }
    for (int s = 0; s < kind->count; s++)
        fractions[s] /= number;
    for (int a = 0; a < components; a++)
        squares += values[DSMC_FIELD_VELOCITY + a] * values[DSMC_FIELD_VELOCITY + a];
    double sound_squared = dsmc_gas_heat_ratio(kind, fractions) * DSMC_BOLTZMANN * temperature /
                           dsmc_gas_mean_mass(kind, fractions);
    gas->speed->values[site] = sqrt(squares);
    // One molecule that is counted in many steps has no temperature, and so any Mach number.
    const bool is_sparse = errors[DSMC_FIELD_DENSITY] > 0.4 * values[DSMC_FIELD_DENSITY];
    gas->mach_number->values[site] =
        temperature > 0 && !is_sparse ? sqrt(squares / sound_squared) : NAN;
    if (gas->cell_over_path)
        gas->cell_over_path->values[site] =
            temperature > 0
                ? dsmc_cell_size(conditions, site) /
                      dsmc_gas_free_flight(kind, fractions, values[DSMC_FIELD_DENSITY], temperature)
                          .length
                : NAN;
}

static void receive_cell(void *context, size_t site, const double *sums, const double *values,
                         const double *errors) {
    DsmcGasAverages *gas = context;
    const double weight = site_weight(gas, site);
    if (site == 0)
        gas->particles = 0, memset(gas->totals, 0, sizeof gas->totals);
    for (size_t k = 0; k < gas->averages.sum_count; k++)
        gas->totals[k] += weight * sums[k];
    for (size_t k = 0; k < gas->averages.sum_count; k += moments_each(gas->conditions))
        gas->particles += sums[k + DSMC_MOMENT_NUMBER];
    if (isnan(gas->volumes[site]))
        return;
    dsmc_put_results(gas->results, gas->averages.quantity_count, site, values, errors);
    derive(gas, site, sums, values, errors);
}

void dsmc_gas_averages_plan(DsmcGasAverages *gas, const DsmcConditions *conditions, size_t sites) {
    size_t species = (size_t)conditions->gas->count;
    gas->conditions = conditions;
    gas->averages = (DsmcAverages){sites,
                                   conditions->grid->ensembles,
                                   species * moments_each(conditions),
                                   5u + conditions->moves_in_z + conditions->gas->rotates +
                                       (species > 1 ? 2 * species : 0),
                                   conditions->grid->members,
                                   estimate_cell,
                                   receive_cell,
                                   .context = gas};
}

typedef struct {
    Results *results;
    const char *prefix;
    VariableInfo layout;
    DsmcMeanAndError *next;
} Declaration;

static VariableInfo describe(const Declaration *to, const char *name, const char *units,
                             const char *long_name) {
    VariableInfo info = to->layout;
    info.name = name ? arena_format(to->results->arena, "%s%s", to->prefix, name) : NULL;
    info.units = units, info.long_name = long_name;
    return info;
}

static Status declare(Declaration *to, const char *name, const char *units, const char *long_name) {
    TRY_MEMORY(name);
    return dsmc_declare_mean_and_error(to->results, describe(to, name, units, long_name),
                                       to->next++);
}

static Status declare_derived(DsmcGasAverages *gas, const Declaration *to) {
    const DsmcConditions *conditions = gas->conditions;
    Results *results = to->results;
    TRY(results_variable(results, describe(to, "speed", "m s-1", "speed of the mean flow"),
                         &gas->speed));
    TRY(results_variable(results, describe(to, "mach_number", "1", "Mach number"),
                         &gas->mach_number));
    for (int s = 0; conditions->gas->count > 1 && s < conditions->gas->count; s++)
        for (int a = 0; a < (conditions->moves_in_z ? 3 : 2); a++) {
            const char *name = conditions->gas->species[s].name;
            TRY(results_variable(results,
                                 describe(to, arena_format(results->arena, "%s_%c", name, "uvw"[a]),
                                          "m s-1",
                                          arena_format(results->arena, "velocity of %s along %s",
                                                       name, dsmc_axis_names[a])),
                                 &gas->species_velocity[s][a]));
        }
    return OK;
}

Status dsmc_gas_averages_declare(DsmcGasAverages *gas, Results *results, const char *prefix,
                                 VariableInfo layout) {
    const DsmcConditions *conditions = gas->conditions;
    Declaration to = {results, prefix, layout, gas->results};
    Arena *arena = results->arena;
    TRY(declare(&to, "number_density", "m-3", "number density"));
    TRY(declare(&to, "temperature", "K", "translational temperature"));
    TRY(declare(&to, "pressure", "Pa", "pressure"));
    TRY(declare(&to, "u", "m s-1", "velocity along x"));
    TRY(declare(&to, "v", "m s-1", "velocity along y"));
    if (conditions->moves_in_z)
        TRY(declare(&to, "w", "m s-1",
                    conditions->grid->cells.axisymmetric ? "velocity around the axis"
                                                         : "velocity along z"));
    if (conditions->gas->rotates)
        TRY(declare(&to, "rotational_temperature", "K", "rotational temperature"));
    for (int s = 0; conditions->gas->count > 1 && s < conditions->gas->count; s++) {
        const char *name = conditions->gas->species[s].name;
        TRY(declare(&to, arena_format(arena, "%s_number_density", name), "m-3",
                    arena_format(arena, "number density of %s", name)));
        TRY(declare(&to, arena_format(arena, "%s_temperature", name), "K",
                    arena_format(arena, "translational temperature of %s", name)));
    }
    return declare_derived(gas, &to);
}

double dsmc_gas_energy(const DsmcGasAverages *gas) {
    Totals all = add_up(gas->conditions, gas->totals, 0, gas->conditions->gas->count);
    return all.twice_energy / 2 + all.rotation;
}
