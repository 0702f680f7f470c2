#include "models/lattice/records.h"

#include <inttypes.h>
#include <string.h>

void lattice_add_impacts(LatticeRecords *records) {
    lattice_sum_impacts(
        records->gas->device, records->solids->link_count,
        &(LatticeSumExchangeArgs){records->gas->planes, records->links, records->impacts});
}

void lattice_add_state(LatticeRecords *records) {
    const LatticeGas *gas = records->gas;
    lattice_sum_particles(gas->device, strip_count(&gas->grid, &records->cells),
                          &(LatticeSumParticlesArgs){gas->grid, records->cells, gas->planes});
    records->summed_steps++;
}

void lattice_clear_cells(LatticeRecords *records) {
    device_zero(records->gas->device, records->cells.sums,
                lattice_cell_count(&records->cells) * sizeof(LatticeCellSums));
    records->summed_steps = 0;
}

void lattice_clear_sums(LatticeRecords *records) {
    lattice_clear_cells(records);
    if (records->impacts)
        device_zero(records->gas->device, records->impacts,
                    records->solids->link_count * sizeof(LatticeMomentumExchange));
    memset(records->resumed_impacts, 0, records->solids->count * sizeof(LatticeMomentumExchange));
    records->impact_steps = 0;
}

// Pressure is half the trace of the momentum flux. A moving particle carries one unit over one
// link. An exchange carries its momentum back over the range, and each of its ends counts half.
static double kinetic_pressure(const LatticeCellSums *sums) { return 0.5 * (double)sums->moving; }
static double long_range_pressure(const LatticeCellSums *sums, int range) {
    return 0.25 * range * (double)-sums->pull;
}

static void evaluate_cells(const LatticeRecords *records, double steps) {
    const LatticeGas *gas = records->gas;
    double kinetic = 0, long_range = 0, all_samples = 0;
    for (size_t cell = 0; cell < lattice_whole_cell_count(records); cell++) {
        const LatticeCellSums *sums = &records->sums[cell];
        double samples = steps * records->fluid_sites[cell];
        double particles = (double)(sums->moving + sums->resting);
        double x = 0.5 * (double)sums->half_links, y = LATTICE_ROW_SPACING * (double)sums->rows;
        double attraction = long_range_pressure(sums, gas->interaction.range);
        double u = x / fmax(particles, 1), v = y / fmax(particles, 1);
        const double values[LATTICE_FIELD_COUNT] = {
            [LATTICE_FIELD_DENSITY] = particles / (samples * gas->grid.channels),
            [LATTICE_FIELD_MOMENTUM_X] = x / samples,
            [LATTICE_FIELD_MOMENTUM_Y] = y / samples,
            [LATTICE_FIELD_U] = u,
            [LATTICE_FIELD_V] = v,
            [LATTICE_FIELD_SPEED] = sqrt(u * u + v * v),
            [LATTICE_FIELD_PRESSURE] = (kinetic_pressure(sums) + attraction) / samples};
        for (int k = 0; k < LATTICE_FIELD_COUNT; k++)
            records->fields[k]->values[cell] = samples > 0 ? values[k] : NAN;
        kinetic += kinetic_pressure(sums), long_range += attraction, all_samples += samples;
    }
    *records->totals[LATTICE_TOTAL_PRESSURE]->values = (kinetic + long_range) / all_samples;
    *records->totals[LATTICE_TOTAL_LONG_RANGE_PRESSURE]->values = long_range / all_samples;
}

// A line of cells along x or y.
typedef struct {
    const double *values, *at;
    size_t stride;
    int count;
    double period; // 0 between walls
} Line;

// A central difference, or a one-sided one beside a wall or a solid cell.
static double slope(Line line, int cell) {
    double value[2], at[2];
    for (int side = 0; side < 2; side++) {
        int beside = cell + 2 * side - 1, k = wrapped(beside, line.count);
        if ((k != beside && line.period == 0) || isnan(line.values[(size_t)k * line.stride]))
            k = beside = cell;
        value[side] = line.values[(size_t)k * line.stride];
        at[side] = line.at[k] + line.period * (beside - k) / line.count;
    }
    return at[1] > at[0] ? (value[1] - value[0]) / (at[1] - at[0]) : 0;
}

static void evaluate_vorticity(const LatticeRecords *records) {
    const LatticeGrid *grid = &records->gas->grid;
    const LatticeCells *cells = &records->cells;
    const double *u = records->fields[LATTICE_FIELD_U]->values,
                 *v = records->fields[LATTICE_FIELD_V]->values;
    size_t width = (size_t)cells->columns, cell = 0;
    Line along_x = {v, records->axes[0]->values, 1, cells->columns,
                    grid->west == LATTICE_SIDE_PERIODIC ? grid->columns : 0};
    Line along_y = {u, records->axes[1]->values, width, records->whole_cell_rows,
                    grid->south == LATTICE_SIDE_PERIODIC ? grid->whole_rows * LATTICE_ROW_SPACING
                                                         : 0};
    for (int j = 0; j < records->whole_cell_rows; j++) {
        for (int i = 0; i < cells->columns; i++, cell++) {
            along_x.values = v + (size_t)j * width, along_y.values = u + i;
            records->fields[LATTICE_FIELD_VORTICITY]->values[cell] =
                isnan(u[cell]) ? NAN : slope(along_x, i) - slope(along_y, j);
        }
    }
}

// A particle that bounces back leaves twice its momentum.
static void evaluate_forces(const LatticeRecords *records) {
    const LatticeSolids *solids = records->solids;
    double per_step = records->impact_steps ? 2.0 / (double)records->impact_steps : NAN;
    for (size_t k = 0; k < solids->count; k++) {
        if (!records->forces[k].x)
            continue;
        LatticeMomentumExchange total = records->total_impacts[k];
        *records->forces[k].x->values = per_step * 0.5 * (double)total.half_links;
        *records->forces[k].y->values = per_step * LATTICE_ROW_SPACING * (double)total.rows;
    }
}

static Status evaluate_totals(const LatticeRecords *records, Run *run) {
    LatticeChannelCounts counts = lattice_channel_counts(records->gas);
    TRY(ranks_reduce(run->ranks, RANKS_SUM, RANKS_INT64, &counts, sizeof counts / sizeof(int64_t)));
    int64_t particles = 0, half_links = 0, rows = 0;
    for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
        particles += counts.particles[k];
        half_links += counts.particles[k] * half_links_of(k);
        rows += counts.particles[k] * rows_of(k);
    }
    *records->totals[LATTICE_TOTAL_PARTICLES]->values = (double)particles;
    *records->totals[LATTICE_TOTAL_MOMENTUM_X]->values = 0.5 * (double)half_links;
    *records->totals[LATTICE_TOTAL_MOMENTUM_Y]->values = LATTICE_ROW_SPACING * (double)rows;
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, (uint64_t)counts.checksum);
    run_report_text(run, "checksum", checksum);
    return OK;
}

Status lattice_evaluate_records(LatticeRecords *records, Run *run) {
    bool snapshot = records->summed_steps == 0;
    if (snapshot) {
        lattice_add_state(records);
        TRY(lattice_predict_pull(records->gas, &records->cells));
    }
    TRY(lattice_gather_cells(records, run->ranks));
    if (run->ranks->rank == 0) {
        evaluate_cells(records, (double)records->summed_steps);
        evaluate_vorticity(records);
    }
    if (snapshot)
        lattice_clear_cells(records);
    TRY(lattice_total_impacts(records, run->ranks));
    evaluate_forces(records);
    return evaluate_totals(records, run);
}
