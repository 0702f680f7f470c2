// The fields of a record, from the sums of each cell.
#include "models/dsmc/state.h"

// Sums over molecules, of one species or of all.
typedef struct {
    double number, mass, momentum[3], twice_energy;
    double rotators, rotation;
} Totals;

static size_t moments_each(const Dsmc *dsmc) {
    return dsmc->gas.rotates ? DSMC_MOMENT_COUNT : DSMC_MOMENT_ROTATION;
}

static Totals add_up(const Dsmc *dsmc, const double *all_sums, int first, int end) {
    Totals totals = {0};
    for (int s = first; s < end; s++) {
        const double *sums = all_sums + (size_t)s * moments_each(dsmc);
        double mass = dsmc->world.species[s].mass;
        totals.number += sums[DSMC_MOMENT_NUMBER];
        totals.mass += mass * sums[DSMC_MOMENT_NUMBER];
        for (int a = 0; a < 3; a++)
            totals.momentum[a] += mass * sums[DSMC_MOMENT_VELOCITY + a];
        totals.twice_energy += mass * sums[DSMC_MOMENT_SPEED_SQUARED];
        if (dsmc->gas.species[s].relaxation > 0)
            totals.rotators += sums[DSMC_MOMENT_NUMBER],
                totals.rotation += sums[DSMC_MOMENT_ROTATION];
    }
    return totals;
}

// The mean velocity takes three degrees of freedom, so N molecules leave 3 (N - 1).
static DsmcEstimate temperature_of(const Dsmc *dsmc, const Totals *totals) {
    if (totals->number < 2)
        return (DsmcEstimate){0};
    const double *p = totals->momentum;
    double thermal =
        totals->twice_energy - (p[0] * p[0] + p[1] * p[1] + p[2] * p[2]) / totals->mass;
    return (DsmcEstimate){fmax(thermal, 0) / (3 * (totals->number - 1)), totals->number - 1,
                          dsmc->scales.temperature};
}

static size_t cell_of(const DsmcGasAverages *gas, size_t site) {
    return gas->cells ? gas->cells[site] : site;
}

// The quantities come in the order of dsmc_declare_quantities.
static void estimate_cell(const void *context, size_t site, const double *sums, double samples,
                          DsmcEstimate *quantities) {
    const Dsmc *dsmc = ((const DsmcGasAverages *)context)->dsmc;
    const size_t cell = cell_of(context, site);
    Totals all = add_up(dsmc, sums, 0, dsmc->gas.count);
    double density = dsmc->scales.weight / dsmc->cell_volume->values[cell]; // NaN in a solid
    DsmcEstimate temperature = temperature_of(dsmc, &all);
    *quantities++ = (DsmcEstimate){all.number / samples, samples, density};
    *quantities++ = temperature;
    *quantities++ =
        (DsmcEstimate){all.number / samples * temperature.value, all.number == 1 ? 0 : samples,
                       density * DSMC_BOLTZMANN * dsmc->scales.temperature};
    for (int a = 0; a < (dsmc->moves_in_z ? 3 : 2); a++)
        *quantities++ = (DsmcEstimate){all.momentum[a] / all.mass, all.mass, dsmc->scales.speed};
    if (dsmc->gas.rotates)
        *quantities++ =
            (DsmcEstimate){all.rotation / all.rotators, all.rotators, dsmc->scales.temperature};
    for (int s = 0; dsmc->gas.count > 1 && s < dsmc->gas.count; s++) {
        Totals species = add_up(dsmc, sums, s, s + 1);
        *quantities++ = (DsmcEstimate){species.number / samples, samples, density};
        *quantities++ = temperature_of(dsmc, &species);
    }
}

static void receive_cell(void *context, size_t site, const double *values, const double *errors) {
    const DsmcGasAverages *gas = context;
    bool solid = isnan(gas->dsmc->cell_volume->values[cell_of(gas, site)]);
    for (size_t q = 0; !solid && q < gas->averages.quantity_count; q++) {
        gas->results[q].value->values[site] = values[q];
        gas->results[q].error->values[site] = errors[q];
    }
}

void dsmc_plan_gas_averages(const Dsmc *dsmc, size_t sites, DsmcGasAverages *gas) {
    size_t species = (size_t)dsmc->gas.count;
    gas->dsmc = dsmc;
    gas->averages =
        (DsmcAverages){sites,
                       (size_t)dsmc->settings.ensembles,
                       species * moments_each(dsmc),
                       5u + dsmc->moves_in_z + dsmc->gas.rotates + (species > 1 ? 2 * species : 0),
                       dsmc->members,
                       estimate_cell,
                       receive_cell,
                       .context = gas};
}

static Status declare_axis(Dsmc *dsmc, Results *results, int a, Axis *ends) {
    const char *name = dsmc_axis_names[a];
    const double *edges = dsmc->edges[a];
    size_t cells = (size_t)dsmc->world.grid.axis[a].cells;
    Variable *bounds = NULL;
    TRY(results_axis(
        results,
        (AxisInfo){name, "m", name, .role = (const char *[]){"X", "Y", "Z"}[a], .length = cells},
        &dsmc->axes[a]));
    TRY(results_variable(results,
                         (VariableInfo){arena_format(results->arena, "%s_faces", name),
                                        "m",
                                        "the two faces of each cell",
                                        {dsmc->axes[a], ends},
                                        .precise = true},
                         &bounds));
    for (size_t k = 0; k < cells; k++) {
        dsmc->axes[a]->values[k] = (edges[k] + edges[k + 1]) / 2;
        bounds->values[2 * k] = edges[k], bounds->values[2 * k + 1] = edges[k + 1];
    }
    return OK;
}

static Status declare_grid(Dsmc *dsmc, Results *results) {
    Axis *ends = NULL, **axes = dsmc->axes;
    TRY(results_time_axis(results, "time", "s", &dsmc->streams[DSMC_TIMELINE_FIELDS].axis));
    TRY(results_axis(results, (AxisInfo){"face", NULL, "low and high", .length = 2}, &ends));
    for (int a = 0; a < dsmc->dimensions; a++)
        TRY(declare_axis(dsmc, results, a, ends));
    TRY(results_variable(results,
                         (VariableInfo){"cell_volume",
                                        dsmc->dimensions == 3 ? "m3" : "m2",
                                        "volume of the cell outside solids",
                                        {axes[2], axes[1], axes[0]},
                                        .precise = true},
                         &dsmc->cell_volume));
    for (size_t cell = 0; cell < dsmc->cell_count; cell++)
        if (dsmc_open_volume(dsmc, cell) > 0)
            dsmc->cell_volume->values[cell] = dsmc_open_volume(dsmc, cell);
    return OK;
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

Status dsmc_declare_quantities(const Dsmc *dsmc, Results *results, const char *prefix,
                               VariableInfo layout, DsmcGasAverages *gas) {
    Declaration to = {results, prefix, layout, gas->results};
    Arena *arena = results->arena;
    TRY(declare(&to, "number_density", "m-3", "number density"));
    TRY(declare(&to, "temperature", "K", "translational temperature"));
    TRY(declare(&to, "pressure", "Pa", "pressure"));
    TRY(declare(&to, "u", "m s-1", "velocity along x"));
    TRY(declare(&to, "v", "m s-1", "velocity along y"));
    if (dsmc->moves_in_z)
        TRY(declare(&to, "w", "m s-1", "velocity along z"));
    if (dsmc->gas.rotates)
        TRY(declare(&to, "rotational_temperature", "K", "rotational temperature"));
    for (int s = 0; dsmc->gas.count > 1 && s < dsmc->gas.count; s++) {
        const char *name = dsmc->gas.species[s].name;
        TRY(declare(&to, arena_format(arena, "%s_number_density", name), "m-3",
                    arena_format(arena, "number density of %s", name)));
        TRY(declare(&to, arena_format(arena, "%s_temperature", name), "K",
                    arena_format(arena, "translational temperature of %s", name)));
    }
    return OK;
}

static Status declare_series(Dsmc *dsmc, Results *results, const char *name, const char *units,
                             const char *long_name, Variable **variable) {
    return results_variable(results,
                            (VariableInfo){name,
                                           units,
                                           long_name,
                                           {dsmc->streams[DSMC_TIMELINE_FIELDS].axis},
                                           .cell_methods = "time: mean",
                                           .precise = true},
                            variable);
}

Status dsmc_declare_fields(Dsmc *dsmc, Results *results) {
    TRY(declare_grid(dsmc, results));
    Axis **axes = dsmc->axes;
    TRY(dsmc_declare_quantities(dsmc, results, "",
                                (VariableInfo){.axes = {dsmc->streams[DSMC_TIMELINE_FIELDS].axis,
                                                        axes[2], axes[1], axes[0]}},
                                &dsmc->fields));
    TRY(declare_series(dsmc, results, "particle_count", "1",
                       "particles in one member of the ensemble", &dsmc->particle_count));
    TRY(declare_series(dsmc, results, "total_energy", dsmc->dimensions == 3 ? "J" : "J m-1",
                       "translational and rotational energy of the gas", &dsmc->total_energy));
    TRY(declare_series(dsmc, results, "collision_rate", "s-1",
                       "collisions of one molecule in a second", &dsmc->collision_rate));
    return results_attribute(results, (Attribute){.name = "plot_variable", .text = "temperature"});
}

void dsmc_total_fields(Dsmc *dsmc, double steps, int64_t collisions) {
    Totals all = add_up(dsmc, dsmc->fields.averages.totals, 0, dsmc->gas.count);
    double samples = fmax(steps, 1) * (double)dsmc->settings.ensembles;
    dsmc->collision_rate->values[0] =
        steps > 0 ? 2 * (double)collisions / (all.number * dsmc->time_step) : NAN;
    dsmc->particle_count->values[0] = all.number / samples;
    dsmc->total_energy->values[0] = (all.twice_energy / 2 + all.rotation) / samples *
                                    dsmc->scales.weight * DSMC_BOLTZMANN * dsmc->scales.temperature;
}
