// The axes and variables of the result file, and the memory behind them.
#include "models/lattice/records.h"

static const LatticeVariableName totals[LATTICE_TOTAL_COUNT] = {
    {"particle_count", "number of particles"},
    {"total_momentum_x", "x momentum of all particles"},
    {"total_momentum_y", "y momentum of all particles"},
    {"pressure", "mean pressure per site, with its long-range part"},
    {"long_range_pressure", "long-range part of the mean pressure"}};

double lattice_plan_records(LatticeRecords *records, LatticeGas *gas, const LatticeSolids *solids,
                            Vector block) {
    int width = (int)block.at[0], height = (int)block.at[1];
    const LatticeGrid *grid = &gas->grid;
    int columns = (grid->columns - 1) / width + 1;
    int lowest = whole_row(grid, grid->own_first) / height;
    int highest = whole_row(grid, grid->own_end - 1) / height;
    *records = (LatticeRecords){gas, solids, (grid->whole_rows - 1) / height + 1,
                                (size_t)lowest * (size_t)columns,
                                .cells = {width, height, columns, highest + 1 - lowest, NULL,
                                          lowest * height - grid->first_row}};
    double own = (double)lattice_cell_count(&records->cells) * sizeof(LatticeCellSums);
    if (gas->halo.ranks && gas->halo.ranks->rank > 0)
        return 2 * own;
    return own + (double)lattice_whole_cell_count(records) *
                     (sizeof(LatticeCellSums) + (LATTICE_FIELD_COUNT + 1) * sizeof(double));
}

// A cell lies at the mean place of its sites.
static Status declare_axis(Run *run, int axis, int sites, int block, int cells, Axis **made) {
    double *at = NULL;
    TRY_ALLOCATE(run->arena, at, (size_t)cells);
    for (int k = 0; k < cells; k++) {
        double middle = 0.5 * (k * block + mini((k + 1) * block, sites) - 1.0);
        at[k] = axis ? middle * LATTICE_ROW_SPACING : middle + 0.25;
    }
    return results_axis(run->results,
                        (AxisInfo){axis ? "y" : "x", "1", axis ? "y in links" : "x in links", NULL,
                                   axis ? "Y" : "X", .length = (size_t)cells, .at = at},
                        made);
}

static Status declare_force(const LatticeRecords *records, Run *run, const char *solid, char axis,
                            Variable **made) {
    const char *name = arena_format(run->arena, "%s_force_%c", solid, axis);
    const char *long_name =
        arena_format(run->arena, "%c momentum given to %s per step", axis, solid);
    TRY_MEMORY(name && long_name);
    return results_variable(
        run->results,
        (VariableInfo){
            name, "1", long_name, {records->time}, .cell_methods = "time: mean", .precise = true},
        made);
}

static Status declare_variables(LatticeRecords *records, Run *run) {
    const LatticeGrid *grid = &records->gas->grid;
    const LatticeCells *cells = &records->cells;
    Results *results = run->results;
    results->dense = true;
    TRY(results_axis(results, (AxisInfo){"time", "1", "time in steps", .growing = true},
                     &records->time));
    int rows = run->ranks->rank == 0 ? records->whole_cell_rows : 1; // the others make no fields
    TRY(declare_axis(run, 1, grid->whole_rows, cells->height, rows, &records->axes[1]));
    TRY(declare_axis(run, 0, grid->columns, cells->width, cells->columns, &records->axes[0]));
    for (int k = 0; k < LATTICE_FIELD_COUNT; k++)
        TRY(results_variable(
            results,
            (VariableInfo){lattice_field_names[k].name, "1", lattice_field_names[k].long_name,
                           .axes = {records->time, records->axes[1], records->axes[0]}},
            &records->fields[k]));
    for (int k = 0; k < LATTICE_TOTAL_COUNT; k++)
        TRY(results_variable(
            results,
            (VariableInfo){
                totals[k].name, "1", totals[k].long_name, {records->time}, .precise = true},
            &records->totals[k]));
    TRY_ALLOCATE(run->arena, records->forces, records->solids->count);
    for (size_t k = 0; k < records->solids->count; k++) {
        const char *name = records->solids->obstacles[k].settings->common.name;
        if (!name)
            continue;
        TRY(declare_force(records, run, name, 'x', &records->forces[k].x));
        TRY(declare_force(records, run, name, 'y', &records->forces[k].y));
    }
    if (records->gas->interaction.range)
        TRY(results_attribute(results, (Attribute){"density", "plot_style", .text = "water"}));
    TRY(results_attribute(results, (Attribute){"speed", "plot_style", .text = "wind"}));
    TRY(results_attribute(results, (Attribute){"vorticity", "plot_style", .text = "signed"}));
    return results_attribute(results, (Attribute){.name = "plot_variable", .text = "density"});
}

// Each fluid site of this rank is put down as a particle, and they are gathered as particles are.
static Status count_fluid_sites(LatticeRecords *records, Run *run) {
    const LatticeGrid *grid = &records->gas->grid;
    const LatticeCells *cells = &records->cells;
    const uint64_t *solid = records->solids->sites;
    for (int row = grid->own_first; row < grid->own_end; row++) {
        LatticeCellSums *sums = records->sums + (size_t)((row - cells->first_row) / cells->height) *
                                                    (size_t)cells->columns;
        for (int cell = 0; cell < cells->columns; cell++) {
            int first = cell * cells->width, end = mini(first + cells->width, grid->columns);
            sums[cell].resting += end - first;
            for (int word = first / LATTICE_WORD_SITES; solid && word * LATTICE_WORD_SITES < end;
                 word++)
                sums[cell].resting -= __builtin_popcountll(solid[plane_index(grid, row, word)] &
                                                           sites_in_cell(cells, cell, word));
        }
    }
    device_upload(run->device, cells->sums, records->sums,
                  lattice_cell_count(cells) * sizeof(LatticeCellSums));
    TRY(lattice_gather_cells(records, run->ranks));
    lattice_clear_cells(records);
    if (run->ranks->rank > 0)
        return OK;
    TRY_ALLOCATE(run->arena, records->fluid_sites, lattice_whole_cell_count(records));
    for (size_t cell = 0; cell < lattice_whole_cell_count(records); cell++)
        records->fluid_sites[cell] = (double)records->sums[cell].resting;
    return OK;
}

Status lattice_declare_records(LatticeRecords *records, Run *run) {
    const LatticeSolids *solids = records->solids;
    size_t count = lattice_cell_count(&records->cells);
    TRY(declare_variables(records, run));
    TRY_ALLOCATE(run->arena, records->piece, 1);
    TRY_ALLOCATE(run->arena, records->sums,
                 run->ranks->rank == 0 ? lattice_whole_cell_count(records) : count);
    TRY_ALLOCATE(run->arena, records->total_impacts, solids->count);
    TRY_ALLOCATE(run->arena, records->resumed_impacts, solids->count);
    records->cells.sums = device_allocate(run->device, count, sizeof(LatticeCellSums));
    if (solids->link_count) {
        TRY_ALLOCATE(run->arena, records->impact_sums, solids->link_count);
        records->links =
            device_clone(run->device, solids->links, solids->link_count, sizeof(LatticeSolidLinks));
        records->impacts =
            device_allocate(run->device, solids->link_count, sizeof(LatticeMomentumExchange));
    }
    TRY(run_device_status(run));
    return count_fluid_sites(records, run);
}
