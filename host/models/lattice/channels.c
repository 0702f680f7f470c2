#include "models/lattice/channels.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "output/dataset.h"

enum { SITES_AT_ONCE = 1 << 20 };

Status lattice_declare_channels(LatticeChannelResults *channels, const LatticeGrid *grid,
                                Axis *time, Run *run) {
    Results *results = run->results;
    Axis *rows = NULL, *columns = NULL;
    size_t row_count =
        run->ranks->rank == 0 ? (size_t)grid->whole_rows : 1; // the others write none
    TRY(results_axis(
        results, (AxisInfo){"row", "1", "row of sites", .length = row_count, .step = 1}, &rows));
    TRY(results_axis(
        results,
        (AxisInfo){"column", "1", "column of sites", .length = (size_t)grid->columns, .step = 1},
        &columns));
    TRY(results_variable(
        results,
        (VariableInfo){"channels", "1",
                       "sum of 2^k over the particles at 60 k degrees, and 64 for one at rest",
                       .axes = {time, rows, columns}},
        &channels->states));
    return results_variable(
        results,
        (VariableInfo){"clock", "1", "steps that key the random numbers", {time}, .precise = true},
        &channels->clock);
}

typedef struct {
    const LatticeGrid *grid;
    double *next; // row of the variable
    int channel;  // that the next piece has
} Gathering;

// A piece is one channel of some rows, and the channels come in turn.
static Status add_plane(void *context, int from, const void *piece, size_t bytes) {
    (void)from;
    Gathering *to = context;
    const LatticeGrid *grid = to->grid;
    const int rows = (int)(bytes / sizeof(uint64_t) / (size_t)grid->pitch);
    double *state = to->next;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < grid->columns; column++, state++)
            *state = (to->channel ? *state : 0) +
                     (site_bit(grid, piece, (LatticeSite){column, row}) << to->channel);
    if (++to->channel == grid->channels)
        to->channel = 0, to->next = state;
    return OK;
}

static Status gather_planes(Arena *scratch, const LatticeGas *gas, const Funnel *funnel) {
    const LatticeGrid *grid = &gas->grid;
    const int most = maxi(SITES_AT_ONCE / grid->columns, 1);
    uint64_t *piece = NULL;
    TRY_ALLOCATE(scratch, piece, plane_index(grid, most, 0));
    for (int row = grid->own_first; row < grid->own_end; row += most)
        for (int k = 0; k < grid->channels; k++) {
            size_t bytes = plane_index(grid, mini(most, grid->own_end - row), 0) * sizeof *piece;
            device_download(gas->device, piece, gas->planes.of[k] + plane_index(grid, row, 0),
                            bytes);
            TRY(funnel_put(funnel, piece, bytes));
        }
    return funnel_end(funnel);
}

Status lattice_evaluate_channels(const LatticeChannelResults *channels, const LatticeGas *gas,
                                 Ranks *ranks) {
    if (!channels->states)
        return OK;
    *channels->clock->values = gas->clock;
    Gathering to = {&gas->grid, .next = channels->states->values};
    Arena scratch = {0};
    Status status = gather_planes(&scratch, gas, &(Funnel){ranks, add_plane, &to});
    arena_release(&scratch);
    return status;
}

static Status read_band(Dataset dataset, const DatasetCut *cut, const LatticeGrid *grid, size_t row,
                        size_t rows, uint8_t *states) {
    Section band;
    TRY(dataset_read_rows(&dataset, "channels", cut, 1, row, rows, &band));
    for (size_t k = 0; k < band.count; k++) {
        double state = band.values[k];
        if (!(state >= 0 && state < 1 << grid->channels && state == floor(state)))
            return BAD_INPUT(
                "%s: column %zu of row %zu holds %g, but these rules have states from 0 to %d",
                dataset.path, k % (size_t)grid->columns, row + k / (size_t)grid->columns, state,
                (1 << grid->channels) - 1);
        states[row * (size_t)grid->columns + k] = (uint8_t)state;
    }
    return OK;
}

static Status check_shape(const Dataset *dataset, const LatticeGrid *grid) {
    const char *const axes[] = {"time", "row", "column"};
    Coordinate rows, columns;
    for (int k = 0; k < 3; k++)
        if (dataset_rank(dataset, "channels") != 3 ||
            strcmp(dataset_axis_name(dataset, "channels", k), axes[k]) != 0)
            return BAD_INPUT(
                "%s has no channels(time, row, column): write it with output.channels: true",
                dataset->path);
    TRY(dataset_coordinate(dataset, "row", &rows));
    TRY(dataset_coordinate(dataset, "column", &columns));
    if (rows.length != (size_t)grid->whole_rows || columns.length != (size_t)grid->columns)
        return BAD_INPUT("%s has %zu by %zu sites, but size is %d by %d", dataset->path,
                         columns.length, rows.length, grid->columns, grid->whole_rows);
    return OK;
}

static Status read_result(Dataset dataset, double time, const LatticeGrid *grid,
                          LatticeStoredState *stored) {
    const DatasetCut cut = {"time", isnan(time) ? INFINITY : time};
    const size_t most = (size_t)maxi(SITES_AT_ONCE / grid->columns, 1);
    Coordinate times;
    size_t record = 0;
    TRY(check_shape(&dataset, grid));
    TRY(dataset_coordinate(&dataset, "time", &times));
    TRY(dataset_nearest(&dataset, &times, cut.at, &record));
    if (!isnan(time) && times.values[record] != time)
        return BAD_INPUT("%s has no record at time %g; the nearest is at %g", dataset.path, time,
                         times.values[record]);
    if (dataset_has(&dataset, "clock")) {
        Section clock;
        TRY(dataset_read(&dataset, "clock", &cut, 1, &clock));
        stored->clock = (uint32_t)fmin(fmax(clock.values[0], 0), UINT32_MAX);
    }
    Status status = OK;
    for (size_t row = 0; status == OK && row < (size_t)grid->whole_rows; row += most) {
        Arena scratch = {0};
        dataset.arena = &scratch;
        status = read_band(dataset, &cut, grid, row, most, stored->states);
        arena_release(&scratch);
    }
    return status;
}

static Status read_index(const Table *table, size_t row, size_t column, int count, size_t *index) {
    double number = NAN;
    TRY(table_number(table, row, column, NULL, &number));
    if (!(number >= 0 && number < count && number == floor(number)))
        return BAD_INPUT("%s:%zu: %s is \"%s\", but must be a whole number from 0 to %d",
                         table->path, table->lines[row], table->columns[column].name,
                         table_cell(table, row, column), count - 1);
    *index = (size_t)number;
    return OK;
}

static Status read_sites(Arena *scratch, const char *path, const LatticeGrid *grid,
                         uint8_t *states) {
    Table table;
    size_t of_column = 0, of_row = 0, of_state = 0;
    TRY(table_read(scratch, path, &table));
    if (!table_find(&table, ALIASES("column"), &of_column) ||
        !table_find(&table, ALIASES("row"), &of_row) ||
        !table_find(&table, ALIASES("channels", "state"), &of_state))
        return BAD_INPUT("%s needs the headings column, row and channels", path);
    for (size_t k = 0; k < table.row_count; k++) {
        size_t column = 0, row = 0;
        unsigned state = 0;
        TRY(read_index(&table, k, of_column, grid->columns, &column));
        TRY(read_index(&table, k, of_row, grid->whole_rows, &row));
        TRY(lattice_read_state(&table, k, of_state, &state));
        uint8_t *site = &states[row * (size_t)grid->columns + column];
        if (state >> grid->channels || (*site & state))
            return BAD_INPUT("%s:%zu: %s", path, table.lines[k],
                             *site & state ? "an earlier line has filled this channel"
                                           : "these rules have no particles at rest");
        *site |= (uint8_t)state;
    }
    return OK;
}

Status lattice_read_channels(Arena *arena, const LatticeInitialSettings *initial,
                             const LatticeGrid *grid, LatticeStoredState *stored) {
    TRY_ALLOCATE(arena, stored->states, (size_t)grid->whole_rows * (size_t)grid->columns);
    Arena scratch = {0};
    Dataset dataset;
    Status status = OK;
    if (!text_ends_with(initial->file, ".nc")) {
        warn_no_effect(initial->node, "time", "a table holds one state");
        status = read_sites(&scratch, initial->file, grid, stored->states);
    } else if ((status = dataset_open(&scratch, initial->file, &dataset)) == OK) {
        status = read_result(dataset, initial->time, grid, stored);
        dataset_close(&dataset);
    }
    arena_release(&scratch);
    return status;
}

// Returns how many particles of the own rows lay on solids.
static int64_t draw_channel(const LatticeStoredState *stored, const uint64_t *solid,
                            const LatticeGrid *grid, int channel, uint64_t *plane) {
    int64_t buried = 0;
    memset(plane, 0, lattice_plane_words(grid) * sizeof *plane);
    for (int row = 0; row < grid->rows; row++) {
        const uint8_t *states =
            stored->states + (size_t)whole_row(grid, row) * (size_t)grid->columns;
        for (int column = 0; column < grid->columns; column++) {
            const LatticeSite site = {column, row};
            if (!(states[column] >> channel & 1))
                continue;
            if (solid && site_bit(grid, solid, site))
                buried += row >= grid->own_first && row < grid->own_end;
            else
                flip_site(grid, plane, site);
        }
    }
    return buried;
}

Status lattice_load_channels(const LatticeStoredState *stored, const uint64_t *solid,
                             LatticeGas *gas, Run *run) {
    const size_t words = lattice_plane_words(&gas->grid);
    uint64_t *plane = NULL;
    int64_t buried = 0;
    TRY_ALLOCATE(run->arena, plane, words);
    for (int k = 0; k < gas->grid.channels; k++) {
        buried += draw_channel(stored, solid, &gas->grid, k, plane);
        device_upload(gas->device, gas->planes.of[k], plane, words * sizeof *plane);
    }
    gas->clock = stored->clock;
    TRY(ranks_sum(run->ranks, &buried, 1));
    if (buried > 0)
        warning("%" PRId64 " particles of initial.file lie on solid sites, and are left out",
                buried);
    return OK;
}
