// The quantities are moments of the molecules' velocities (Muramatsu 1994, equations 2.20 to 2.22),
// weighted by mass in a mixture. The pressure is n k T with the translational temperature.
#include "models/dsmc/gas_averages.h"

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

// The quantities come in the order of dsmc_gas_averages_declare.
static void estimate_cell(const void *context, size_t site, const double *sums, double samples,
                          DsmcEstimate *quantities) {
    const DsmcGasAverages *gas = context;
    const DsmcConditions *conditions = gas->conditions;
    Totals all = add_up(conditions, sums, 0, conditions->gas->count);
    double density = conditions->scales.weight / gas->volumes[site]; // NaN in a solid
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

static void receive_cell(void *context, size_t site, const double *values, const double *errors) {
    const DsmcGasAverages *gas = context;
    bool solid = isnan(gas->volumes[site]);
    for (size_t q = 0; !solid && q < gas->averages.quantity_count; q++) {
        gas->results[q].value->values[site] = values[q];
        gas->results[q].error->values[site] = errors[q];
    }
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

static Status declare(Declaration *to, const char *name, const char *units, const char *long_name) {
    VariableInfo info = to->layout;
    TRY_MEMORY(name);
    info.name = arena_format(to->results->arena, "%s%s", to->prefix, name);
    info.units = units, info.long_name = long_name;
    return dsmc_declare_mean_and_error(to->results, info, to->next++);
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
        TRY(declare(&to, "w", "m s-1", "velocity along z"));
    if (conditions->gas->rotates)
        TRY(declare(&to, "rotational_temperature", "K", "rotational temperature"));
    for (int s = 0; conditions->gas->count > 1 && s < conditions->gas->count; s++) {
        const char *name = conditions->gas->species[s].name;
        TRY(declare(&to, arena_format(arena, "%s_number_density", name), "m-3",
                    arena_format(arena, "number density of %s", name)));
        TRY(declare(&to, arena_format(arena, "%s_temperature", name), "K",
                    arena_format(arena, "translational temperature of %s", name)));
    }
    return OK;
}

DsmcGasTotals dsmc_gas_totals(const DsmcGasAverages *gas) {
    Totals all = add_up(gas->conditions, gas->averages.totals, 0, gas->conditions->gas->count);
    return (DsmcGasTotals){all.number, all.twice_energy / 2 + all.rotation};
}
