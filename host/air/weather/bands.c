#include "air/weather/bands.h"

#include <string.h>
#include <strings.h>

#include "air/weather/fixed_coordinates.h"
#include "air/weather/grib_flags.h"
#include "air/weather/point_record.h"
#include "air/weather/time_axis.h"
#include "base/taken.h"
#include "base/text.h"
#include "case/table.h"
#include "geo/crs.h"
#include "geo/netcdf_axes.h"

static const double usual_height = 10;

typedef struct {
    BandCatalogue *catalogue;
    const GriddedFileSettings *file;
    Suggestion unused, on_pressure; // names of variables
    GDALGroupH root;                // of the file in hand, if that is NetCDF
    double lead;                    // of the variable in hand
} Survey;

static const char *item(GDALMajorObjectH object, const char *key) {
    const char *value = GDALGetMetadataItem(object, key, NULL);
    return value ? value : "";
}

static const char *axis_item(GDALDatasetH dataset, const char *axis, const char *key) {
    char full[200];
    snprintf(full, sizeof full, "%.*s#%s", (int)strcspn(axis, "="), axis, key);
    return item(dataset, full);
}

static void list_once(Suggestion *list, const char *name) {
    size_t length = strlen(name);
    for (const char *at = list->known; length > 0 && (at = strstr(at, name)); at++)
        if ((at == list->known || at[-1] == ' ') && (at[length] == ',' || !at[length]))
            return;
    suggestion_consider(list, name);
}

// `axis` starts with its name. Outside CF's names, an altitude may count from the sea or the
// ground.
static bool is_above_ground(const Survey *survey, GDALDatasetH dataset, const char *axis,
                            bool warns) {
    const char *standard = axis_item(dataset, axis, "standard_name");
    if (strcasecmp(axis_item(dataset, axis, "positive"), "down") == 0 ||
        strcmp(standard, "altitude") == 0 || strncmp(axis, "depth", strlen("depth")) == 0)
        return false;
    if (strcmp(standard, "height") == 0)
        return true;
    const char *const names[] = {standard, axis_item(dataset, axis, "long_name"), axis};
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        if (text_mentions(names[k], ALIASES("ground", "agl")))
            return true;
        if (text_mentions(names[k], ALIASES("sea level", "sea_level", "msl", "geopotential",
                                            "ellipsoid", "geoid")))
            return false;
    }
    if (warns && (strcasestr(names[1], "altitude") || strncasecmp(axis, "alt", 3) == 0))
        warning("%s: its axis \"%.*s\" is taken as the height above the ground, not the sea",
                survey->file->file, (int)strcspn(axis, "="), axis);
    return true;
}

static bool is_ensemble(const char *axis) {
    return strncmp(axis, "number=", 7) == 0 || strncmp(axis, "realization", 11) == 0 ||
           strncmp(axis, "ens", 3) == 0 || strncmp(axis, "member", 6) == 0 ||
           strncmp(axis, "expver=", 7) == 0;
}

static bool is_lead_time(GDALDatasetH dataset, const char *axis) {
    return strncmp(axis, "step=", strlen("step=")) == 0 ||
           strcmp(axis_item(dataset, axis, "standard_name"), "forecast_period") == 0;
}

// For a field whose names and axes give no height.
static void assume_height(const Survey *survey, WeatherBand *band, bool warns) {
    bool is_wind = band->part < BAND_PART_TEMPERATURE;
    band->height = is_wind && !isnan(survey->file->height) ? survey->file->height : usual_height;
    if (warns && isnan(survey->file->height) &&
        (band->part == BAND_PART_U || band->part == BAND_PART_SPEED))
        warning("%s: neither the name nor an axis of %s gives a height, so it is taken as %g m",
                survey->file->file, band->name, usual_height);
}

// Reads the band's place along each further dimension. One that is neither a time nor a height,
// such as pressure, leaves the height NaN. So does one without units, such as a model level, for a
// wind that has no height otherwise.
static Status read_dimensions(const Survey *survey, GDALDatasetH dataset, WeatherBand *band) {
    static const char prefix[] = "NETCDF_DIM_";
    bool has_levels = false;
    bool warns = GDALGetBandNumber(band->band) == 1 &&
                 (band->part == BAND_PART_U || band->part == BAND_PART_SPEED);
    double lead = survey->lead, step = 0;
    Conversion seconds;
    for (char **entry = GDALGetMetadata(band->band, NULL); entry && *entry; entry++)
        if (strncmp(*entry, prefix, strlen(prefix)) == 0 && strchr(*entry, '=') &&
            is_lead_time(dataset, *entry + strlen(prefix)) &&
            text_to_number(strchr(*entry, '=') + 1, &step)) {
            const char *units = axis_item(dataset, *entry + strlen(prefix), "units");
            TRY(units_conversion(units, "s", &seconds));
            lead = step * seconds.scale;
        }
    for (char **entry = GDALGetMetadata(band->band, NULL); entry && *entry; entry++) {
        const char *value = strchr(*entry, '=');
        if (strncmp(*entry, prefix, strlen(prefix)) != 0 || !value)
            continue;
        const char *axis = *entry + strlen(prefix), *units = axis_item(dataset, axis, "units");
        double number = NAN;
        bool is_number = text_to_number(value + 1, &number);
        Conversion metres;
        TimeAxis times;
        if (strstr(units, " since ")) {
            TRY(time_axis_parse(units, axis_item(dataset, axis, "calendar"), &times));
            if (!is_number || isnan(band->time = time_axis_at(&times, number)))
                return BAD_INPUT("the time \"%.40s\" is no date", value + 1);
            if (strcmp(axis_item(dataset, axis, "standard_name"), "forecast_reference_time") == 0)
                band->issued = band->time, band->time += lead;
        } else if (is_ensemble(axis) || is_lead_time(dataset, axis)) {
            continue;
        } else if (!*units) {
            has_levels = true;
        } else if (is_number && units_conversion(units, "m", &metres) == OK &&
                   is_above_ground(survey, dataset, axis, warns)) {
            band->height = number * metres.scale;
        } else {
            return band->height = NAN, OK;
        }
    }
    if (isnan(band->height) && !(band->part < BAND_PART_TEMPERATURE && has_levels))
        assume_height(survey, band, GDALGetBandNumber(band->band) == 1);
    return OK;
}

static Status add_band(const Survey *survey, WeatherBand band) {
    BandCatalogue *catalogue = survey->catalogue;
    band.order = catalogue->count;
    TRY_APPEND(catalogue->arena, catalogue->bands, catalogue->count, band);
    return OK;
}

// False for a variable that is not wanted.
static bool begin_variable(Survey *survey, FieldNames names, WeatherBand *band) {
    FieldMeaning meaning = field_meaning(survey->file, names);
    FixedCoordinates fixed =
        fixed_coordinates_read(meaning.is_wanted ? survey->root : NULL, names.coordinates);
    // Files that were merged give each variable the coordinates of all, so a name comes first.
    if (isnan(meaning.height) && fixed.is_on_pressure && meaning.part != BAND_PART_CLOUD) {
        meaning.is_wanted = false;
        if (meaning.part < BAND_PART_TEMPERATURE)
            list_once(&survey->on_pressure, names.name);
    }
    meaning.height = isnan(meaning.height) ? fixed.height : meaning.height;
    survey->lead = fixed.lead;
    *band = (WeatherBand){.file = survey->file,
                          .name = names.name,
                          .part = meaning.part,
                          .time = NAN,
                          .height = meaning.height};
    if (meaning.seems_on_pressure && meaning.part < BAND_PART_TEMPERATURE && !isnan(meaning.height))
        list_once(&survey->on_pressure, names.name);
    if (!meaning.is_wanted)
        list_once(&survey->unused, names.name);
    return meaning.is_wanted;
}

static Status add_netcdf(Survey *survey, GDALDatasetH dataset) {
    GDALRasterBandH first = GDALGetRasterBand(dataset, 1);
    FieldNames names = {item(first, "NETCDF_VARNAME"), item(first, "standard_name"),
                        item(first, "abbreviation"), item(first, "long_name"),
                        item(first, "coordinates")};
    WeatherBand pattern;
    if (!begin_variable(survey, names, &pattern))
        return OK;
    if (netcdf_is_transposed(survey->root, names.name))
        return BAD_INPUT("the last two dimensions of %s must be y and x, in that order; turn them "
                         "with \"ncpdq -a\" or xarray's transpose",
                         names.name);
    const char *flag = item(first, "GRIB_uvRelativeToGrid");
    pattern.along_grid =
        *flag ? strcmp(flag, "0") != 0
              : !strstr(names.standard_name, "ward_wind") || strstr(names.standard_name, "grid_");
    size_t before = survey->catalogue->count;
    for (int number = 1; number <= GDALGetRasterCount(dataset); number++) {
        WeatherBand band = pattern;
        band.band = GDALGetRasterBand(dataset, number);
        TRY(read_dimensions(survey, dataset, &band));
        if (!(band.height > 0))
            continue;
        if (survey->catalogue->count == before)
            TRY(field_conversion(band.part, names, GDALGetRasterUnitType(first), &pattern.to_si));
        band.to_si = pattern.to_si, band.unit = GDALGetRasterUnitType(first);
        TRY(add_band(survey, band));
    }
    if (survey->catalogue->count == before)
        list_once(&survey->unused, names.name);
    return OK;
}

static double grib_time(GDALRasterBandH band, const char *key) {
    const char *text = item(band, key);
    double time = NAN;
    return text_scan_number(text + strspn(text, " "), &time) ? time : NAN;
}

// Levels are named like "10-HTGL"; ECMWF's first edition files put the height in the name instead.
static Status add_grib(Survey *survey, GDALDatasetH dataset) {
    bool along_grid = true;
    const char *crs = GDALGetProjectionRef(dataset);
    if (!crs_has_true_axes(crs))
        TRY(grib_winds_follow_grid(GDALGetDescription(dataset), &along_grid));
    for (int number = 1; number <= GDALGetRasterCount(dataset); number++) {
        GDALRasterBandH stored = GDALGetRasterBand(dataset, number);
        const char *level = item(stored, "GRIB_SHORT_NAME");
        WeatherBand band;
        FieldNames names = {item(stored, "GRIB_ELEMENT"), "", "", "", ""};
        if (!begin_variable(survey, names, &band))
            continue;
        band.band = stored;
        band.along_grid = along_grid;
        band.time = grib_time(stored, "GRIB_VALID_TIME");
        band.issued = fmax(grib_time(stored, "GRIB_REF_TIME"), 0);
        if (text_ends_with(level, "-HTGL"))
            text_scan_number(level, &band.height);
        if (band.part == BAND_PART_CLOUD &&
            (strstr(level, "EATM") || strstr(level, "SFC") || strstr(level, "(10)")))
            band.height = usual_height;
        if (!(band.height > 0) || isnan(band.time))
            continue;
        band.unit = item(stored, "GRIB_UNIT");
        TRY(field_conversion(band.part, names, band.unit, &band.to_si));
        TRY(add_band(survey, band));
    }
    return OK;
}

static Status add_point_record(Survey *survey, const PointRecord *record) {
    for (const PointField *field = record->fields; field < record->fields + record->count;
         field++) {
        WeatherBand band;
        if (!begin_variable(survey, field->names, &band))
            continue;
        if (isnan(band.height))
            assume_height(survey, &band, true);
        band.unit = field->unit;
        TRY(field_conversion(band.part, field->names, band.unit, &band.to_si));
        for (size_t k = 0; k < field->count; k++) {
            band.time = field->times[k], band.value = field->values[k];
            TRY(add_band(survey, band));
        }
    }
    return OK;
}

static Status add_dataset(Survey *survey, GDALDatasetH dataset) {
    if (GDALGetRasterCount(dataset) == 0)
        return OK;
    return *item(GDALGetRasterBand(dataset, 1), "GRIB_ELEMENT") ? add_grib(survey, dataset)
                                                                : add_netcdf(survey, dataset);
}

static Status keep_open(BandCatalogue *catalogue, GDALDatasetH dataset) {
    GDALDatasetH *all =
        arena_grow(catalogue->arena, catalogue->datasets, catalogue->dataset_count, sizeof *all);
    if (!all)
        return GDALClose(dataset), FAILED("out of memory");
    catalogue->datasets = all;
    all[catalogue->dataset_count++] = dataset;
    return OK;
}

static Status add_variables(Survey *survey, const char *name) {
    BandCatalogue *catalogue = survey->catalogue;
    PointRecord record;
    GDALDatasetH file = NULL;
    TRY(point_record_read(catalogue->arena, survey->file->file, survey->root, catalogue->lon,
                          catalogue->lat, &record));
    if (record.count > 0)
        return add_point_record(survey, &record);
    TRY(gdal_open_unpacked(survey->file->file, name, GDAL_OF_RASTER, &file));
    TRY(keep_open(catalogue, file));
    if (strstr(item(file, "NC_GLOBAL#TITLE"), "WRF") && !*item(file, "NC_GLOBAL#Conventions"))
        return BAD_INPUT("WRF's own grids are not read; put its winds on a regular grid with a "
                         "time axis, as with xwrf or the Unified Post Processor");
    TRY(add_dataset(survey, file));
    for (char **entry = GDALGetMetadata(file, "SUBDATASETS"); entry && *entry; entry++) {
        const char *found = strstr(*entry, "_NAME=NETCDF:");
        GDALDatasetH variable = found ? GDALOpen(found + strlen("_NAME="), GA_ReadOnly) : NULL;
        if (!variable)
            continue;
        TRY(keep_open(catalogue, variable));
        TRY(add_dataset(survey, variable));
    }
    return OK;
}

static Status add_member(Survey *survey, const char *name) {
    GDALDatasetH arrays =
        GDALOpenEx(name, GDAL_OF_MULTIDIM_RASTER | GDAL_OF_READONLY, ALIASES("netCDF"), NULL, NULL);
    survey->root = arrays ? GDALDatasetGetRootGroup(arrays) : NULL;
    Status status = add_variables(survey, name);
    if (survey->root)
        GDALGroupRelease(survey->root);
    if (arrays)
        GDALClose(arrays);
    return status;
}

static Status require_named(const Survey *survey, size_t first) {
    const BandCatalogue *catalogue = survey->catalogue;
    for (BandPart part = BAND_PART_U; part <= BAND_PART_CLOUD; part++) {
        const char *name = field_given_name(survey->file, part);
        size_t k = first;
        while (name && k < catalogue->count && catalogue->bands[k].part != part)
            k++;
        if (name && k == catalogue->count)
            return BAD_INPUT("%s: there is no variable \"%s\" at a height above the ground. Not "
                             "used: %s",
                             survey->file->file, name, survey->unused.known);
    }
    return OK;
}

Status bands_add_file(BandCatalogue *catalogue, const GriddedFileSettings *file) {
    Survey survey = {catalogue, file, .unused.typed = "", .on_pressure.typed = ""};
    GdalNames names;
    size_t first = catalogue->count;
    TRY(gdal_unpack(catalogue->arena, file->file, GDAL_OF_RASTER, &names));
    for (size_t k = 0; k < names.count; k++) {
        Status status = add_member(&survey, names.items[k]);
        if (status != OK && strncmp(spindrift_message(), file->file, strlen(file->file)) != 0)
            set_message("%s: %s", file->file, spindrift_message());
        TRY(status);
    }
    TRY(require_named(&survey, first));
    if (*survey.on_pressure.known)
        warning("%s: %s are left out, as winds on levels of pressure. If they are at a height, "
                "give \"variable\" and \"height\" beside \"file\"",
                file->file, survey.on_pressure.known);
    if (*survey.unused.known)
        taken_note(file->file, "not used: %s", survey.unused.known);
    return OK;
}

void bands_close(BandCatalogue *catalogue) {
    while (catalogue->dataset_count > 0)
        GDALClose(catalogue->datasets[--catalogue->dataset_count]);
}
