#include "case/table_layouts.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/table_naming.h"

typedef struct {
    const char *heading;
    const char *name; // NULL keeps the heading; "" hides a column that would be mistaken
    const char *unit; // unless the file gives one
    double gap;       // 0 for none
} KnownColumn;

typedef struct {
    const char *name;
    const char *const *signature; // headings that it always has
    const KnownColumn *columns;
    double gap; // in every column
    Status (*mend)(Arena *arena, const Table *table);
} KnownLayout;

static char **cell_at(const Table *table, size_t row, size_t column) {
    return &table->cells[row * table->column_count + column];
}

// Until 1998, years had two digits.
static Status mend_ndbc(Arena *arena, const Table *table) {
    for (size_t row = 0; row < table->row_count; row++)
        if (strlen(table_cell(table, row, 0)) == 2)
            TRY_MEMORY(*cell_at(table, row, 0) =
                           arena_format(arena, "19%s", table_cell(table, row, 0)));
    return OK;
}

// The hour, from 1 to 24, follows the date. Rain of -1 is a trace.
static Status mend_knmi(Arena *arena, const Table *table) {
    size_t time = 0, hour = 0, rain = 0;
    TRY(table_require(table, "HH", &hour));
    table_find(table, ALIASES("time"), &time);
    bool has_rain = table_find(table, ALIASES("rain"), &rain);
    for (size_t row = 0; row < table->row_count; row++) {
        TRY_MEMORY(*cell_at(table, row, time) =
                       arena_format(arena, "%s %s:00", table_cell(table, row, time),
                                    table_cell(table, row, hour)));
        if (has_rain && strcmp(table_cell(table, row, rain), "-1") == 0)
            TRY_MEMORY(*cell_at(table, row, rain) = arena_format(arena, "0"));
    }
    return OK;
}

// Realtime files write MM for every gap, and historical ones as many nines as the column is wide.
static const KnownColumn ndbc[] = {{"WDIR", NULL, "degree", 999},
                                   {"WD", NULL, "degree", 999},
                                   {"DIR", NULL, "degree", 999},
                                   {"WSPD", NULL, "m/s", 99},
                                   {"SPD", NULL, "m/s", 99},
                                   {"GST", NULL, "m/s", 99},
                                   {"WVHT", NULL, "m", 99},
                                   {"ATMP", "temperature", "degC", 999},
                                   {"TIDE", NULL, "ft", 99},
                                   {"HEIGHT", NULL, "m", 9999},
                                   {"T", "", NULL, 0},
                                   {0}};

// X and R are flags. The second direction is a point of the compass.
static const KnownColumn coops_wind[] = {{"X", "", NULL, 0}, {"R", "", NULL, 0}, {0}};
static const KnownColumn coops_level[] = {{"Water Level", "level", NULL, 0}, {0}};

// A direction of 990 is variable.
static const KnownColumn dwd[] = {{"STATIONS_ID", "station", NULL, 0},
                                  {"MESS_DATUM", "time", NULL, 0},
                                  {"F", "speed", "m/s", 0},
                                  {"FF", "speed", "m/s", 0},
                                  {"FF_10", "speed", "m/s", 0},
                                  {"D", "direction", "degree", 990},
                                  {"DD", "direction", "degree", 990},
                                  {"DD_10", "direction", "degree", 990},
                                  {"TT_TU", "temperature", "degC", 0},
                                  {"TT_10", "temperature", "degC", 0},
                                  {"R1", "rain", "mm", 0},
                                  {"RWS_10", "rain", "mm", 0},
                                  {"V_N", "cloud cover", "oktas", -1},
                                  {0}};

// FH is the hour's mean wind, and FF that of its last ten minutes, like DD. U is the humidity.
static const KnownColumn knmi[] = {{"STN", "station", NULL, 0},
                                   {"YYYYMMDD", "time", NULL, 0},
                                   {"HH", "", NULL, 0},
                                   {"DD", "direction", "degree", 990},
                                   {"FF", "speed", "0.1 m/s", 0},
                                   {"T", "temperature", "0.1 degC", 0},
                                   {"RH", "rain", "0.1 mm", 0},
                                   {"N", "cloud cover", "oktas", 9},
                                   {"U", "", NULL, 0},
                                   {"Y", "", NULL, 0},
                                   {0}};

static const KnownColumn meteostat[] = {
    {"temp", "temperature", "degC", 0},  {"tavg", "temperature", "degC", 0},
    {"prcp", "rain", "mm", 0},           {"wspd", "speed", "km/h", 0},
    {"cldc", "cloud cover", "oktas", 9}, {0}};

static const KnownColumn era5[] = {{"valid_time", "time", NULL, 0},  {"u10", "u_10m", "m/s", 0},
                                   {"v10", "v_10m", "m/s", 0},       {"u100", "u_100m", "m/s", 0},
                                   {"v100", "v_100m", "m/s", 0},     {"t2m", "temperature", "K", 0},
                                   {"tp", "rain", "m", 0},           {"tcc", "cloud cover", "1", 0},
                                   {"blh", "mixing height", "m", 0}, {0}};

static const KnownLayout layouts[] = {
    {"ERA5", ALIASES("valid_time", "latitude", "longitude"), era5, 0, NULL},
    {"NDBC", ALIASES("YY", "MM", "DD", "hh"), ndbc, 0, mend_ndbc},
    {"NDBC", ALIASES("YYYY", "MM", "DD", "hh", "WD", "WSPD", "GST"), ndbc, 0, NULL},
    {"CO-OPS", ALIASES("Date Time", "Speed", "Direction", "Gust", "X", "R"), coops_wind, 0, NULL},
    {"CO-OPS", ALIASES("Date Time", "Water Level", "Sigma"), coops_level, 0, NULL},
    {"DWD", ALIASES("STATIONS_ID", "MESS_DATUM"), dwd, -999, NULL},
    {"KNMI", ALIASES("STN", "YYYYMMDD", "HH"), knmi, 0, mend_knmi},
    {"Meteostat", ALIASES("prcp", "wdir", "wspd", "pres"), meteostat, 0, NULL},
    {"Meteostat", ALIASES("wdir", "wspd", "wpgt"), meteostat, 0, NULL},
};

// NDBC has both MM and mm, and Meteostat's names in capitals are those of loggers with other units.
static bool has_heading(const KnownColumn *known, const Table *table, size_t column,
                        const char *heading) {
    return (known == ndbc || known == meteostat ? strcmp : strcasecmp)(
               table->columns[column].heading, heading) == 0;
}

static bool has_signature(const KnownColumn *known, const Table *table,
                          const char *const *signature) {
    for (size_t k = 0; k < table->column_count && *signature;)
        if (has_heading(known, table, k++, *signature))
            signature++, k = 0;
    return !*signature;
}

// Any logger may write YY MM DD hh.
static bool is_ndbc(const Table *table) {
    return table->delimiter == ' ' && has_heading(ndbc, table, 1, "MM") &&
           (has_signature(ndbc, table, ALIASES("WSPD")) ||
            has_signature(ndbc, table, ALIASES("SPD", "GDR")) ||
            has_signature(ndbc, table, ALIASES("T", "HEIGHT")));
}

static void apply_column(const KnownLayout *layout, Table *table, size_t index) {
    TableColumn *column = &table->columns[index];
    if (layout->gap != 0)
        table_blank(table, index, layout->gap);
    for (size_t row = 0; layout->columns == ndbc && row < table->row_count; row++)
        if (strcmp(table_cell(table, row, index), "MM") == 0)
            **cell_at(table, row, index) = '\0';
    if (index > 0 && layout->columns == coops_wind &&
        has_heading(layout->columns, table, index - 1, column->heading))
        column->name = "";
    for (const KnownColumn *known = layout->columns; known->heading; known++) {
        if (!has_heading(layout->columns, table, index, known->heading))
            continue;
        column->name = known->name ? known->name : column->name;
        column->unit = column->unit ? column->unit : known->unit;
        column->has_known_gaps = known->gap != 0 || layout->gap != 0;
        if (known->gap != 0)
            table_blank(table, index, known->gap);
    }
}

// "# gauge_id= 1 location=( x y ) num_var= 4", then rows of the grid's level, time, q and eta.
static void apply_geoclaw_gauge(TableLines lines, Table *table) {
    static const char *const names[] = {"refinement", "time", "h", "hu", "hv", "eta"};
    if (!lines.items[0].comment || !strstr(lines.items[0].text, "gauge_id=") ||
        table->column_count < 3)
        return;
    bool has_all = false;
    for (size_t k = 0; k < lines.count && lines.items[k].comment; k++)
        has_all |= strstr(lines.items[k].text, "q[  1  2  3], eta") ||
                   strstr(lines.items[k].text, "q(1 ... num_eqn)");
    has_all &= table->column_count >= COUNT_OF(names);
    for (size_t k = 0; k < table->column_count; k++) {
        const char *name = k < 2 || (has_all && k < COUNT_OF(names)) ? names[k] : "";
        table->columns[k] = (TableColumn){name, k == 1 ? "s" : NULL, .heading = name};
    }
    table->layout = "a GeoClaw gauge";
}

// Meteostat's hourly files in bulk have no header: a date, an hour, and eleven values.
static Status head_meteostat_bulk(Arena *arena, Table *table) {
    static const char *const headings[] = {"date", "hour", "temp", "dwpt", "rhum", "prcp", "snow",
                                           "wdir", "wspd", "wpgt", "pres", "tsun", "coco"};
    const char *date = table_cell(table, 0, 0);
    if (table->titles.count > 0 || table->delimiter != ',' ||
        table->column_count != COUNT_OF(headings) || strlen(date) != 10 || date[4] != '-' ||
        !cell_holds_date(date))
        return OK;
    for (size_t row = 0; row < table->row_count; row++) {
        const char *hour = table_cell(table, row, 1);
        if (strlen(hour) > 2 || !*hour || hour[strspn(hour, "0123456789")])
            return OK;
    }
    for (size_t row = 0; row < table->row_count; row++)
        TRY_MEMORY(*cell_at(table, row, 1) =
                       arena_format(arena, "%s:00", table_cell(table, row, 1)));
    for (size_t k = 0; k < table->column_count; k++)
        table->columns[k] = (TableColumn){headings[k], .heading = headings[k]};
    warning("%s has no header, and is taken as Meteostat's hourly record, with speeds in km/h. "
            "If it is not, give it a header",
            table->path);
    return OK;
}

// On request, it counts seconds since 1970.
static Status mend_open_meteo(Arena *arena, Table *table) {
    table->layout = "Open-Meteo";
    double seconds = 0;
    size_t time = 0;
    for (size_t row = 0; row < table->row_count && table_find(table, ALIASES("time"), &time); row++)
        if (text_to_number(table_cell(table, row, time), &seconds) && fabs(seconds) < 1e10 &&
            fabs(seconds) > 1e5) // less is a spreadsheet's date
            TRY_MEMORY(*cell_at(table, row, time) =
                           arena_format(arena, "%s", calendar_text(seconds).text));
    return OK;
}

Status table_apply_layout(Arena *arena, TableLines lines, Table *table) {
    apply_geoclaw_gauge(lines, table);
    TRY(head_meteostat_bulk(arena, table));
    if (!isnan(table->stated.lat))
        TRY(mend_open_meteo(arena, table));
    for (const KnownLayout *layout = layouts; layout < layouts + COUNT_OF(layouts); layout++) {
        if (!has_signature(layout->columns, table, layout->signature) ||
            (layout->columns == ndbc && !is_ndbc(table)))
            continue;
        table->layout = layout->name;
        for (size_t k = 0; k < table->column_count; k++)
            apply_column(layout, table, k);
        return layout->mend ? layout->mend(arena, table) : OK;
    }
    return OK;
}

// Open-Meteo's current, hourly and daily values follow each other, each under its own header.
static void keep_longest_part(const char *path, TableLines *lines) {
    TableLines longest = {0};
    size_t parts = 0;
    for (size_t first = 0, end = 0; end <= lines->count; end++) {
        const char *text = end < lines->count ? lines->items[end].text : "time";
        if (strncasecmp(text + (*text == '"'), "time", strlen("time")) != 0)
            continue;
        if (parts++ > 0 && end - first > longest.count)
            longest = (TableLines){lines->items + first, end - first};
        first = end;
    }
    if (parts <= 2) // the end counts as one
        return;
    warning("%s:%zu: of the tables in this file, only this one, the longest, is read", path,
            longest.items[0].number);
    *lines = longest;
}

// Campbell's loggers write a title, the names, the units, and how each value was formed.
static void tidy_toa5(TableLines *lines) {
    static const char stamps[] = "\"TS\",\"RN\"";
    if (lines->count < 5 || strncmp(lines->items[0].text, "\"TOA5\"", strlen("\"TOA5\"")) != 0)
        return;
    if (strncmp(lines->items[2].text, stamps, strlen(stamps)) == 0)
        memcpy(lines->items[2].text, "    ,    ", strlen(stamps));
    memmove(lines->items + 2, lines->items + 1, 2 * sizeof *lines->items);
    lines->items += 2, lines->count -= 2;
}

// NaN if there is none.
static double value_named(TableFields names, TableFields values, const char *name) {
    double value = NAN;
    for (size_t k = 0; k < names.count && k < values.count; k++) {
        char *comma = strchr(values.items[k], ',');
        if (comma)
            *comma = '.';
        if (table_names_match(names.items[k], name) && text_to_number(values.items[k], &value))
            return value;
    }
    return NAN;
}

// Open-Meteo starts with a table of one row: latitude, longitude, elevation, utc_offset_seconds.
Status table_read_preamble(Arena *arena, const char *path, TableLines *lines,
                           TableStatement *stated) {
    enum { MOST_ABOVE = 8 };
    *stated = (TableStatement){NAN, NAN, NAN};
    tidy_toa5(lines);
    for (size_t k = 0; k < MOST_ABOVE && k + 4 <= lines->count; k++) {
        const char *text = lines->items[k].text, *delimiter = strpbrk(text, ",;\t");
        TableFields names, values;
        if (!delimiter || !strcasestr(text, "offset"))
            continue;
        TRY(table_split_fields(arena, text, *delimiter, &names));
        TRY(table_split_fields(arena, lines->items[k + 1].text, *delimiter, &values));
        TableStatement found = {value_named(names, values, "latitude"),
                                value_named(names, values, "longitude"),
                                value_named(names, values, "utc_offset_seconds")};
        if (isnan(found.lat + found.lon) || !(fabs(found.utc_offset) <= 86400))
            continue;
        if (!isnan(value_named(names, values, "location_id")))
            return BAD_INPUT("%s: Open-Meteo's files of several places are not read; ask for a "
                             "file for each",
                             path);
        if (strchr(lines->items[k + 1].text, ':') && !strcasestr(text, "timezone"))
            break; // a table with times, that has these among its own columns
        *stated = found, lines->items += k + 2, lines->count -= k + 2;
        keep_longest_part(path, lines);
        break;
    }
    return OK;
}
