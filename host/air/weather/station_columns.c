#include "air/weather/station_columns.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "case/units.h"
#include "geo/survey_axes.h"

// A name may imply a unit, after a colon. Any name may also end in one, as in speed_m/s.
static const struct {
    const char *unit, *const *names;
} fields[STATION_FIELD_COUNT] = {
    [STATION_X] = {"m", ALIASES("x", "easting", "east")},
    [STATION_Y] = {"m", ALIASES("y", "northing", "north")},
    [STATION_LON] = {NULL, ALIASES("lon", "longitude", "long", "lon/xcoord")},
    [STATION_LAT] = {NULL, ALIASES("lat", "latitude", "lat/ycoord")},
    [STATION_HEIGHT] = {"m",
                        ALIASES("height", "z", "height agl", "anemometer height", "sensor height")},
    [STATION_ALTITUDE] = {"m", ALIASES("geopotential height", "hght", "altitude")},
    [STATION_SPEED] = {"m/s", ALIASES("speed", "wind speed", "wind spd", "ws", "wspd", "spd", "ff",
                                      "sknt:knot", "sped:mph")},
    [STATION_DIRECTION] = {"degree", ALIASES("direction", "wind direction", "wind dir", "wd",
                                             "wdir", "dir", "dd", "drct")},
    [STATION_U] = {"m/s", ALIASES("u", "eastward wind")},
    [STATION_V] = {"m/s", ALIASES("v", "northward wind")},
    [STATION_TEMPERATURE] = {"K", ALIASES("temperature", "air temperature", "air temp", "temp",
                                          "tmpf:degF", "tmpc:degC")},
    [STATION_CLOUD] = {"1", ALIASES("cloud cover", "cloud", "clouds")},
    [STATION_RAIN] = {"mm/h", ALIASES("rain", "rain rate", "rainfall", "precipitation", "precip",
                                      "precip. amount", "p01i:inch", "p01m:mm")},
    [STATION_SIGMA_THETA] = {"degree", ALIASES("sigma theta")},
    [STATION_OBUKHOV_LENGTH] = {"m", ALIASES("obukhov length")},
    [STATION_USTAR] = {"m/s", ALIASES("friction velocity", "ustar")},
    [STATION_LID] = {"m", ALIASES("mixing height")},
};

const char *station_field_unit(StationField field) { return fields[field].unit; }

const char *weather_unit(const char *unit) {
    static const char *const spellings[][2] = {{"oktas", "0.125"},
                                               {"okta", "0.125"},
                                               {"tenths", "0.1"},
                                               {"m_s", "m/s"},
                                               {"ms", "m/s"},
                                               {"kmh", "km/h"},
                                               {"km/h", "km/h"},
                                               {"m/s", "m/s"},
                                               // of water
                                               {"mm", "mm"},
                                               {"in", "in"},
                                               {"kg m-2", "mm"},
                                               {"kg/m2", "mm"},
                                               {"kg m-2 s-1", "mm/s"},
                                               {"kg/m2/s", "mm/s"}};
    for (size_t k = 0; unit && k < COUNT_OF(spellings); k++)
        if (strcasecmp(unit, spellings[k][0]) == 0)
            return spellings[k][1];
    return unit ? unit_as_temperature(unit) : NULL;
}

static size_t take_column(const Table *table, const char *const *names) {
    size_t column = 0;
    return table_take(table, names, &column) ? column : STATION_NO_COLUMN;
}

// The length of a name without an ending such as _80m, which gives a height; or else 0.
static size_t stem_before_height(const char *name, double *height) {
    for (const char *cut = name; (cut = strpbrk(cut, "_ ")); cut++) {
        const char *rest =
            isdigit((unsigned char)cut[1]) ? text_scan_number(cut + 1, height) : NULL;
        if (rest && *height > 0 && strcasecmp(rest + (*rest == ' '), "m") == 0)
            return (size_t)(cut - name);
    }
    return 0;
}

static bool heading_matches(TableColumn *column, const char *alias, double *height) {
    char name[64], stem[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(alias, ":"), alias);
    size_t length = stem_before_height(column->name, height);
    *height = length ? *height : NAN;
    snprintf(stem, sizeof stem, "%.*s", (int)(length ? length : strlen(column->name)),
             column->name);
    if (table_names_match(stem, name)) {
        if (!column->unit && strchr(alias, ':'))
            column->unit = strchr(alias, ':') + 1;
        return true;
    }
    // To UDUNITS, the 2 of direction_2 would be two radians.
    for (const char *cut = column->name; !column->unit && (cut = strpbrk(cut, "_ ")); cut++) {
        snprintf(stem, sizeof stem, "%.*s", (int)(cut - column->name), column->name);
        if (table_names_match(stem, name) && cut[1] && !isdigit((unsigned char)cut[1]) &&
            units_known(weather_unit(cut + 1)))
            return column->unit = cut + (strncmp(cut, " in ", 4) == 0 ? 4 : 1), true;
    }
    return false;
}

// What the case names comes first, then a plain heading, then that nearest to the wanted height.
static size_t find_field(Table *table, StationField field, double wanted, double *height) {
    size_t best = STATION_NO_COLUMN;
    double least = INFINITY, own = NAN;
    for (const char *const *alias = fields[field].names; *alias; alias++)
        for (size_t k = 0; k < table->column_count; k++) {
            TableColumn heading = table->columns[k];
            if (!heading_matches(&heading, *alias, &own))
                continue;
            double distance = heading.given ? -2 : isnan(own) ? -1 : fabs(own - wanted);
            if (distance < least) {
                table->columns[k].unit = weather_unit(heading.unit);
                best = k, least = distance, *height = own;
            }
        }
    if (best != STATION_NO_COLUMN)
        table_use(table, best, fields[field].names[0]);
    return best;
}

static void find_fields(const StationFile *file, Table *table, StationColumns *columns) {
    columns->wind_height = NAN;
    for (StationField field = 0; field < STATION_FIELD_COUNT; field++) {
        double height = NAN;
        double wanted = field == STATION_TEMPERATURE  ? 2
                        : isnan(columns->wind_height) ? file->settings->height
                                                      : columns->wind_height;
        columns->of_field[field] = find_field(table, field, wanted, &height);
        char one[32], several[32];
        snprintf(one, sizeof one, "%s unit", fields[field].names[0]);
        snprintf(several, sizeof several, "%s units", fields[field].names[0]);
        columns->units_of_field[field] = take_column(table, ALIASES(several, one));
        if ((field == STATION_SPEED || field == STATION_U) && isnan(columns->wind_height))
            columns->wind_height = height;
    }
    // Open-Meteo's "rain" leaves out showers and snow.
    size_t *rain = &columns->of_field[STATION_RAIN], all = 0;
    if (table->layout && *rain != STATION_NO_COLUMN && !table->columns[*rain].given &&
        table_find(table, ALIASES("precipitation"), &all)) {
        table->columns[*rain].use.is_taken = false;
        table->columns[all].unit = weather_unit(table->columns[all].unit);
        table_use(table, *rain = all, "rain");
    }
}

static void settle_rain(Table *table, StationColumns *columns) {
    if (columns->of_field[STATION_RAIN] == STATION_NO_COLUMN)
        return;
    TableColumn *column = &table->columns[columns->of_field[STATION_RAIN]];
    if (!column->unit || units_conversion(column->unit, "mm", &(Conversion){0}) != OK)
        return;
    bool is_metar = strncasecmp(column->heading, "p01", 3) == 0;
    columns->rain = is_metar ? RAIN_SINCE_ROUTINE_REPORT : RAIN_SINCE_LAST_ROW;
    column->use.as =
        is_metar ? "rain, summed since the routine report" : "rain, summed since the row before";
}

static Status require_wind(const StationFile *file, const Table *table,
                           const StationColumns *columns) {
    const size_t *of = columns->of_field;
    if ((of[STATION_SPEED] == STATION_NO_COLUMN || of[STATION_DIRECTION] == STATION_NO_COLUMN) &&
        (of[STATION_U] == STATION_NO_COLUMN || of[STATION_V] == STATION_NO_COLUMN))
        return BAD_INPUT(
            "%s: there is no column \"%s\"; a wind needs speed and direction, or u and "
            "v. Beside \"file\", \"columns\" can name them",
            table->path, of[STATION_SPEED] == STATION_NO_COLUMN ? "speed" : "direction");
    if (columns->time == STATION_NO_COLUMN && columns->date != STATION_NO_COLUMN &&
        !table->columns[(columns->date + 1) % table->column_count].repeats_time &&
        table_find(table, ALIASES("hour", "hr", "hh", "hhmm"), &(size_t){0}))
        return BAD_INPUT("%s: the time of day must be in a column \"time\", written like 13:00",
                         table->path);
    if (file->network->aloft && of[STATION_HEIGHT] == STATION_NO_COLUMN &&
        of[STATION_ALTITUDE] == STATION_NO_COLUMN)
        return BAD_INPUT("%s: a sounding needs a column \"height\" or \"altitude\"", table->path);
    return OK;
}

// A column that is passed over, though it seems to hold something that the run then lacks.
static void warn_of_unused(const StationFile *file, const Table *table,
                           const StationColumns *columns) {
    static const struct {
        const char *word;
        StationField field;
    } hints[] = {{"rain", STATION_RAIN},  {"precip", STATION_RAIN},
                 {"prcp", STATION_RAIN},  {"cloud", STATION_CLOUD},
                 {"mixing", STATION_LID}, {"obukhov", STATION_OBUKHOV_LENGTH}};
    for (size_t k = 0; k < table->column_count && !file->network->aloft; k++) {
        const TableColumn *column = &table->columns[k];
        if (column->use.is_taken || column->given)
            continue;
        if (columns->of_field[STATION_HEIGHT] == STATION_NO_COLUMN && isnan(columns->wind_height) &&
            strcasestr(column->name, "height"))
            warning("%s: the column \"%s\" is ignored, and the wind is taken as that at %g m. If "
                    "it is the height of the wind, call it \"height\"",
                    table->path, column->name, file->settings->height);
        for (StationField field = STATION_SPEED; field <= STATION_DIRECTION; field++) {
            size_t taken = columns->of_field[field];
            if (taken != STATION_NO_COLUMN && !table->columns[taken].given &&
                strcmp(table->columns[taken].name, column->name) != 0 &&
                table_names_match(column->name, fields[field].names[1]))
                warning("%s: %s is taken as the wind's %s, and not %s. Name the right one under "
                        "\"columns\"",
                        table->path, table_label(table, taken).text, fields[field].names[0],
                        table_label(table, k).text);
        }
        for (size_t h = 0; h < COUNT_OF(hints); h++)
            if (columns->of_field[hints[h].field] == STATION_NO_COLUMN &&
                strcasestr(column->name, hints[h].word))
                warning("%s: the column \"%s\" is ignored. If it holds the %s, name it under "
                        "\"columns\"",
                        table->path, column->name, fields[hints[h].field].names[0]);
    }
}

static void warn_of_assumptions(const StationFile *file, const Table *table,
                                const StationColumns *columns) {
    const StationFileSettings *given = file->settings;
    size_t time = columns->time != STATION_NO_COLUMN ? columns->time : columns->date;
    size_t speed = columns->of_field[STATION_SPEED];
    const char *layout = table->layout ? table->layout : "";
    if (time != STATION_NO_COLUMN && given->utc_offset == 0)
        table_warn_of_zone(table, time, "give utc_offset beside \"file\"");
    if (strcmp(layout, "CO-OPS") == 0 && speed != STATION_NO_COLUMN && !table->columns[speed].unit)
        warning("%s: CO-OPS does not state its units, so speeds are taken as m/s. If you asked "
                "for English units, add \"columns: {speed: {unit: knot}}\"",
                table->path);
    if (!*layout && speed != STATION_NO_COLUMN && !table->columns[speed].unit &&
        strcmp(table->columns[speed].name, "wspd") == 0)
        warning("%s: \"wspd\" has no unit, so it is taken as m/s. If it comes from Meteostat, add "
                "\"columns: {speed: {name: wspd, unit: km/h}}\"",
                table->path);
    if (strcmp(layout, "DWD") == 0 && speed != STATION_NO_COLUMN && time != STATION_NO_COLUMN &&
        text_ends_with(table->columns[speed].heading, "_10") && given->utc_offset == 0 &&
        strncmp(table_cell(table, 0, time), "2000", 4) < 0)
        warning("%s: DWD kept its records of ten minutes in Central European Time until 2000, but "
                "they are read as UTC; give utc_offset beside \"file\"",
                table->path);
    if (strcmp(layout, "NDBC") == 0 && !node_member(given->node, "height"))
        warning("%s: NDBC does not state the anemometer's height, so it is taken as %g m. A "
                "buoy's is near 4 m; give it as \"height\"",
                table->path, given->height);
}

// Marks such as 999 that stand far from the other values, or beyond what weather does.
static void drop_gap_marks(const StationFile *file, const Table *table,
                           const StationColumns *columns) {
    static const struct {
        StationField field;
        double low, high;
    } likely[] = {{STATION_SPEED, 0, 50},
                  {STATION_U, -50, 50},
                  {STATION_V, -50, 50},
                  {STATION_TEMPERATURE, 183, 335},
                  {STATION_RAIN, 0, STATION_MOST_RAIN},
                  {STATION_DIRECTION, 0, 360},
                  {STATION_CLOUD, 0, 1},
                  {STATION_SIGMA_THETA, 0, 180},
                  {STATION_USTAR, 0, 10},
                  {STATION_LID, 1, 8000}};
    for (size_t k = 0; k < COUNT_OF(likely) && !file->network->aloft; k++) {
        StationField field = likely[k].field;
        size_t column = columns->of_field[field];
        if (column == STATION_NO_COLUMN)
            continue;
        if (field <= STATION_RAIN && field != STATION_DIRECTION && field != STATION_CLOUD)
            table_drop_gap_marks(table, column);
        // Without its unit, 99 may well be a cloud cover in percent.
        if (columns->units_of_field[field] == STATION_NO_COLUMN &&
            (table->columns[column].unit ||
             (field != STATION_CLOUD && field != STATION_TEMPERATURE)))
            table_drop_marks_beyond(
                table, column,
                field == STATION_RAIN && columns->rain != RAIN_AS_RATE ? "mm" : fields[field].unit,
                likely[k].low, likely[k].high);
    }
}

// Canada's tables have the whole time in one column, and its clock again in another.
static size_t find_time(const Table *table) {
    const char *const *names =
        ALIASES("time", "date time", "valid", "timestamp", "utc", "time utc", "date/time");
    size_t time = 0;
    bool is_clock = table_find(table, names, &time) && !table->columns[time].given &&
                    cell_holds_clock(table_cell(table, 0, time)) &&
                    !cell_holds_date(table_cell(table, 0, time)) &&
                    !table_find(table, ALIASES("date"), &time) &&
                    table_find(table, names + 1, &time);
    time = take_column(table, names + is_clock);
    if (time != STATION_NO_COLUMN)
        table_use(table, time, "time");
    return time;
}

Status station_columns_find(const StationFile *file, Table *table, StationColumns *columns) {
    *columns = (StationColumns){0};
    find_fields(file, table, columns);
    columns->name = take_column(
        table, ALIASES("name", "station", "station name", "station id", "site", "id", "stid"));
    columns->time = find_time(table);
    columns->date = take_column(table, ALIASES("date"));
    columns->stability = take_column(table, ALIASES("stability", "stability class", "class"));
    columns->system = take_column(table, ALIASES("coord sys"));
    for (int k = 0; k < STATION_SKY_LAYERS; k++) {
        columns->sky[k] = take_column(table, ALIASES((char[]){'s', 'k', 'y', 'c', "1234"[k], 0}));
        if (columns->sky[k] != STATION_NO_COLUMN)
            table_use(table, columns->sky[k], "cloud cover");
    }
    settle_rain(table, columns);
    size_t *x = &columns->of_field[STATION_X], *y = &columns->of_field[STATION_Y];
    if (*x != STATION_NO_COLUMN && *y != STATION_NO_COLUMN)
        survey_axes_settle(table, file->network->crs, x, y);
    TRY(require_wind(file, table, columns));
    warn_of_unused(file, table, columns);
    warn_of_assumptions(file, table, columns);
    drop_gap_marks(file, table, columns);
    return OK;
}
