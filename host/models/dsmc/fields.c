#include "models/dsmc/fields.h"

static Status declare_axis(DsmcFields *fields, Results *results, int a, Axis *ends) {
    const DsmcGrid *grid = fields->gas.conditions->grid;
    const char *name = dsmc_axis_names[a];
    const double *edges = grid->edges[a];
    size_t cells = (size_t)grid->cells.axis[a].cells;
    Variable *bounds = NULL;
    TRY(results_axis(
        results,
        (AxisInfo){name, "m", name, .role = (const char *[]){"X", "Y", "Z"}[a], .length = cells},
        &fields->axes[a]));
    TRY(results_variable(results,
                         (VariableInfo){arena_format(results->arena, "%s_faces", name),
                                        "m",
                                        "the two faces of each cell",
                                        {fields->axes[a], ends},
                                        .precise = true},
                         &bounds));
    for (size_t k = 0; k < cells; k++) {
        fields->axes[a]->values[k] = (edges[k] + edges[k + 1]) / 2;
        bounds->values[2 * k] = edges[k], bounds->values[2 * k + 1] = edges[k + 1];
    }
    return OK;
}

static Status declare_grid(DsmcFields *fields, Results *results) {
    const DsmcGrid *grid = fields->gas.conditions->grid;
    Axis *ends = NULL, **axes = fields->axes;
    Variable *volume = NULL;
    TRY(results_time_axis(results, "time", "s", &fields->time));
    TRY(results_axis(results, (AxisInfo){"face", NULL, "low and high", .length = 2}, &ends));
    for (int a = 0; a < grid->dimensions; a++)
        TRY(declare_axis(fields, results, a, ends));
    TRY(results_variable(results,
                         (VariableInfo){"cell_volume",
                                        dsmc_is_planar(grid) ? "m2" : "m3",
                                        "volume of the cell outside solids",
                                        {axes[2], axes[1], axes[0]},
                                        .precise = true},
                         &volume));
    for (size_t cell = 0; cell < grid->cell_count; cell++)
        if (dsmc_open_volume(grid, cell) > 0)
            volume->values[cell] = dsmc_open_volume(grid, cell);
    fields->gas.volumes = volume->values;
    return OK;
}

static Status declare_series(DsmcFields *fields, Results *results, const char *name,
                             const char *units, const char *long_name, Variable **variable) {
    return results_variable(
        results,
        (VariableInfo){
            name, units, long_name, {fields->time}, .cell_methods = "time: mean", .precise = true},
        variable);
}

Status dsmc_fields_declare(DsmcFields *fields, Results *results) {
    const DsmcGrid *grid = fields->gas.conditions->grid;
    TRY(declare_grid(fields, results));
    Axis **axes = fields->axes;
    TRY(dsmc_gas_averages_declare(
        &fields->gas, results, "",
        (VariableInfo){.axes = {fields->time, axes[2], axes[1], axes[0]}}));
    if (fields->gas.conditions->gas->collides)
        TRY(results_variable(results,
                             (VariableInfo){"cell_over_mean_free_path", "1",
                                            "greatest width of the cell over the mean free path",
                                            .axes = {fields->time, axes[2], axes[1], axes[0]}},
                             &fields->gas.cell_over_path));
    TRY(declare_series(fields, results, "particle_count", "1",
                       "particles in one member of the ensemble", &fields->particle_count));
    TRY(declare_series(fields, results, "total_energy", dsmc_is_planar(grid) ? "J m-1" : "J",
                       "translational and rotational energy of the gas", &fields->total_energy));
    TRY(declare_series(fields, results, "collision_rate", "s-1",
                       "collisions of one molecule in a second", &fields->collision_rate));
    static const char *const styles[][2] = {{"speed", "wind"},
                                            {"mach_number", "wind"},
                                            {"number_density", "wide"},
                                            {"pressure", "wide"}};
    for (size_t k = 0; k < COUNT_OF(styles); k++)
        TRY(results_attribute(results,
                              (Attribute){styles[k][0], "plot_style", .text = styles[k][1]}));
    return results_attribute(results, (Attribute){.name = "plot_variable", .text = "temperature"});
}

void dsmc_fields_total(DsmcFields *fields, double steps, double time_step, int64_t collisions) {
    const DsmcConditions *conditions = fields->gas.conditions;
    const double particles = fields->gas.particles;
    double samples = fmax(steps, 1) * (double)conditions->grid->ensembles;
    fields->collision_rate->values[0] =
        steps > 0 ? 2 * (double)collisions / (particles * time_step) : NAN;
    fields->particle_count->values[0] = particles / samples;
    fields->total_energy->values[0] = dsmc_gas_energy(&fields->gas) / samples *
                                      conditions->scales.weight * DSMC_BOLTZMANN *
                                      conditions->scales.temperature;
}
