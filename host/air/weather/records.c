// Collects reports into stations, and finds times among them.
#include "air/weather/records.h"

#include <stdlib.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/text.h"

static const double fastest_wind = 200;

Report report_blank(double time, double height) {
    Report report = {.time = time, .height = height};
    for (int q = 0; q < QUANTITY_COUNT; q++)
        report.values[q] = NAN;
    return report;
}

Status report_set_wind(Report *report, double speed, double direction) {
    if (speed < 0 || speed > fastest_wind)
        return BAD_INPUT("a speed of %g m/s is impossible; leave a missing value empty", speed);
    if (speed > 0 && (direction < 0 || direction > 360))
        return BAD_INPUT("the direction is %g, but must be from 0 to 360 degrees; leave a missing "
                         "value empty",
                         direction);
    report->values[EAST] = speed == 0 ? 0 : -speed * sin(direction * DEGREE);
    report->values[NORTH] = speed == 0 ? 0 : -speed * cos(direction * DEGREE);
    return OK;
}

double fixed_number(const char *line, size_t first, size_t last) {
    char field[32];
    double number = NAN;
    if (strnlen(line, first) < first)
        return NAN;
    snprintf(field, sizeof field, "%.*s", (int)(last - first + 1), line + first - 1);
    return text_to_number(text_trim(field), &number) ? number : NAN;
}

bool same_number(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

bool same_site(const Site *a, const Site *b) {
    return strcmp(a->name, b->name) == 0 && same_number(a->x, b->x) && same_number(a->y, b->y) &&
           same_number(a->lon, b->lon) && same_number(a->lat, b->lat);
}

static bool belongs_to(const Network *network, const Station *station, Site site, double height) {
    return same_site(&station->site, &site) &&
           (network->aloft || station->reports[0].height == height);
}

Status network_add(Network *network, Site site, Report report) {
    const RecordFileSettings *file = network->file;
    if (file && file->at.count > 0)
        site = (Site){site.name, file->at.at[0], file->at.at[1], NAN, NAN};
    else if (file && !isnan(file->lat))
        site = (Site){site.name, NAN, NAN, file->lon, file->lat};
    // Files without names or places may hold different stations, so those never join.
    bool anonymous = !*site.name && isnan(site.x) && isnan(site.lon);
    size_t k = anonymous ? network->first_of_file : 0;
    while (k < network->count && !belongs_to(network, &network->stations[k], site, report.height))
        k++;
    if (k == MOST_STATIONS)
        return BAD_INPUT("there are more than the limit of %d stations", MOST_STATIONS);
    if (k == network->count) {
        TRY_MEMORY(site.name = arena_text(network->arena, site.name, strlen(site.name)));
        TRY_APPEND(network->arena, network->stations, network->count,
                   ((Station){.site = site, .path = file ? file->file : ""}));
    }
    Station *station = &network->stations[k];
    report.order = station->report_count;
    TRY_APPEND(network->arena, station->reports, station->report_count, report);
    return OK;
}

static int compare_reports(const void *first, const void *second) {
    const Report *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->height != b->height)
        return a->height < b->height ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

// Of two values at one point the later stands, as a corrected report does.
static Status series_put(Arena *arena, Series *series, size_t capacity, double at, double value) {
    if (isnan(value))
        return OK;
    if (!series->at) {
        TRY_ALLOCATE(arena, series->at, capacity);
        TRY_ALLOCATE(arena, series->values, capacity);
    }
    series->count -= series->count > 0 && series->at[series->count - 1] == at;
    series->at[series->count] = at;
    series->values[series->count++] = value;
    return OK;
}

// Corrections repeat a time, but so do a date without its clock and the end of summer time.
static void warn_of_repeats(const Station *station) {
    size_t repeats = 0;
    for (size_t k = 1; k < station->report_count; k++) {
        const Report *now = &station->reports[k], *before = now - 1;
        repeats +=
            now->time == before->time && hypot(now->values[EAST] - before->values[EAST],
                                               now->values[NORTH] - before->values[NORTH]) > 0;
    }
    if (repeats > 0)
        warning("%s: \"%s\" repeats a time with another wind in %zu row%s; the last row stands",
                station->path, station->site.name, repeats, repeats == 1 ? "" : "s");
}

static Status make_series(Arena *arena, Station *station) {
    if (station->steady && station->report_count > 1)
        return BAD_INPUT("%s: station \"%s\" has several rows, so the file needs a column \"time\"",
                         station->path, station->site.name);
    warn_of_repeats(station);
    for (size_t k = 0; k < station->report_count; k++)
        for (int q = 0; q < QUANTITY_COUNT; q++)
            TRY(series_put(arena, &station->series[q], station->report_count,
                           station->reports[k].time, station->reports[k].values[q]));
    return OK;
}

static Status make_ascents(Arena *arena, Station *station) {
    const Report *reports = station->reports;
    size_t count = 0;
    for (size_t first = 0, end = 0; first < station->report_count; first = end) {
        Ascent ascent = {0};
        while (end < station->report_count && reports[end].time == reports[first].time)
            end++;
        for (const Report *level = reports + first; level < reports + end; level++) {
            TRY(series_put(arena, &ascent.east, end - first, level->height, level->values[EAST]));
            TRY(series_put(arena, &ascent.north, end - first, level->height, level->values[NORTH]));
        }
        if (ascent.east.count == 0)
            continue;
        TRY_APPEND(arena, station->ascents, count, ascent);
        TRY_APPEND(arena, station->launches.at, station->launches.count, reports[first].time);
    }
    return OK;
}

Status network_finish(Network *network) {
    size_t kept = 0;
    for (size_t k = 0; k < network->count; k++) {
        Station *station = &network->stations[k];
        station->steady = isnan(station->reports[0].time);
        for (size_t r = 0; r < station->report_count; r++) {
            if (station->steady != (isnan(station->reports[r].time) != 0))
                return BAD_INPUT("%s: station \"%s\" has times in one file and none in another",
                                 station->path, station->site.name);
            if (station->steady)
                station->reports[r].time = 0;
        }
        qsort(station->reports, station->report_count, sizeof(Report), compare_reports);
        TRY((network->aloft ? make_ascents : make_series)(network->arena, station));
        if (station->series[EAST].count + station->launches.count > 0)
            network->stations[kept++] = *station;
        else if (kept == 0 && k + 1 == network->count)
            return BAD_INPUT("%s: no row has both a speed and a direction", station->path);
        else
            warning("%s: \"%s\" never has both a speed and a direction, and is left out",
                    station->path, station->site.name);
    }
    network->count = kept;
    return OK;
}

static Status read_by_format(Network *network, Arena *scratch) {
    char *text = NULL;
    TRY(text_read_file(scratch, network->file->file, &text));
    text_plain_signs(text);
    bool is_sounding = records_are_igra(text) || records_are_wyoming(text);
    if (is_sounding ? !network->aloft : records_are_isd(text) && network->aloft)
        return BAD_INPUT("%s: this file belongs under \"%s\"", network->file->file,
                         is_sounding ? "soundings" : "stations");
    if (is_sounding)
        return (records_are_igra(text) ? records_read_igra : records_read_wyoming)(network, text);
    return records_are_isd(text) ? records_read_isd(network, text) : records_read_table(network);
}

Status network_read(Network *network, const RecordFileSettings *files, size_t count) {
    for (const RecordFileSettings *file = files; file < files + count; file++) {
        if (!isnan(file->lat) != !isnan(file->lon) || (file->at.count > 0 && !isnan(file->lat)))
            return BAD_CASE(file->node, NULL, "give the place as \"at\", or as both lat and lon");
        network->file = file;
        network->first_of_file = network->count;
        Arena scratch = {0};
        Status status = read_by_format(network, &scratch);
        arena_release(&scratch);
        TRY_AT(file->node, "file", status);
    }
    return network_finish(network);
}

Bracket bracket_time(const Series *times, double time, double longest_gap, double reach) {
    const double *at = times->at;
    size_t low = 0, high = times->count - 1;
    if (time <= at[low] || time >= at[high]) {
        size_t end = time <= at[low] ? low : high;
        return (Bracket){end, end, 0, fabs(time - at[end]) <= reach};
    }
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(at[middle] <= time ? &low : &high) = middle;
    }
    if (at[high] - at[low] <= longest_gap)
        return (Bracket){low, high, (time - at[low]) / (at[high] - at[low]), true};
    size_t held = at[high] - time <= reach && at[high] - time < time - at[low] ? high : low;
    return (Bracket){held, held, 0, fabs(time - at[held]) <= reach};
}
