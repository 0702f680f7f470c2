#include "air/weather/gridded.h"

#include <stdlib.h>
#include <string.h>

#include "air/weather/bands.h"
#include "case/calendar.h"
#include "geo/crs.h"

typedef struct {
    Arena *arena;
    BandCatalogue catalogue;
    const WeatherRegion *region;
    GriddedWind *gridded;
    int corner[2]; // of the window, in the files
    double north;  // clockwise from the files' y axis
    double transform[6];
    float *parts[BAND_PART_COUNT];
    size_t cells;
} Reading;

static int compare_bands(const void *first, const void *second) {
    const WeatherBand *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->height > b->height) - (a->height < b->height);
}

// The place of each column among the centres of the file's cells.
static Status locate_columns(Reading *reading, GDALDatasetH dataset, double *x, double *y) {
    const WeatherRegion *region = reading->region;
    const double *transform = reading->transform;
    size_t count = region->nx * region->ny;
    for (size_t column = 0; column < count; column++) {
        region_column(region, column, &x[column], &y[column]);
        x[column] += region->origin[0], y[column] += region->origin[1];
    }
    const char *crs =
        *GDALGetProjectionRef(dataset) ? GDALGetProjectionRef(dataset) : CRS_LONGITUDE_LATITUDE;
    bool in_degrees = !strstr(crs, "PROJC");
    TRY(crs_transform(region->crs, crs, count, x, y));
    if (!in_degrees)
        TRY(crs_true_north(crs, region->lon, region->lat, &reading->north));
    double middle = transform[0] + transform[1] * GDALGetRasterXSize(dataset) / 2;
    for (size_t column = 0; column < count; column++) {
        double east = in_degrees ? middle + remainder(x[column] - middle, 360) : x[column];
        x[column] = (east - transform[0]) / transform[1] - 0.5;
        y[column] = (y[column] - transform[3]) / transform[5] - 0.5;
    }
    return OK;
}

static Status choose_window(Reading *reading, const WeatherBand *band) {
    GDALDatasetH dataset = GDALGetBandDataset(band->band);
    GriddedWind *gridded = reading->gridded;
    size_t count = reading->region->nx * reading->region->ny;
    if (GDALGetGeoTransform(dataset, reading->transform) != CE_None)
        return BAD_INPUT("%s: its cells are not evenly spaced in a projection or in degrees",
                         band->path);
    double *at[2];
    for (int a = 0; a < 2; a++)
        TRY_ALLOCATE(reading->catalogue.arena, at[a], count);
    TRY(locate_columns(reading, dataset, at[0], at[1]));
    TRY_ALLOCATE(reading->arena, gridded->places, count);
    for (int a = 0; a < 2; a++) {
        double last = (a ? GDALGetRasterYSize(dataset) : GDALGetRasterXSize(dataset)) - 1;
        double low = INFINITY, high = -INFINITY;
        for (size_t column = 0; column < count; column++)
            low = fmin(low, at[a][column]), high = fmax(high, at[a][column]);
        if (!(low >= -0.5 && high <= last + 0.5))
            return BAD_INPUT(
                "%s does not cover the grid, which lies around latitude %.3f, longitude %.3f",
                band->path, reading->region->lat, reading->region->lon);
        low = fmax(floor(low), 0), high = fmin(ceil(high), last);
        reading->corner[a] = (int)low;
        gridded->size[a] = (size_t)(high - low) + 1;
        for (size_t column = 0; column < count; column++)
            *(a ? &gridded->places[column].y : &gridded->places[column].x) =
                (float)(fmin(fmax(at[a][column], low), high) - low);
    }
    reading->cells = gridded->size[0] * gridded->size[1];
    for (int part = 0; part < BAND_PART_COUNT; part++)
        TRY_ALLOCATE(reading->catalogue.arena, reading->parts[part], reading->cells);
    return OK;
}

static Status read_window(const Reading *reading, const WeatherBand *band) {
    double transform[6] = {0};
    GDALGetGeoTransform(GDALGetBandDataset(band->band), transform);
    for (int k = 0; k < 6; k++)
        if (transform[k] != reading->transform[k])
            return BAD_INPUT("%s: the gridded winds are not all on one grid", band->path);
    int columns = (int)reading->gridded->size[0], rows = (int)reading->gridded->size[1],
        has_mark = 0;
    float *values = reading->parts[band->part];
    if (GDALRasterIO(band->band, GF_Read, reading->corner[0], reading->corner[1], columns, rows,
                     values, columns, rows, GDT_Float32, 0, 0) != CE_None)
        return BAD_INPUT("%s: cannot read this file: %s", band->path, CPLGetLastErrorMsg());
    GDALFlushRasterCache(band->band);
    double mark = GDALGetRasterNoDataValue(band->band, &has_mark);
    double scale = GDALGetRasterScale(band->band, NULL),
           offset = GDALGetRasterOffset(band->band, NULL);
    for (size_t cell = 0; cell < reading->cells; cell++)
        values[cell] =
            has_mark && fabs(values[cell] - mark) <= 1e-7 * fabs(mark)
                ? NAN
                : (float)(band->to_si.scale * (scale * values[cell] + offset) + band->to_si.offset);
    return OK;
}

static Status read_level(Reading *reading, const WeatherBand *const found[BAND_PART_COUNT],
                         WindPair *winds) {
    const WeatherBand *first =
        found[BAND_PART_U] && found[BAND_PART_V] ? found[BAND_PART_U] : found[BAND_PART_SPEED];
    BandPart second = first->part + 1;
    TRY(read_window(reading, first));
    TRY(read_window(reading, found[second]));
    for (size_t cell = 0; cell < reading->cells; cell++) {
        WindPair given = {reading->parts[first->part][cell], reading->parts[second][cell]};
        winds[cell] =
            first->part == BAND_PART_SPEED
                ? wind_pair_turned((WindPair){0, -given.x}, given.y * (float)WEATHER_DEGREE)
                : wind_pair_turned(given, first->along_grid ? (float)-reading->north : 0);
        if (!(hypotf(winds[cell].x, winds[cell].y) < 200))
            return BAD_INPUT("%s: the wind at %g m is missing over the grid at %s", first->path,
                             first->height, calendar_text(first->time).text);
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
                             first->path, gridded->heights.at[level],
                             calendar_text(first->time).text);
        TRY(read_level(reading, found, winds + level * reading->cells));
    }
    WeatherReport report = report_blank(first->time, gridded->heights.at[0]);
    find_bands(&reading->catalogue, first, NAN, found);
    for (BandPart part = BAND_PART_TEMPERATURE; part <= BAND_PART_CLOUD; part++) {
        if (!found[part])
            continue;
        TRY(read_window(reading, found[part]));
        double mean = 0;
        for (size_t cell = 0; cell < reading->cells; cell++)
            mean += reading->parts[part][cell] / (double)reading->cells;
        if (part == BAND_PART_CLOUD ? mean >= 0 && mean < 1.01 : mean > 170 && mean < 340)
            report.values[part == BAND_PART_CLOUD ? WEATHER_CLOUD_COVER : WEATHER_TEMPERATURE] =
                mean;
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
            return BAD_INPUT("%s: its fields have no time axis", catalogue->bands[k].path);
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

static Status read_files(Reading *reading, const char *const *paths, size_t count,
                         WeatherPeriod period, StationNetwork *means) {
    GriddedWind *gridded = reading->gridded;
    const WeatherBand **firsts = NULL;
    size_t first = 0, end = 0;
    for (size_t k = 0; k < count; k++)
        TRY(bands_add_file(&reading->catalogue, paths[k]));
    TRY(list_times(reading, &firsts, &end));
    if (end == 0)
        return BAD_INPUT(
            "%s: there is no wind at a height above the ground, such as u10 and v10, or "
            "a speed and a direction",
            paths[0]);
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
    return stations_finish(means);
}

Status gridded_read(Arena *arena, const char *const *paths, size_t count,
                    const WeatherRegion *region, WeatherPeriod period, GriddedWind *gridded,
                    StationNetwork *means) {
    if (!region->crs)
        return BAD_INPUT("gridded winds need \"crs\", or a terrain that has a coordinate system");
    Arena scratch = {0};
    Reading reading = {arena, {.arena = &scratch}, region, .gridded = gridded};
    gdal_begin();
    Status status = read_files(&reading, paths, count, period, means);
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
