#include "models/lattice/probes.h"

// In the whole lattice.
static LatticeSite nearest_site(const LatticeGrid *grid, const double at[3]) {
    int row = clampi((int)floor(at[1] / LATTICE_ROW_SPACING + 0.5), 0, grid->whole_rows - 1);
    return (LatticeSite){clampi((int)floor(at[0] + (row % 2 ? 0 : 0.5)), 0, grid->columns - 1),
                         row};
}

typedef struct {
    const LatticeRecords *records;
    Ranks *ranks;
} Search;

static Status locate(void *context, ProbeSite *place, bool *in_solid) {
    const Search *search = context;
    const LatticeGrid *grid = &search->records->gas->grid;
    const uint64_t *solid = search->records->solids->sites;
    if (!solid)
        return OK;
    LatticeSite site = nearest_site(grid, place->at);
    site.row += grid->own_first - whole_row(grid, grid->own_first);
    *in_solid =
        site.row >= grid->own_first && site.row < grid->own_end && site_bit(grid, solid, site);
    return lattice_on_any_rank(search->ranks, in_solid);
}

// As a column and a row of cells.
static LatticeSite cell_of(const LatticeProbes *probes, size_t probe) {
    const LatticeRecords *records = probes->records;
    LatticeSite site = nearest_site(&records->gas->grid, probes->places.sites[probe].at);
    return (LatticeSite){site.column / records->cells.width, site.row / records->cells.height};
}

static Status choose_rows(LatticeProbes *probes, Arena *arena) {
    const int rows = probes->records->whole_cell_rows;
    TRY_ALLOCATE(arena, probes->kept_rows, (size_t)rows);
    for (size_t k = 0; k < probes->places.count; k++)
        for (int up = -1; up <= 1; up++)
            probes->kept_rows[wrapped(cell_of(probes, k).row + up, rows)] = 1;
    int kept = 0;
    for (int row = 0; row < rows; row++)
        probes->kept_rows[row] = probes->kept_rows[row] ? kept++ : -1;
    probes->sum_count = (size_t)kept * (size_t)probes->records->cells.columns;
    return OK;
}

Status lattice_read_probes(LatticeProbes *probes, const ProbeSettings *settings,
                           const LatticeRecords *records, Run *run) {
    const LatticeGrid *grid = &records->gas->grid;
    Search search = {records, run->ranks};
    ProbeDomain domain = {PROBES_ON_MAP,
                          .unitless = true,
                          .min = {-0.5, -0.5 * LATTICE_ROW_SPACING},
                          .max = {grid->columns, grid->whole_rows * LATTICE_ROW_SPACING},
                          .locate = locate,
                          .context = &search};
    probes->records = records;
    TRY(probes_read(run->arena, settings, domain, &probes->places));
    if (probes->places.count > 0)
        TRY(choose_rows(probes, run->arena));
    run->memory_needed += 2.0 * (double)probes->sum_count * sizeof(LatticeCellSums);
    return OK;
}

// Kept rows that lie together make one band, and so one launch.
static Status find_own_bands(LatticeProbes *probes, Arena *arena) {
    const LatticeCells *own = &probes->records->cells;
    const int *kept = probes->kept_rows + probes->records->first_cell / (size_t)own->columns;
    LatticeCells *bands = NULL;
    size_t count = 0;
    for (int row = 0; row < own->rows; row++) {
        if (kept[row] < 0)
            continue;
        LatticeCells band = {own->width,
                             own->height,
                             own->columns,
                             0,
                             probes->device_sums + (size_t)kept[row] * (size_t)own->columns,
                             own->first_row + row * own->height};
        while (row < own->rows && kept[row] >= 0)
            band.rows++, row++;
        TRY_APPEND(arena, bands, count, band);
    }
    probes->own = (LatticeCellBands){bands, count};
    return OK;
}

Status lattice_declare_probes(LatticeProbes *probes, Run *run) {
    Results *results = run->results;
    Axis *probe = NULL;
    TRY(results_axis(results, (AxisInfo){"probe_time", "1", "time in steps", .growing = true},
                     &probes->time));
    TRY(probes_declare(&probes->places, results, &probe));
    for (int k = 0; k < LATTICE_FIELD_COUNT; k++) {
        const LatticeVariableName *field = &lattice_field_names[k];
        TRY(results_variable(results,
                             (VariableInfo){arena_format(run->arena, "probe_%s", field->name), "1",
                                            field->long_name, .axes = {probe, probes->time}},
                             &probes->series[k]));
    }
    TRY(results_attribute(results, (Attribute){.name = "plot_series", .text = "probe_density"}));
    TRY_ALLOCATE(run->arena, probes->sums, probes->sum_count);
    probes->device_sums = device_allocate(run->device, probes->sum_count, sizeof(LatticeCellSums));
    TRY(run_device_status(run));
    return find_own_bands(probes, run->arena);
}

void lattice_add_to_probes(LatticeProbes *probes) {
    lattice_add_particles(probes->records->gas, probes->own);
    probes->summed_steps++;
}

void lattice_clear_probes(LatticeProbes *probes) {
    device_zero(probes->records->gas->device, probes->device_sums,
                probes->sum_count * sizeof(LatticeCellSums));
    probes->summed_steps = 0;
}

static Status gather(LatticeProbes *probes, Ranks *ranks) {
    const size_t bytes = probes->sum_count * sizeof(LatticeCellSums);
    device_download(probes->records->gas->device, probes->sums, probes->device_sums, bytes);
    return ranks_reduce(ranks, RANKS_SUM, RANKS_INT64, probes->sums, bytes / sizeof(int64_t));
}

// The cell may lie one beyond a side, and is then that at the other.
static void fields_at(const LatticeProbes *probes, int column, int row,
                      double values[LATTICE_FIELD_COUNT]) {
    const LatticeRecords *records = probes->records;
    const size_t columns = (size_t)records->cells.columns;
    const size_t i = (size_t)wrapped(column, records->cells.columns),
                 j = (size_t)wrapped(row, records->whole_cell_rows);
    lattice_cell_fields(records->gas, &probes->sums[(size_t)probes->kept_rows[j] * columns + i],
                        (double)probes->summed_steps * records->fluid_sites[j * columns + i],
                        values);
}

static void evaluate_probe(const LatticeProbes *probes, size_t probe) {
    const LatticeSite cell = cell_of(probes, probe);
    double values[LATTICE_FIELD_COUNT], u[3], v[3];
    for (int k = 0; k < 3; k++) {
        fields_at(probes, cell.column, cell.row + k - 1, values);
        u[k] = values[LATTICE_FIELD_U];
        fields_at(probes, cell.column + k - 1, cell.row, values);
        v[k] = values[LATTICE_FIELD_V];
    }
    fields_at(probes, cell.column, cell.row, values);
    values[LATTICE_FIELD_VORTICITY] =
        lattice_vorticity(probes->records, cell.column, cell.row, u, v);
    for (int k = 0; k < LATTICE_FIELD_COUNT; k++)
        probes->series[k]->values[probe] = values[k];
}

Status lattice_evaluate_probes(LatticeProbes *probes, Run *run) {
    bool snapshot = probes->summed_steps == 0;
    if (snapshot) {
        lattice_add_to_probes(probes);
        TRY(lattice_predict_pull(probes->records->gas, probes->own));
    }
    TRY(gather(probes, run->ranks));
    for (size_t k = 0; run->ranks->rank == 0 && k < probes->places.count; k++)
        if (!probes->places.in_solid[k])
            evaluate_probe(probes, k);
    if (snapshot)
        lattice_clear_probes(probes);
    return OK;
}

// Rank 0 takes up the sums of all, so the number of ranks may change.
Status lattice_checkpoint_probes(LatticeProbes *probes, Checkpoint *checkpoint) {
    CHECKPOINT_NUMBER(checkpoint, "probes/summed_steps", probes->summed_steps);
    if (probes->summed_steps == 0)
        return checkpoint->status;
    if (!checkpoint->loading)
        TRY(gather(probes, checkpoint->ranks));
    lattice_checkpoint_cells(checkpoint, "probes/cells", probes->sums, probes->sum_count);
    if (checkpoint->loading && checkpoint->ranks->rank == 0)
        device_upload(probes->records->gas->device, probes->device_sums, probes->sums,
                      probes->sum_count * sizeof(LatticeCellSums));
    return checkpoint->status;
}
