#include "output/survey_table.h"

#include <math.h>
#include <strings.h>

#include "geo/crs.h"

typedef struct {
    size_t east, north;
    bool in_degrees;
} PlaceColumns;

static bool find_column(const Table *table, const Matches *matches, const char *key,
                        const char *const *names, size_t *column) {
    const char *chosen = matches_name(matches, key);
    return chosen != key ? table_require(table, chosen, column) == OK
                         : table_find(table, names, column);
}

// Surveys made before GPS often come with a second pair of columns that fits today's maps.
static bool find_places(const Table *table, const Matches *matches, PlaceColumns *columns) {
    const char *x = "x";
    columns->in_degrees =
        matches_name(matches, x) == x &&
        find_column(table, matches, "lon",
                    ALIASES("longitude shifted", "lon shifted", "longitude corrected",
                            "lon corrected", "longitude", "lon", "long", "lng"),
                    &columns->east) &&
        find_column(table, matches, "lat",
                    ALIASES("latitude shifted", "lat shifted", "latitude corrected",
                            "lat corrected", "latitude", "lat"),
                    &columns->north);
    return columns->in_degrees ||
           (find_column(table, matches, "x", ALIASES("x", "easting", "east"), &columns->east) &&
            find_column(table, matches, "y", ALIASES("y", "northing", "north"), &columns->north));
}

static bool names_a_probe(const Dataset *dataset, const Table *table, const Matches *matches) {
    Coordinate probes;
    size_t names = 0;
    if (!dataset_has(dataset, "probe") || dataset_coordinate(dataset, "probe", &probes) != OK ||
        !probes.labels || !observed_names_column(table, &names))
        return false;
    for (size_t probe = 0; probe < probes.length; probe++)
        for (size_t row = 0; row < table->row_count; row++)
            if (strcasecmp(matches_name(matches, probes.labels[probe]),
                           table_cell(table, row, names)) == 0)
                return true;
    return false;
}

static bool matches_a_coordinate(const Matches *matches, const Table *table, Status *status) {
    bool any = false;
    for (const char *const *key = ALIASES("lon", "lat", "x", "y"); *key && *status == OK; key++)
        if (matches_name(matches, *key) != *key)
            any = true, *status = table_require(table, matches_name(matches, *key), &(size_t){0});
    return any;
}

bool table_is_survey(const Dataset *dataset, const Table *table, const Matches *matches) {
    return dataset_rank(dataset, "max_water_level") == 2 &&
           (!dataset_has(dataset, "probe") || matches_a_coordinate(matches, table, &(Status){OK}) ||
            find_places(table, matches, &(PlaceColumns){0})) &&
           !names_a_probe(dataset, table, matches);
}

static Status move_to_grid(const Table *table, const PlaceColumns *columns, const ResultGrid *grid,
                           const char *crs, double *const at[2]) {
    for (size_t row = 0; row < table->row_count; row++) {
        if (columns->in_degrees && (fabs(at[0][row]) > 360 || fabs(at[1][row]) > 90))
            return BAD_INPUT("%s:%zu: \"%s\", \"%s\" is not a longitude and a latitude",
                             table->path, table->lines[row], table_cell(table, row, columns->east),
                             table_cell(table, row, columns->north));
        at[0][row] = result_grid_unwrap(grid, at[0][row]);
    }
    if (!columns->in_degrees || grid->on_sphere)
        return OK;
    for (size_t first = 0, end = 0; first < table->row_count; first = ++end) { // between gaps
        while (end < table->row_count && !isnan(at[0][end] + at[1][end]))
            end++;
        if (end > first)
            TRY(crs_transform(CRS_LONGITUDE_LATITUDE, crs, end - first, at[0] + first,
                              at[1] + first));
    }
    return OK;
}

static Status read_places(const Dataset *dataset, const ResultGrid *grid, const Table *table,
                          const Matches *matches, SurveyTable *survey) {
    double **at = survey->at;
    const char *crs = result_grid_crs(dataset, grid);
    PlaceColumns columns;
    Status status = OK;
    matches_a_coordinate(matches, table, &status);
    TRY(status);
    if (!find_places(table, matches, &columns))
        return BAD_INPUT("%s: a survey needs the columns lon and lat, or x and y; name others as "
                         "in --match lon=COLUMN",
                         table->path);
    if (columns.in_degrees && !crs)
        return BAD_INPUT("%s: its places are in degrees, but the case had no coordinate system",
                         table->path);
    const char *unit = columns.in_degrees || grid->on_sphere ? NULL : "m";
    TRY(table_numbers(dataset->arena, table, columns.east, unit, &at[0]));
    TRY(table_numbers(dataset->arena, table, columns.north, unit, &at[1]));
    TRY_MEMORY(survey->columns_used = arena_format(dataset->arena, "places from %s and %s",
                                                   table->columns[columns.east].name,
                                                   table->columns[columns.north].name));
    return move_to_grid(table, &columns, grid, crs, at);
}

// One column, or the middle of a range.
static Status read_heights(Arena *arena, const Table *table, const char *column,
                           SurveyTable *survey) {
    size_t low = 0, high = 0;
    if (column)
        TRY(table_require(table, column, &low));
    if (column ||
        table_find(table,
                   ALIASES("runup", "runup height", "runup ht", "height", "observed", "measured",
                           "value", "max_water_level", "level", "elevation", "z"),
                   &low))
        high = low;
    else if (!table_find(table, ALIASES("low", "min", "lowest"), &low) ||
             !table_find(table, ALIASES("high", "max", "highest"), &high))
        return BAD_INPUT(
            "%s: no column is called \"runup\" or \"height\"; choose one with --column",
            table->path);
    double *tops = NULL;
    TRY(table_numbers(arena, table, low, "m", &survey->heights));
    TRY(table_numbers(arena, table, high, "m", &tops));
    for (size_t row = 0; row < table->row_count; row++) // fmin and fmax pass over a missing end
        survey->heights[row] =
            (fmin(survey->heights[row], tops[row]) + fmax(survey->heights[row], tops[row])) / 2;
    TRY_MEMORY(survey->columns_used = arena_format(
                   arena, low == high ? "%s; heights from %s" : "%s; heights midway from %s to %s",
                   survey->columns_used, table->columns[low].name, table->columns[high].name));
    return OK;
}

Status survey_table_read(const Dataset *dataset, const ResultGrid *grid, const Table *table,
                         const Matches *matches, const char *column, SurveyTable *survey) {
    TRY(read_places(dataset, grid, table, matches, survey));
    return read_heights(dataset->arena, table, column, survey);
}
