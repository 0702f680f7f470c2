#include "models/lattice/records.h"

#include <inttypes.h>
#include <string.h>

void lattice_add_impacts(LatticeRecords *records) {
    lattice_sum_impacts(
        records->gas->device, records->solids->link_count,
        &(LatticeSumExchangeArgs){records->gas->planes, records->links, records->impacts});
}

void lattice_add_state(LatticeRecords *records) {
    lattice_add_particles(records->gas, lattice_all_cells(records));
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

static void evaluate_cells(const LatticeRecords *records, double steps) {
    const LatticeGas *gas = records->gas;
    double kinetic = 0, long_range = 0, all_samples = 0;
    for (size_t cell = 0; cell < lattice_whole_cell_count(records); cell++) {
        const LatticeCellSums *sums = &records->sums[cell];
        double samples = steps * records->fluid_sites[cell];
        double values[LATTICE_FIELD_COUNT];
        lattice_cell_fields(gas, sums, samples, values);
        for (int k = 0; k < LATTICE_FIELD_COUNT; k++)
            records->fields[k]->values[cell] = values[k];
        kinetic += lattice_kinetic_pressure(sums);
        long_range += lattice_long_range_pressure(sums, gas->interaction.range);
        all_samples += samples;
    }
    *records->totals[LATTICE_TOTAL_PRESSURE]->values = (kinetic + long_range) / all_samples;
    *records->totals[LATTICE_TOTAL_LONG_RANGE_PRESSURE]->values = long_range / all_samples;
}

double lattice_vorticity(const LatticeRecords *records, int column, int row, const double u[3],
                         const double v[3]) {
    const LatticeGrid *grid = &records->gas->grid;
    LatticeLine along_x = {records->axes[0]->values, records->cells.columns,
                           grid->west == LATTICE_SIDE_PERIODIC ? grid->columns : 0};
    LatticeLine along_y = {
        records->axes[1]->values, records->whole_cell_rows,
        grid->south == LATTICE_SIDE_PERIODIC ? grid->whole_rows * LATTICE_ROW_SPACING : 0};
    return isnan(u[1]) ? NAN : lattice_slope(along_x, column, v) - lattice_slope(along_y, row, u);
}

static void evaluate_vorticity(const LatticeRecords *records) {
    const double *u = records->fields[LATTICE_FIELD_U]->values,
                 *v = records->fields[LATTICE_FIELD_V]->values;
    const int columns = records->cells.columns, rows = records->whole_cell_rows;
    double *vorticity = records->fields[LATTICE_FIELD_VORTICITY]->values;
    for (int j = 0; j < rows; j++) {
        for (int i = 0; i < columns; i++) {
            double along_y[3], along_x[3];
            for (int k = 0; k < 3; k++) {
                along_y[k] = u[(size_t)wrapped(j + k - 1, rows) * (size_t)columns + (size_t)i];
                along_x[k] = v[(size_t)j * (size_t)columns + (size_t)wrapped(i + k - 1, columns)];
            }
            *vorticity++ = lattice_vorticity(records, i, j, along_y, along_x);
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
        TRY(lattice_predict_pull(records->gas, lattice_all_cells(records)));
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
