#include "air/weather/station_table.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "air/weather/fixed_columns.h"
#include "case/calendar.h"
#include "case/units.h"

typedef enum {
    X,
    Y,
    LON,
    LAT,
    HEIGHT,
    ALTITUDE,
    SPEED,
    DIRECTION,
    U,
    V,
    AIR_TEMPERATURE,
    CLOUD,
    RAIN_RATE,
    DIRECTION_SPREAD,
    OBUKHOV_LENGTH,
    USTAR,
    LID,
    FIELD_COUNT
} Field;

// A name may imply a unit, after a colon. Any name may also end in one, as in speed_m/s.
static const struct {
    const char *unit, *const *names;
    const char *unit_column; // WindNinja gives units row by row
} fields[FIELD_COUNT] = {
    [X] = {"m", ALIASES("x", "easting", "east"), NULL},
    [Y] = {"m", ALIASES("y", "northing", "north"), NULL},
    [LON] = {NULL, ALIASES("lon", "longitude", "long", "lon/xcoord"), NULL},
    [LAT] = {NULL, ALIASES("lat", "latitude", "lat/ycoord"), NULL},
    [HEIGHT] = {"m", ALIASES("height", "z", "height agl", "anemometer height", "sensor height"),
                "height units"},
    [ALTITUDE] = {"m", ALIASES("geopotential height", "hght", "altitude"), NULL},
    [SPEED] = {"m/s",
               ALIASES("speed", "wind speed", "ws", "wspd", "spd", "ff", "sknt:knot", "sped:mph"),
               "speed units"},
    [DIRECTION] = {"degree",
                   ALIASES("direction", "wind direction", "wind dir", "wd", "wdir", "dir", "dd",
                           "drct"),
                   NULL},
    [U] = {"m/s", ALIASES("u", "eastward wind"), NULL},
    [V] = {"m/s", ALIASES("v", "northward wind"), NULL},
    [AIR_TEMPERATURE] = {"K",
                         ALIASES("temperature", "air temperature", "temp", "tmpf:degF",
                                 "tmpc:degC"),
                         "temperature units"},
    [CLOUD] = {"1", ALIASES("cloud cover", "cloud", "clouds"), NULL},
    [RAIN_RATE] = {"mm/h",
                   ALIASES("rain", "rain rate", "precipitation", "p01i:inch/h", "p01m:mm/h"), NULL},
    [DIRECTION_SPREAD] = {"degree", ALIASES("sigma theta"), NULL},
    [OBUKHOV_LENGTH] = {"m", ALIASES("obukhov length"), NULL},
    [USTAR] = {"m/s", ALIASES("friction velocity", "ustar"), NULL},
    [LID] = {"m", ALIASES("mixing height"), NULL},
};

enum { SKY_LAYERS = 4 };
#define ABSENT SIZE_MAX

typedef struct {
    StationFile *file;
    Table table;
    size_t columns[FIELD_COUNT], unit_columns[FIELD_COUNT];
    size_t name, time, date, stability, system, sky[SKY_LAYERS];
    // The ascent in hand, where heights are above sea level.
    StationSite launch_site;
    double launch_time, launch_altitude, last_altitude;
} Reading;

static size_t find_column(const Table *table, const char *const *names) {
    size_t column = 0;
    return table_find(table, names, &column) ? column : ABSENT;
}

// Rain in a length is that of an hour.
static const char *weather_unit(const char *unit) {
    static const char *const spellings[][2] = {{"oktas", "0.125"}, {"okta", "0.125"},
                                               {"tenths", "0.1"},  {"m_s", "m/s"},
                                               {"ms", "m/s"},      {"kmh", "km/h"}};
    for (size_t k = 0; unit && k < COUNT_OF(spellings); k++)
        if (strcasecmp(unit, spellings[k][0]) == 0)
            return spellings[k][1];
    return unit ? unit_as_temperature(unit) : NULL;
}

static bool heading_matches(TableColumn *column, const char *alias) {
    char name[64], stem[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(alias, ":"), alias);
    if (table_names_match(column->name, name)) {
        if (!column->unit && strchr(alias, ':'))
            column->unit = strchr(alias, ':') + 1;
        return true;
    }
    for (const char *cut = column->name; !column->unit && (cut = strpbrk(cut, "_ ")); cut++) {
        snprintf(stem, sizeof stem, "%.*s", (int)(cut - column->name), column->name);
        if (table_names_match(stem, name) && cut[1] && units_known(weather_unit(cut + 1)))
            return column->unit = cut + 1, true;
    }
    return false;
}

static size_t find_field(Table *table, Field field) {
    for (const char *const *alias = fields[field].names; *alias; alias++)
        for (size_t k = 0; k < table->column_count; k++) {
            TableColumn *column = &table->columns[k];
            if (!heading_matches(column, *alias))
                continue;
            column->unit = weather_unit(column->unit);
            if (field == RAIN_RATE && column->unit && strcmp(column->unit, "mm") == 0)
                column->unit = "mm/h";
            return k;
        }
    return ABSENT;
}

static Status find_columns(Reading *reading) {
    Table *table = &reading->table;
    const size_t *columns = reading->columns;
    for (Field field = 0; field < FIELD_COUNT; field++) {
        reading->columns[field] = find_field(table, field);
        reading->unit_columns[field] = find_column(table, ALIASES(fields[field].unit_column));
    }
    reading->name = find_column(
        table, ALIASES("name", "station", "station name", "station id", "site", "id", "stid"));
    reading->time = find_column(
        table, ALIASES("time", "date time", "valid", "timestamp", "utc", "time utc", "date/time"));
    reading->date = find_column(table, ALIASES("date"));
    reading->stability = find_column(table, ALIASES("stability", "stability class", "class"));
    reading->system = find_column(table, ALIASES("coord sys"));
    for (int k = 0; k < SKY_LAYERS; k++)
        reading->sky[k] = find_column(table, ALIASES((char[]){'s', 'k', 'y', 'c', "1234"[k], 0}));
    if ((columns[SPEED] == ABSENT || columns[DIRECTION] == ABSENT) &&
        (columns[U] == ABSENT || columns[V] == ABSENT))
        return BAD_INPUT(
            "%s: there is no column \"%s\"; a wind needs speed and direction, or u and v",
            table->path, columns[SPEED] == ABSENT ? "speed" : "direction");
    if (reading->time == ABSENT && reading->date != ABSENT &&
        !table->columns[(reading->date + 1) % table->column_count].repeats_time &&
        find_column(table, ALIASES("hour", "hr", "hh", "hhmm")) != ABSENT)
        return BAD_INPUT("%s: the time of day must be in a column \"time\", written like 13:00",
                         table->path);
    if (reading->file->network->aloft && columns[HEIGHT] == ABSENT && columns[ALTITUDE] == ABSENT)
        return BAD_INPUT("%s: a sounding needs a column \"height\" or \"altitude\"", table->path);
    return OK;
}

static const char *cell_or_empty(const Reading *reading, size_t row, size_t column) {
    return column == ABSENT ? "" : table_cell(&reading->table, row, column);
}

// ASOS writes M for missing and T for a trace of rain; METARs, VRB for a variable direction.
static Status read_field(Reading *reading, size_t row, Field field, double *value) {
    size_t column = reading->columns[field];
    const char *cell = cell_or_empty(reading, row, column);
    *value = field == RAIN_RATE && strcmp(cell, "T") == 0 ? 0 : NAN;
    if (!*cell || *value == 0 || strcmp(cell, "M") == 0 || strcasecmp(cell, "VRB") == 0 ||
        (field == DIRECTION && strcasecmp(cell, "calm") == 0))
        return OK;
    if (field == SPEED && strcasecmp(cell, "calm") == 0)
        return *value = 0, OK;
    if (field == DIRECTION && units_compass(cell, value))
        return OK;
    if (reading->unit_columns[field] != ABSENT)
        reading->table.columns[column].unit =
            weather_unit(cell_or_empty(reading, row, reading->unit_columns[field]));
    return table_number(&reading->table, row, column, fields[field].unit, value);
}

static Status read_time(const Reading *reading, size_t row, double *time) {
    *time = NAN;
    if (reading->time == ABSENT && reading->date == ABSENT)
        return OK;
    const char *clock = cell_or_empty(reading, row, reading->time);
    const char *date = strlen(clock) > 8 && strspn(clock, "0123456789") >= 4
                           ? ""
                           : cell_or_empty(reading, row, reading->date);
    if (!*clock && !*date && reading->system != ABSENT)
        return OK; // WindNinja's file for a single time
    char text[96];
    snprintf(text, sizeof text, "%s%s%s", date, *date && *clock ? " " : "", clock);
    TRY(calendar_parse(text, time));
    bool has_zone = strlen(text) > 10 && strpbrk(text + 10, "ZzUG+-");
    reading->file->took_utc_offset |= !has_zone;
    *time -= has_zone ? 0 : reading->file->settings->utc_offset;
    return OK;
}

// The most that any layer of a METAR covers.
static double sky_cover(const Reading *reading, size_t row) {
    static const struct {
        const char *code;
        double oktas;
    } codes[] = {{"CLR", 0},   {"SKC", 0}, {"NSC", 0}, {"NCD", 0}, {"FEW", 1.5},
                 {"SCT", 3.5}, {"BKN", 6}, {"OVC", 8}, {"VV", 8}};
    double cover = NAN;
    for (int layer = 0; layer < SKY_LAYERS; layer++)
        for (size_t k = 0; k < COUNT_OF(codes); k++)
            if (strcmp(cell_or_empty(reading, row, reading->sky[layer]), codes[k].code) == 0)
                cover = fmax(cover, codes[k].oktas / 8);
    return cover;
}

static Status require_within(const char *name, double value, double low, double high,
                             const char *advice) {
    if (value < low || value > high)
        return BAD_INPUT("%s is %g, but must be from %g to %g%s", name, value, low, high, advice);
    return OK;
}

static Status set_conditions(const Reading *reading, size_t row, const double *numbers,
                             WeatherReport *report) {
    const char *class = cell_or_empty(reading, row, reading->stability);
    int letter = toupper((unsigned char)*class);
    if (!cell_is_missing(class) && (class[1] || letter < 'A' || letter > 'G'))
        return BAD_INPUT("the stability class is \"%s\", but must be a letter from A to G", class);
    if (!reading->file->network->aloft)
        TRY(require_within("temperature", numbers[AIR_TEMPERATURE], 170, 340,
                           " K; name another unit in the header, as in \"temperature (degC)\""));
    TRY(require_within("cloud cover", numbers[CLOUD], 0, 1,
                       "; name another unit in the header, as in \"cloud cover (%)\""));
    TRY(require_within("rain", numbers[RAIN_RATE], 0, 2000, " mm/h"));
    TRY(require_within("sigma_theta", numbers[DIRECTION_SPREAD], 0, 180, " degrees"));
    TRY(require_within("friction velocity", numbers[USTAR], 0, 10, " m/s"));
    TRY(require_within("mixing height", numbers[LID], 1, 1e5, " m"));
    if (fabs(numbers[OBUKHOV_LENGTH]) < 0.01)
        return BAD_INPUT("the Obukhov length cannot be %g m", numbers[OBUKHOV_LENGTH]);
    double *values = report->values;
    values[WEATHER_STABILITY] = cell_is_missing(class) ? NAN : fmin(letter - 'A', 'F' - 'A');
    values[WEATHER_TEMPERATURE] = numbers[AIR_TEMPERATURE];
    values[WEATHER_CLOUD_COVER] = fmax(numbers[CLOUD], sky_cover(reading, row));
    values[WEATHER_RAIN] = numbers[RAIN_RATE];
    values[WEATHER_SIGMA_THETA] = numbers[DIRECTION_SPREAD] * WEATHER_DEGREE;
    values[WEATHER_INVERSE_OBUKHOV] = 1 / numbers[OBUKHOV_LENGTH];
    values[WEATHER_FRICTION_VELOCITY] = numbers[USTAR];
    values[WEATHER_MIXING_HEIGHT] = numbers[LID];
    return OK;
}

// A balloon drifts and takes time, so its levels go under the place and time of its first wind,
// which is taken to be at the ground. A fall in altitude starts the next ascent.
static Status refer_to_launch(Reading *reading, double altitude, StationSite *site,
                              WeatherReport *report) {
    bool falls = altitude <= fmax(reading->last_altitude, reading->launch_altitude) - 100;
    if (falls && station_sites_equal(site, &reading->launch_site) &&
        equal_or_both_nan(report->time, reading->launch_time))
        return BAD_INPUT("the altitude falls to %g m; list a sounding from the ground up",
                         altitude);
    if (falls || isnan(reading->last_altitude) ||
        strcmp(site->name, reading->launch_site.name) != 0) {
        reading->launch_site = *site;
        reading->launch_time = report->time;
        reading->launch_altitude = altitude;
    }
    reading->last_altitude = altitude;
    *site = reading->launch_site;
    report->time = reading->launch_time;
    report->height = fmax(altitude - reading->launch_altitude, station_file_height(reading->file));
    return OK;
}

static Status add_row(Reading *reading, size_t row, const double *numbers) {
    StationFile *file = reading->file;
    StationSite site = {cell_or_empty(reading, row, reading->name), numbers[X], numbers[Y],
                        numbers[LON], numbers[LAT]};
    if (strcasecmp(cell_or_empty(reading, row, reading->system), "PROJCS") == 0)
        site = (StationSite){site.name, site.lon, site.lat, NAN, NAN};
    if (!isnan(site.x) != !isnan(site.y) || !isnan(site.lon) != !isnan(site.lat))
        return BAD_INPUT("this row has only one of its two coordinates");
    TRY(require_within("latitude", site.lat, -90, 90, ""));
    TRY(require_within("longitude", site.lon, -360, 360, ""));
    TRY(require_within("height", numbers[HEIGHT], file->network->aloft ? 0 : 0.01, 1e5, " m"));
    WeatherReport report = report_blank(NAN, numbers[HEIGHT]);
    TRY(read_time(reading, row, &report.time));
    if (reading->columns[SPEED] != ABSENT && reading->columns[DIRECTION] != ABSENT)
        TRY(report_set_wind(&report, numbers[SPEED], numbers[DIRECTION]));
    else if (!isnan(numbers[U] + numbers[V]))
        TRY(report_set_wind(&report, hypot(numbers[U], numbers[V]),
                            180 + atan2(numbers[U], numbers[V]) / WEATHER_DEGREE));
    TRY(set_conditions(reading, row, numbers, &report));
    if (isnan(report.height) && !file->network->aloft)
        report.height = station_file_height(file);
    else if (isnan(report.height) && !isnan(numbers[ALTITUDE] + report.values[WEATHER_EAST]))
        TRY(refer_to_launch(reading, numbers[ALTITUDE], &site, &report));
    return isnan(report.height) ? OK : station_file_add(file, site, report);
}

static void warn_of_headings(const Reading *reading) {
    const Table *table = &reading->table;
    size_t time = reading->time != ABSENT ? reading->time : reading->date;
    if (time != ABSENT && reading->file->settings->utc_offset == 0)
        table_warn_of_zone(table, time, "give utc_offset beside \"file\"");
    for (size_t k = 0; reading->columns[HEIGHT] == ABSENT && !reading->file->network->aloft &&
                       k < table->column_count;
         k++)
        if (k != reading->columns[LID] && strcasestr(table->columns[k].name, "height"))
            warning("%s: the column \"%s\" is ignored, and the wind is taken as that at %g m. If "
                    "it is the height of the wind, call it \"height\"",
                    table->path, table->columns[k].name, reading->file->settings->height);
}

static Status read_rows(Reading *reading, Arena *scratch) {
    const Table *table = &reading->table;
    TRY(table_read(scratch, reading->file->settings->file, &reading->table));
    TRY(find_columns(reading));
    warn_of_headings(reading);
    for (size_t row = 0; row < table->row_count; row++) {
        double numbers[FIELD_COUNT];
        for (Field field = 0; field < FIELD_COUNT; field++)
            TRY(read_field(reading, row, field, &numbers[field]));
        TRY_ON_LINE(table->path, table->lines[row], add_row(reading, row, numbers));
    }
    return OK;
}

Status station_table_read(StationFile *file) {
    Arena scratch = {0};
    Reading reading = {
        .file = file, .launch_site.name = "", .launch_altitude = NAN, .last_altitude = NAN};
    Status status = read_rows(&reading, &scratch);
    arena_release(&scratch);
    return status;
}
