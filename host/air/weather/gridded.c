#include "air/weather/gridded.h"

#include <stdlib.h>
#include <string.h>

#include "air/weather/band_window.h"
#include "base/taken.h"
#include "case/calendar.h"

typedef struct {
    Arena *arena;
    BandCatalogue catalogue;
    const WeatherRegion *region;
    GriddedWind *gridded;
    BandWindow window;
    float *parts[BAND_PART_COUNT], *other_member;
    size_t cells, left_out[BAND_PART_COUNT], too_strong;
} Reading;

static int compare_bands(const void *first, const void *second) {
    const WeatherBand *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->height != b->height)
        return a->height < b->height ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

static Status choose_window(Reading *reading, const WeatherBand *band) {
    GriddedWind *gridded = reading->gridded;
    Arena *scratch = reading->catalogue.arena;
    TRY_ALLOCATE(reading->arena, gridded->places, reading->region->nx * reading->region->ny);
    TRY(band_window_choose(scratch, band, reading->region, &reading->window, gridded->places));
    memcpy(gridded->size, reading->window.size, sizeof gridded->size);
    reading->cells = gridded->size[0] * gridded->size[1];
    for (int part = 0; part < BAND_PART_COUNT; part++)
        TRY_ALLOCATE(scratch, reading->parts[part], reading->cells);
    TRY_ALLOCATE(scratch, reading->other_member, reading->cells);
    return OK;
}

// The same field of the same forecast again; NULL after the last.
static const WeatherBand *next_member(const BandCatalogue *catalogue, const WeatherBand *band) {
    for (const WeatherBand *next = band + 1;
         next < catalogue->bands + catalogue->count && next->time == band->time &&
         next->height == band->height;
         next++)
        if (next->part == band->part && next->file == band->file && next->issued == band->issued &&
            strcmp(next->name, band->name) == 0)
            return next;
    return NULL;
}

// ERA5 and its preliminary ERA5T fill each other's gaps. Members that differ need a choice.
static Status read_window(const Reading *reading, const WeatherBand *band) {
    const GriddedFileSettings *file = band->file;
    float *values = reading->parts[band->part];
    bool is_wind = band->part < BAND_PART_TEMPERATURE;
    for (int64_t k = 1; k < file->member; k++) {
        const WeatherBand *next = next_member(&reading->catalogue, band);
        if (!next && is_wind)
            return BAD_INPUT("%s: there is no member %d; it has %d", file->file, (int)file->member,
                             (int)k);
        band = next ? next : band;
    }
    TRY(band_window_read(&reading->window, band, values));
    while (!file->member && (band = next_member(&reading->catalogue, band))) {
        TRY(band_window_read(&reading->window, band, reading->other_member));
        for (size_t cell = 0; cell < reading->cells; cell++) {
            if (is_wind && fabsf(values[cell] - reading->other_member[cell]) > 0)
                return BAD_INPUT("%s: it has %s several times at %s, as an ensemble does. Beside "
                                 "\"file\", choose one as in \"member: 1\"",
                                 file->file, band->name, calendar_text(band->time).text);
            values[cell] = isnan(values[cell]) ? reading->other_member[cell] : values[cell];
        }
    }
    return OK;
}

// Of the first time.
static void note_band(const Reading *reading, const WeatherBand *band) {
    float low = NAN, high = NAN;
    if (reading->gridded->times.count > 0)
        return;
    for (size_t cell = 0; cell < reading->cells; cell++) {
        low = fminf(low, reading->parts[band->part][cell]);
        high = fmaxf(high, reading->parts[band->part][cell]);
    }
    char height[48] = "", unit[48] = " with no unit";
    if (*band->unit)
        snprintf(unit, sizeof unit, " in %.40s", band->unit);
    if (*band->unit && band->to_si.scale == 1)
        *unit = '\0';
    if (band->part != BAND_PART_CLOUD)
        snprintf(height, sizeof height, " at %g m", band->height);
    taken_note(band->file->file, "%s%s: \"%s\"%s%s, at first %.4g to %.4g %s",
               field_part_name(band->part), height, band->name, unit,
               band->part <= BAND_PART_V && band->along_grid && reading->window.north != 0
                   ? " along the grid"
                   : "",
               low, high,
               band->part == BAND_PART_CLOUD ? "of the sky" : field_part_unit(band->part));
}

static Status read_level(Reading *reading, const WeatherBand *const found[BAND_PART_COUNT],
                         WindPair *winds) {
    const WeatherBand *first =
        found[BAND_PART_U] && found[BAND_PART_V] ? found[BAND_PART_U] : found[BAND_PART_SPEED];
    BandPart second = first->part + 1;
    TRY(read_window(reading, first));
    TRY(read_window(reading, found[second]));
    note_band(reading, first);
    note_band(reading, found[second]);
    for (size_t cell = 0; cell < reading->cells; cell++) {
        WindPair given = {reading->parts[first->part][cell], reading->parts[second][cell]};
        winds[cell] =
            first->part == BAND_PART_SPEED
                ? wind_pair_turned((WindPair){0, -given.x}, given.y * (float)WEATHER_DEGREE)
                : wind_pair_turned(given, first->along_grid ? (float)-reading->window.north : 0);
        double speed = hypotf(winds[cell].x, winds[cell].y);
        if (!(speed < 200))
            return BAD_INPUT("%s: the wind at %g m is missing over the grid at %s",
                             first->file->file, first->height, calendar_text(first->time).text);
        if (first->height <= 200 && speed > WEATHER_STRONGEST_MEAN_WIND && !reading->too_strong++)
            warning("%s: a wind of %.4g m/s at %g m, at %s, is hardly physical; check its unit, "
                    "and how the file marks gaps",
                    first->file->file, speed, first->height, calendar_text(first->time).text);
    }
    return OK;
}

static bool has_wind(const WeatherBand *const found[BAND_PART_COUNT]) {
    return (found[BAND_PART_U] && found[BAND_PART_V]) ||
           (found[BAND_PART_SPEED] && found[BAND_PART_DIRECTION]);
}

// The bands of one time, from `first` on, at a height; with a NaN height, the lowest of each part.
static void find_bands(const BandCatalogue *catalogue, const WeatherBand *first, double height,
                       const WeatherBand *found[BAND_PART_COUNT]) {
    memset(found, 0, BAND_PART_COUNT * sizeof(const WeatherBand *));
    for (const WeatherBand *band = first;
         band < catalogue->bands + catalogue->count && band->time == first->time; band++)
        if (!found[band->part] && (isnan(height) || band->height == height))
            found[band->part] = band;
}

static Status read_time(Reading *reading, const WeatherBand *first, WindPair *winds,
                        StationNetwork *means) {
    const GriddedWind *gridded = reading->gridded;
    const WeatherBand *found[BAND_PART_COUNT];
    for (size_t level = 0; level < gridded->heights.count; level++) {
        find_bands(&reading->catalogue, first, gridded->heights.at[level], found);
        if (!has_wind(found))
            return BAD_INPUT("%s: there is no wind at %g m at %s, as there is at other times",
                             first->file->file, gridded->heights.at[level],
                             calendar_text(first->time).text);
        TRY(read_level(reading, found, winds + level * reading->cells));
    }
    WeatherReport report = report_blank(first->time, gridded->heights.at[0]);
    find_bands(&reading->catalogue, first, NAN, found);
    for (BandPart part = BAND_PART_TEMPERATURE; part <= BAND_PART_CLOUD; part++) {
        if (!found[part])
            continue;
        TRY(read_window(reading, found[part]));
        note_band(reading, found[part]);
        double mean = 0;
        for (size_t cell = 0; cell < reading->cells; cell++)
            mean += reading->parts[part][cell] / (double)reading->cells;
        if (part == BAND_PART_CLOUD ? mean >= 0 && mean < 1.01 : mean > 170 && mean < 340)
            report.values[part == BAND_PART_CLOUD ? WEATHER_CLOUD_COVER : WEATHER_TEMPERATURE] =
                mean;
        else if (!reading->left_out[part]++)
            warning("%s: \"%s\" is %.4g at %s, which is no %s, so it is left out; check its units",
                    found[part]->file->file, found[part]->name, mean,
                    calendar_text(first->time).text, field_part_name(part));
    }
    report.values[WEATHER_EAST] = report.values[WEATHER_NORTH] = 0;
    for (size_t cell = 0; cell < reading->cells; cell++) {
        report.values[WEATHER_EAST] += winds[cell].x / (double)reading->cells;
        report.values[WEATHER_NORTH] += winds[cell].y / (double)reading->cells;
    }
    return stations_add(means, (StationSite){"gridded", NAN, NAN, NAN, NAN}, report);
}

// The first band of each time that has a wind, and the heights of the wind at the earliest.
static Status list_times(Reading *reading, const WeatherBand ***firsts, size_t *count) {
    BandCatalogue *catalogue = &reading->catalogue;
    Series *heights = &reading->gridded->heights;
    const WeatherBand *first = catalogue->bands, *found[BAND_PART_COUNT];
    for (size_t k = 0; k < catalogue->count; k++)
        if (isnan(catalogue->bands[k].time))
            return BAD_INPUT("%s: its fields have no time axis", catalogue->bands[k].file->file);
    TRY_MEMORY(*firsts =
                   arena_allocate(catalogue->arena, catalogue->count, sizeof(const WeatherBand *)));
    if (catalogue->count > 0)
        qsort(catalogue->bands, catalogue->count, sizeof(WeatherBand), compare_bands);
    for (size_t k = 0; k < catalogue->count; k++) {
        const WeatherBand *band = &catalogue->bands[k];
        first = band->time == first->time ? first : band;
        find_bands(catalogue, first, band->height, found);
        if (!has_wind(found))
            continue;
        if (*count == 0 || (*firsts)[*count - 1] != first)
            (*firsts)[(*count)++] = first;
        if (*count == 1 && (heights->count == 0 || band->height > heights->at[heights->count - 1]))
            TRY_APPEND(reading->arena, heights->at, heights->count, band->height);
    }
    return OK;
}

static Status read_files(Reading *reading, const GriddedFileSettings *files, size_t count,
                         WeatherPeriod period, StationNetwork *means) {
    GriddedWind *gridded = reading->gridded;
    const WeatherBand **firsts = NULL;
    size_t first = 0, end = 0;
    for (size_t k = 0; k < count; k++)
        TRY(bands_add_file(&reading->catalogue, &files[k]));
    TRY(list_times(reading, &firsts, &end));
    if (end == 0)
        return BAD_INPUT(
            "%s: there is no wind at a height above the ground, such as u10 and v10, or "
            "a speed and a direction. Levels of pressure and heights above the sea are not read; "
            "\"variable\" can name "
            "others",
            files->file);
    double start = isnan(period.start) ? firsts[0]->time : period.start;
    double stop =
        isnan(period.start) && isnan(period.duration) ? INFINITY : start + fmax(period.duration, 0);
    // A period beyond the files keeps both ends, for the message that says what they do cover.
    if (start < firsts[0]->time - WEATHER_HOUR ||
        (isfinite(stop) && stop > firsts[end - 1]->time + WEATHER_HOUR))
        firsts[end > 1] = firsts[end - 1], end = end > 1 ? 2 : 1, start = -INFINITY,
                     stop = INFINITY;
    while (first + 1 < end && firsts[first + 1]->time <= start)
        first++;
    while (end - 1 > first && firsts[end - 2]->time >= stop)
        end--;
    const WeatherBand *wind = firsts[first];
    while (wind->part >= BAND_PART_TEMPERATURE)
        wind++;
    TRY(choose_window(reading, wind));
    size_t record = gridded->heights.count * reading->cells;
    TRY_ALLOCATE(reading->arena, gridded->winds, (end - first) * record);
    for (size_t k = first; k < end; k++) {
        TRY(read_time(reading, firsts[k], gridded->winds + (k - first) * record, means));
        TRY_APPEND(reading->arena, gridded->times.at, gridded->times.count, firsts[k]->time);
    }
    taken_note(firsts[end - 1]->file->file, "%zu time%s, %s to %s", end - first,
               end - first == 1 ? "" : "s", calendar_text(firsts[first]->time).text,
               calendar_text(firsts[end - 1]->time).text);
    return stations_finish(means);
}

Status gridded_read(Arena *arena, const GriddedFileSettings *files, size_t count,
                    const WeatherRegion *region, WeatherPeriod period, GriddedWind *gridded,
                    StationNetwork *means) {
    if (!region->crs)
        return BAD_INPUT("gridded winds need \"crs\", or a terrain that has a coordinate system");
    Arena scratch = {0};
    Reading reading = {arena,
                       {.arena = &scratch, .lon = region->lon, .lat = region->lat},
                       region,
                       .gridded = gridded};
    gdal_begin();
    Status status = read_files(&reading, files, count, period, means);
    bands_close(&reading.catalogue);
    arena_release(&scratch);
    return gdal_end(status);
}

WindPair gridded_wind(const GriddedWind *gridded, TimeBracket when, size_t level, size_t column) {
    WindPair place = gridded->places[column], at_time[2];
    size_t i = (size_t)place.x, j = (size_t)place.y, width = gridded->size[0];
    size_t east = i + 1 < width, north = j + 1 < gridded->size[1] ? width : 0;
    for (int k = 0; k < 2; k++) {
        size_t field = (k ? when.after : when.before) * gridded->heights.count + level;
        const WindPair *corner = gridded->winds + (field * gridded->size[1] + j) * width + i;
        at_time[k] =
            wind_pair_mix(wind_pair_mix(corner[0], corner[east], place.x - (float)i),
                          wind_pair_mix(corner[north], corner[north + east], place.x - (float)i),
                          place.y - (float)j);
    }
    return wind_pair_mix(at_time[0], at_time[1], (float)when.share);
}
