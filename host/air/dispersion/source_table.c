// Tables of sources, and tables of one source's rates in time.
#include <string.h>

#include "air/dispersion/sources.h"
#include "case/series.h"
#include "geo/crs.h"

#define NO_COLUMN SIZE_MAX

typedef enum {
    X,
    Y,
    LON,
    LAT,
    HEIGHT,
    X_END,
    Y_END,
    WIDTH,
    LENGTH,
    DEPTH,
    DIAMETER,
    EXIT_SPEED,
    TEMPERATURE,
    NUMBER_COUNT,
    NAME = NUMBER_COUNT,
    GROUP_NAME,
    FIELD_COUNT
} Field;

static const struct {
    const char *unit;
    const char *names[6];
} fields[FIELD_COUNT] = {
    [X] = {"m", {"x", "easting", "east", "x1"}},
    [Y] = {"m", {"y", "northing", "north", "y1"}},
    [LON] = {NULL, {"lon", "longitude", "long"}},
    [LAT] = {NULL, {"lat", "latitude"}},
    [HEIGHT] = {"m", {"height", "z", "stack_height", "release_height"}},
    [X_END] = {"m", {"x_end", "x2"}},
    [Y_END] = {"m", {"y_end", "y2"}},
    [WIDTH] = {"m", {"width", "side", "dx"}},
    [LENGTH] = {"m", {"length", "dy"}},
    [DEPTH] = {"m", {"depth", "dz"}},
    [DIAMETER] = {"m", {"diameter", "stack_diameter"}},
    [EXIT_SPEED] = {"m/s", {"exit_speed", "exit_velocity", "velocity"}},
    [TEMPERATURE] = {"K", {"temperature", "exit_temperature", "temp"}},
    [NAME] = {NULL, {"name", "id", "source"}},
    [GROUP_NAME] = {NULL, {"group", "sector", "category"}},
};

typedef struct {
    Inventory *inventory;
    Table table;
    size_t *of_species; // columns
    size_t of_field[FIELD_COUNT];
    bool *used; // by column
} Reader;

// Like TRY, but starts the message with the row's place.
#define TRY_IN_ROW(table, row, call) \
    do { \
        Status tried_here = (call); \
        if (tried_here != OK) \
            return set_message("%s:%zu: %s", (table)->path, (table)->lines[row], \
                               spindrift_message()), \
                   tried_here; \
    } while (0)

// An exact match comes first, since CO is not Co.
static size_t find_species_column(const Reader *reader, const char *name, bool exactly) {
    for (size_t k = 0; k < reader->table.column_count; k++) {
        const char *header = reader->table.columns[k].name;
        if (!reader->used[k] &&
            (exactly ? strcmp(header, name) == 0 : table_names_match(header, name)))
            return reader->used[k] = true, k;
    }
    return NO_COLUMN;
}

// Call it when the other columns have been marked as used.
static Status find_species_columns(Reader *reader) {
    const Mixture *mixture = reader->inventory->mixture;
    const Table *table = &reader->table;
    bool any = false;
    TRY_ALLOCATE(reader->inventory->arena, reader->of_species, mixture->count);
    for (size_t s = 0; s < mixture->count; s++)
        reader->of_species[s] = find_species_column(reader, mixture->species[s].name, true);
    for (size_t s = 0; s < mixture->count; s++) {
        if (reader->of_species[s] == NO_COLUMN)
            reader->of_species[s] = find_species_column(reader, mixture->species[s].name, false);
        any |= reader->of_species[s] != NO_COLUMN;
    }
    if (!any)
        return BAD_INPUT("%s: no column has the name of a species, such as %s", table->path,
                         mixture->species[0].name);
    if (table->row_count == 0)
        return BAD_INPUT("%s: the table has no rows", table->path);
    for (size_t k = 0; k < table->column_count; k++)
        if (!reader->used[k] && *table->columns[k].name)
            warning("%s: the column \"%s\" is not a species of the case, and is ignored",
                    table->path, table->columns[k].name);
    return OK;
}

static Status open_table(Reader *reader, const char *path) {
    TRY(table_read(reader->inventory->arena, path, &reader->table));
    TRY_ALLOCATE(reader->inventory->arena, reader->used, reader->table.column_count);
    return OK;
}

// An empty cell releases nothing.
static Status read_rates(const Reader *reader, size_t row, const char *name, Release *release) {
    const Mixture *mixture = reader->inventory->mixture;
    const Table *table = &reader->table;
    double *rates = NULL;
    TRY_ALLOCATE(reader->inventory->arena, rates, mixture->count);
    release->amounts = rates;
    for (size_t s = 0; s < mixture->count; s++) {
        char unit[96];
        snprintf(unit, sizeof unit, "%s/s", mixture->species[s].settings->unit);
        if (reader->of_species[s] == NO_COLUMN || !*table_cell(table, row, reader->of_species[s]))
            continue;
        TRY(table_number(table, row, reader->of_species[s], unit, &rates[s]));
        if (!(rates[s] >= 0 && rates[s] <= 1e30))
            return BAD_INPUT(
                "%s:%zu: source %s has a %s rate of %s: %s", table->path, table->lines[row], name,
                isnan(rates[s]) ? "missing"
                : rates[s] < 0  ? "negative"
                                : "too large",
                mixture->species[s].name, table_cell(table, row, reader->of_species[s]));
    }
    return OK;
}

static double or_else(double value, double fallback) { return isnan(value) ? fallback : value; }

// A row's place is the centre of an area or volume, and the start of a line.
static Status shape_source(const Flow *flow, const char *name, double *value, Source *source) {
    if (isnan(value[X] + value[Y]) && !isnan(value[LON] + value[LAT])) {
        if (!flow->crs)
            return BAD_INPUT("lat and lon need \"crs\", or a terrain that has a coordinate system");
        value[X] = value[LON], value[Y] = value[LAT];
        TRY(crs_transform(CRS_LONGITUDE_LATITUDE, flow->crs, 1, &value[X], &value[Y]));
    }
    if (isnan(value[X] + value[Y] + value[HEIGHT]))
        return BAD_INPUT("source %s needs a height, and x and y or lat and lon", name);
    source->is_line = !isnan(value[X_END]);
    if (source->is_line == isnan(value[Y_END]))
        return BAD_INPUT("source %s needs both x_end and y_end to be a line", name);
    double width = or_else(value[WIDTH], 0), length = or_else(value[LENGTH], width);
    double depth = or_else(value[DEPTH], 0);
    if (source->is_line) {
        source->extent =
            vec3((float)(value[X_END] - value[X]), (float)(value[Y_END] - value[Y]), 0);
        source->horizontal_spread = (float)hypot(source->horizontal_spread, width / sqrt(12));
        source->vertical_spread = (float)hypot(source->vertical_spread, depth / sqrt(12));
        width = length = depth = 0;
    } else {
        source->extent = vec3((float)width, (float)length, (float)depth);
    }
    source->corner = flow_point(
        flow, (double[]){value[X] - width / 2, value[Y] - length / 2, value[HEIGHT] - depth / 2});
    if (value[EXIT_SPEED] > 0 && isnan(value[DIAMETER]))
        return BAD_INPUT("source %s has an exit speed, and needs a diameter too; 0 means no stack",
                         name);
    if (or_else(value[DIAMETER], 0) != 0)
        source->stack = (Stack){(float)value[DIAMETER], (float)value[EXIT_SPEED],
                                (float)or_else(value[TEMPERATURE], 0)};
    return OK;
}

static const char *text_field(const Reader *reader, size_t row, Field field, const char *fallback) {
    size_t column = reader->of_field[field];
    return column != NO_COLUMN && *table_cell(&reader->table, row, column)
               ? table_cell(&reader->table, row, column)
               : fallback;
}

static Status read_row(const Reader *reader, size_t row, const SourceSettings *settings,
                       Source source, Release release) {
    Inventory *inventory = reader->inventory;
    const Table *table = &reader->table;
    char name[96];
    if (text_field(reader, row, NAME, NULL))
        snprintf(name, sizeof name, "\"%.90s\"", text_field(reader, row, NAME, ""));
    else
        snprintf(name, sizeof name, "%zu", row + 1);
    double value[NUMBER_COUNT];
    for (int k = 0; k < NUMBER_COUNT; k++) {
        value[k] = NAN;
        if (reader->of_field[k] != NO_COLUMN)
            TRY(table_number(table, row, reader->of_field[k], fields[k].unit, &value[k]));
    }
    TRY_IN_ROW(table, row, shape_source(inventory->flow, name, value, &source));
    release.source = (uint32_t)inventory->count;
    TRY_IN_ROW(table, row,
               inventory_add_source(inventory, name,
                                    text_field(reader, row, GROUP_NAME, settings->group), source));
    TRY(read_rates(reader, row, name, &release));
    return inventory_add_release(inventory, release);
}

Status source_table_read(Inventory *inventory, const SourceSettings *settings, Source pattern) {
    Reader reader = {.inventory = inventory};
    Release period;
    if (settings->rate || settings->amount || settings->timetable.count > 0)
        return BAD_CASE(settings->node, "file",
                        "a table of sources has its rates in a column for each species");
    TRY(release_read_period(inventory, settings, &period));
    TRY_AT(settings->node, "file", open_table(&reader, settings->file));
    for (int k = 0; k < FIELD_COUNT; k++) {
        if (table_find(&reader.table, fields[k].names, &reader.of_field[k]))
            reader.used[reader.of_field[k]] = true;
        else
            reader.of_field[k] = NO_COLUMN;
    }
    TRY(find_species_columns(&reader));
    for (size_t row = 0; row < reader.table.row_count; row++)
        TRY(read_row(&reader, row, settings, pattern, period));
    return OK;
}

Status timetable_file_read(Inventory *inventory, const char *path, const char *name,
                           Release period) {
    Reader reader = {.inventory = inventory};
    const Table *table = &reader.table;
    TRY(open_table(&reader, path));
    size_t column = series_time_column(table);
    reader.used[column] = true;
    TRY(find_species_columns(&reader));
    double *times = NULL;
    TRY(table_times_since(inventory->arena, table, column, inventory->flow->start, &times));
    for (size_t row = 0; row < table->row_count; row++) {
        Release release = period;
        double from = times[row], until = row + 1 < table->row_count ? times[row + 1] : INFINITY;
        if (isnan(from))
            return BAD_INPUT("%s:%zu: this row has no time", path, table->lines[row]);
        if (until <= from)
            return BAD_INPUT("%s:%zu: the times of a timetable must increase", path,
                             table->lines[row + 1]);
        TRY(read_rates(&reader, row, name, &release));
        release.start = fmax(from, period.start);
        release.end = fmin(until, period.end);
        if (release.start < release.end)
            TRY(inventory_add_release(inventory, release));
    }
    return OK;
}
