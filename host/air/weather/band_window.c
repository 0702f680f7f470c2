#include "air/weather/band_window.h"

#include <string.h>

#include "geo/crs.h"
#include "geo/map_grid.h"

// The place of each column among the centres of the file's cells.
static Status locate_columns(GDALDatasetH dataset, const WeatherRegion *region, BandWindow *window,
                             double *x, double *y) {
    const double *transform = window->transform;
    size_t count = region->nx * region->ny;
    for (size_t column = 0; column < count; column++) {
        region_column(region, column, &x[column], &y[column]);
        x[column] += region->origin[0], y[column] += region->origin[1];
    }
    const char *crs =
        *GDALGetProjectionRef(dataset) ? GDALGetProjectionRef(dataset) : CRS_LONGITUDE_LATITUDE;
    bool in_degrees = !strstr(crs, "PROJC");
    TRY(crs_transform(region->crs, crs, count, x, y));
    if (!crs_has_true_axes(crs))
        TRY(crs_true_north(crs, region->lon, region->lat, &window->north));
    double turn = 360 / fabs(transform[1]);
    if (in_degrees && turn >= 1 && turn < GDALGetRasterXSize(dataset) + 0.1 &&
        fabs(turn - round(turn)) < 0.1)
        window->period = (int)round(turn);
    double near = transform[0] + transform[1] * GDALGetRasterXSize(dataset) / 2;
    near = window->period ? longitude_near(x[0], near) : near;
    for (size_t column = 0; column < count; column++) {
        double east = in_degrees ? near + remainder(x[column] - near, 360) : x[column];
        x[column] = (east - transform[0]) / transform[1] - 0.5;
        y[column] = (y[column] - transform[3]) / transform[5] - 0.5;
    }
    return OK;
}

Status band_window_choose(Arena *scratch, const WeatherBand *band, const WeatherRegion *region,
                          BandWindow *window, WindPair *places) {
    *window = (BandWindow){.size = {1, 1}};
    if (!band->band)
        return OK;
    GDALDatasetH dataset = GDALGetBandDataset(band->band);
    size_t count = region->nx * region->ny;
    if (GDALGetGeoTransform(dataset, window->transform) != CE_None)
        return BAD_INPUT("%s: its cells are not evenly spaced in a projection or in degrees; put "
                         "them on a regular grid, as with \"cdo remapbil\"",
                         band->file->file);
    double *at[2];
    for (int a = 0; a < 2; a++)
        TRY_ALLOCATE(scratch, at[a], count);
    TRY(locate_columns(dataset, region, window, at[0], at[1]));
    for (int a = 0; a < 2; a++) {
        double last = (a ? GDALGetRasterYSize(dataset) : GDALGetRasterXSize(dataset)) - 1;
        double low = INFINITY, high = -INFINITY, beyond = a ? 0 : window->period;
        for (size_t column = 0; column < count; column++)
            low = fmin(low, at[a][column]), high = fmax(high, at[a][column]);
        if (!(low >= -0.5 - beyond && high <= last + 0.5 + beyond))
            return BAD_INPUT(
                "%s does not cover the grid, which lies around latitude %.3f, longitude %.3f",
                band->file->file, region->lat, region->lon);
        low = fmax(floor(low), -beyond), high = fmin(ceil(high), last + beyond);
        window->corner[a] = (int)low;
        window->size[a] = (size_t)(high - low) + 1;
        for (size_t column = 0; column < count; column++)
            *(a ? &places[column].y : &places[column].x) =
                (float)(fmin(fmax(at[a][column], low), high) - low);
    }
    return OK;
}

static Status read_stored(const BandWindow *window, const WeatherBand *band, float *values) {
    int columns = (int)window->size[0], rows = (int)window->size[1], period = window->period;
    for (int done = 0, width = 0; done < columns; done += width) {
        int first = window->corner[0] + done;
        first = period ? (first % period + period) % period : first;
        width = period && period - first < columns - done ? period - first : columns - done;
        if (GDALRasterIO(band->band, GF_Read, first, window->corner[1], width, rows, values + done,
                         width, rows, GDT_Float32, 0, columns * (int)sizeof *values) != CE_None)
            return BAD_INPUT("%s: cannot read this file: %s", band->file->file,
                             CPLGetLastErrorMsg());
    }
    GDALFlushRasterCache(band->band);
    return OK;
}

Status band_window_read(const BandWindow *window, const WeatherBand *band, float *values) {
    double transform[6] = {0}, mark = NAN, scale = 1, offset = 0;
    int has_mark = 0;
    if (band->band)
        GDALGetGeoTransform(GDALGetBandDataset(band->band), transform);
    for (int k = 0; k < 6; k++)
        if (transform[k] != window->transform[k])
            return BAD_INPUT("%s: the gridded winds are not all on one grid", band->file->file);
    *values = (float)band->value;
    if (band->band) {
        TRY(read_stored(window, band, values));
        mark = GDALGetRasterNoDataValue(band->band, &has_mark);
        scale = GDALGetRasterScale(band->band, NULL),
        offset = GDALGetRasterOffset(band->band, NULL);
    }
    for (float *value = values; value < values + window->size[0] * window->size[1]; value++) {
        double scaled = scale * *value + offset;
        // GDAL calls the kelvins of GRIB's first edition "C".
        bool is_kelvin = band->part == BAND_PART_TEMPERATURE && scaled > 150;
        *value = has_mark && fabs(*value - mark) <= 1e-7 * fabs(mark) ? NAN
                 : is_kelvin                                          ? (float)scaled
                             : (float)(band->to_si.scale * scaled + band->to_si.offset);
    }
    return OK;
}
