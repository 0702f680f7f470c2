#include "air/weather/bands.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "case/calendar.h"
#include "case/table.h"

static const double usual_height = 10;

// CF standard names, GRIB abbreviations and usual variable names. A height may stand before or
// after the last two, as in u10 and 10U.
static const struct {
    const char *unit, *const *names;
} parts[BAND_PART_COUNT] = {
    [BAND_PART_U] = {"m/s", ALIASES("eastward_wind", "x_wind", "u", "ugrd", "uas", "uwnd")},
    [BAND_PART_V] = {"m/s", ALIASES("northward_wind", "y_wind", "v", "vgrd", "vas", "vwnd")},
    [BAND_PART_SPEED] = {"m/s", ALIASES("wind_speed", "wind", "windspd", "si", "speed")},
    [BAND_PART_DIRECTION] = {"degree",
                             ALIASES("wind_from_direction", "wdir", "winddir", "direction")},
    [BAND_PART_TEMPERATURE] = {"K", ALIASES("air_temperature", "t", "tmp", "tas")},
    [BAND_PART_CLOUD] = {"1", ALIASES("cloud_area_fraction", "tcc", "tcdc")},
};

static const char *band_item(GDALRasterBandH band, const char *key) {
    const char *value = GDALGetMetadataItem(band, key, NULL);
    return value ? value : "";
}

// Splits a name such as "u100", "10U", "U10M" or "UGRD_10maboveground" into a word and a height.
static bool name_part(const char *name, BandPart *part, double *height) {
    char word[64];
    const char *digits = strpbrk(name, "0123456789");
    const char *letters = name + strspn(name, "0123456789");
    snprintf(word, sizeof word, "%.*s", (int)strcspn(letters, "0123456789"), letters);
    const char *rest = digits ? text_scan_number(digits, height) : "";
    if (digits != name &&
        (!rest || (*rest && strcasecmp(rest, "m") != 0 && !strstr(rest, "aboveground"))))
        return false;
    for (*part = BAND_PART_U; *part <= BAND_PART_CLOUD; ++*part)
        for (const char *const *known = parts[*part].names; *known; known++)
            if (table_names_match(word, *known))
                return true;
    return false;
}

static Status parse_time(const char *value, const char *units, double *time) {
    const char *since = strstr(units, " since ");
    char step[32];
    double count = 0;
    Conversion seconds;
    snprintf(step, sizeof step, "%.*s", (int)(since - units), units);
    if (!text_to_number(value, &count))
        return BAD_INPUT("the time \"%.40s\" is not a number", value);
    TRY(units_conversion(step, "s", &seconds));
    TRY(calendar_parse(since + strlen(" since "), time));
    *time = round(*time + count * seconds.scale);
    return OK;
}

// Reads the band's place along each further dimension. One that is neither a time nor a length,
// such as pressure, leaves the height NaN. So does one without units, such as a model level, for a
// wind that has no height otherwise.
static Status read_dimensions(GDALDatasetH dataset, WeatherBand *band) {
    static const char prefix[] = "NETCDF_DIM_";
    bool is_wind = band->part < BAND_PART_TEMPERATURE, has_levels = false;
    for (char **item = GDALGetMetadata(band->band, NULL); item && *item; item++) {
        const char *value = strchr(*item, '=');
        if (strncmp(*item, prefix, strlen(prefix)) != 0 || !value)
            continue;
        char key[160];
        const char *name = *item + strlen(prefix);
        snprintf(key, sizeof key, "%.*s#units", (int)(value++ - name), name);
        const char *units = GDALGetMetadataItem(dataset, key, NULL);
        Conversion metres;
        if (units && strstr(units, " since "))
            TRY(parse_time(value, units, &band->time));
        else if (units && units_conversion(units, "m", &metres) == OK &&
                 text_to_number(value, &band->height))
            band->height *= metres.scale;
        else if (units)
            return band->height = NAN, OK;
        else
            has_levels = true;
    }
    if (!isnan(band->height) || (is_wind && has_levels))
        return OK;
    band->height = usual_height;
    if ((band->part == BAND_PART_U || band->part == BAND_PART_SPEED) &&
        GDALGetBandNumber(band->band) == 1)
        warning("%s: neither the name nor an axis of %s gives a height, so it is taken as %g m",
                band->path, band_item(band->band, "NETCDF_VARNAME"), usual_height);
    return OK;
}

static Status describe_netcdf(GDALDatasetH dataset, WeatherBand *band, bool *wanted) {
    const char *standard = band_item(band->band, "standard_name");
    const char *name = band_item(band->band, "NETCDF_VARNAME");
    band->height = NAN;
    *wanted = name_part(name, &band->part, &band->height) ||
              name_part(standard, &band->part, &band->height) ||
              name_part(band_item(band->band, "abbreviation"), &band->part, &band->height);
    band->along_grid = !strstr(standard, "ward_wind");
    return *wanted ? read_dimensions(dataset, band) : OK;
}

// Levels are named like "10-HTGL"; ECMWF's first edition files put the height in the name instead.
static bool describe_grib(WeatherBand *band) {
    const char *level = band_item(band->band, "GRIB_SHORT_NAME");
    band->height = NAN;
    band->along_grid = true;
    if (!name_part(band_item(band->band, "GRIB_ELEMENT"), &band->part, &band->height))
        return false;
    if (text_ends_with(level, "-HTGL"))
        text_scan_number(level, &band->height);
    if (band->part == BAND_PART_CLOUD &&
        (strstr(level, "EATM") || strstr(level, "SFC") || strstr(level, "(10)")))
        band->height = usual_height;
    const char *time = band_item(band->band, "GRIB_VALID_TIME");
    return text_scan_number(time + strspn(time, " "), &band->time) != NULL;
}

static Status find_conversion(WeatherBand *band, bool is_grib) {
    const char *unit =
        is_grib ? band_item(band->band, "GRIB_UNIT") : GDALGetRasterUnitType(band->band);
    char bare[48];
    unit += *unit == '[';
    snprintf(bare, sizeof bare, "%.*s", (int)strcspn(unit, "]"), unit);
    band->to_si = (Conversion){1, 0};
    if (!*bare || *bare == '(' || band->part == BAND_PART_DIRECTION) // ERA5's cloud is in "(0 - 1)"
        return OK;
    return units_conversion(strcmp(bare, "C") == 0 ? "degC" : bare, parts[band->part].unit,
                            &band->to_si);
}

static Status add_dataset(BandCatalogue *catalogue, GDALDatasetH dataset, const char *path) {
    TRY_APPEND(catalogue->arena, catalogue->datasets, catalogue->dataset_count, dataset);
    for (int number = 1; number <= GDALGetRasterCount(dataset); number++) {
        WeatherBand band = {GDALGetRasterBand(dataset, number), path, .time = NAN};
        bool is_grib = *band_item(band.band, "GRIB_ELEMENT"),
             wanted = is_grib && describe_grib(&band);
        if (!is_grib)
            TRY(describe_netcdf(dataset, &band, &wanted));
        if (!is_grib && !wanted)
            break; // the other bands are of the same variable
        if (!wanted || !(band.height > 0))
            continue;
        const WeatherBand *last = catalogue->count ? &catalogue->bands[catalogue->count - 1] : NULL;
        if (!is_grib && last && GDALGetBandDataset(last->band) == dataset)
            band.to_si = last->to_si;
        else
            TRY(find_conversion(&band, is_grib));
        TRY_APPEND(catalogue->arena, catalogue->bands, catalogue->count, band);
    }
    return OK;
}

static Status add_variables(BandCatalogue *catalogue, GDALDatasetH file, const char *path) {
    TRY(add_dataset(catalogue, file, path));
    for (char **item = GDALGetMetadata(file, "SUBDATASETS"); item && *item; item++) {
        const char *name = strstr(*item, "_NAME=NETCDF:");
        GDALDatasetH variable = name ? GDALOpen(name + strlen("_NAME="), GA_ReadOnly) : NULL;
        if (variable)
            TRY(add_dataset(catalogue, variable, path));
    }
    return OK;
}

Status bands_add_file(BandCatalogue *catalogue, const char *path) {
    GDALDatasetH file = NULL;
    TRY(gdal_open(path, GDAL_OF_RASTER, &file));
    Status status = add_variables(catalogue, file, path);
    if (status != OK)
        set_message("%s: %s", path, spindrift_message());
    return status;
}

void bands_close(BandCatalogue *catalogue) {
    while (catalogue->dataset_count > 0)
        GDALClose(catalogue->datasets[--catalogue->dataset_count]);
}
