#include "air/weather/field_names.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/table.h"

// CF standard names, GRIB abbreviations and usual variable names. A height may stand before or
// after the last two, as in u10 and 10U.
static const struct {
    const char *name, *unit, *const *names;
} parts[BAND_PART_COUNT] = {
    [BAND_PART_U] = {"u", "m/s",
                     ALIASES("eastward_wind", "x_wind", "grid_eastward_wind", "u", "ugrd", "uas",
                             "uwnd")},
    [BAND_PART_V] = {"v", "m/s",
                     ALIASES("northward_wind", "y_wind", "grid_northward_wind", "v", "vgrd", "vas",
                             "vwnd")},
    [BAND_PART_SPEED] = {"speed", "m/s", ALIASES("wind_speed", "wind", "windspd", "si", "speed")},
    [BAND_PART_DIRECTION] = {"direction", "degree",
                             ALIASES("wind_from_direction", "wind_to_direction", "wdir", "winddir",
                                     "direction")},
    [BAND_PART_TEMPERATURE] = {"temperature", "K", ALIASES("air_temperature", "t", "tmp", "tas")},
    [BAND_PART_CLOUD] = {"cloud", "1", ALIASES("cloud_area_fraction", "tcc", "tcdc")},
};

const char *field_part_name(BandPart part) { return parts[part].name; }
const char *field_part_unit(BandPart part) { return parts[part].unit; }

const char *field_given_name(const GriddedFileSettings *file, BandPart part) {
    const struct GriddedVariables *given = &file->variable;
    return (const char *[]){given->u,         given->v,           given->speed,
                            given->direction, given->temperature, given->cloud}[part];
}

// GDAL has no names for ECMWF's winds at 100 and 200 m in the first edition of GRIB.
static const char *usual_name(const char *name) {
    static const char *const names[][2] = {{"var246 of table 228 of center ECMWF", "100U"},
                                           {"var247 of table 228 of center ECMWF", "100V"},
                                           {"var239 of table 228 of center ECMWF", "200U"},
                                           {"var240 of table 228 of center ECMWF", "200V"}};
    for (size_t k = 0; k < COUNT_OF(names); k++)
        if (strcmp(name, names[k][0]) == 0)
            return names[k][1];
    return name;
}

// The number in a name such as "u100", "10U", "U10M" or "UGRD_10maboveground", and what follows it.
static const char *number_in(const char *name, double *number) {
    const char *digits = strpbrk(name, "0123456789");
    const char *rest = digits ? text_scan_number(digits, number) : NULL;
    *number = rest ? *number : NAN;
    return rest && digits != name ? rest : "";
}

static bool says_metres(const char *rest) {
    return strcasecmp(rest, "m") == 0 || strstr(rest, "aboveground");
}

static bool find_part(const char *name, BandPart *part) {
    char word[64];
    const char *letters = name + strspn(name, "0123456789"), *rest = number_in(name, &(double){0});
    snprintf(word, sizeof word, "%.*s", (int)strcspn(letters, "0123456789"), letters);
    for (*part = BAND_PART_U; (!*rest || says_metres(rest)) && *part <= BAND_PART_CLOUD; ++*part)
        for (const char *const *known = parts[*part].names; *known; known++)
            if (table_names_match(word, *known))
                return true;
    return false;
}

// MERRA's U250 is at 250 hPa, and ECMWF's u200 at 200 m.
static bool seems_on_pressure(FieldNames names, double number, const char *rest) {
    const char *const *words = ALIASES("hPa", "mbar", "millibar", "0 mb", "0mb", "isobaric", "plev",
                                       "pressure level", "pressure surface");
    if (says_metres(rest))
        return false;
    if (text_mentions(names.long_name, words) || text_mentions(rest, ALIASES("Pa", "mb")) ||
        text_mentions(names.coordinates, words))
        return true;
    return number >= 200 && number <= 1000 && fmod(number, 25) == 0 &&
           strspn(names.name, "0123456789") == 0 &&
           !text_mentions(names.long_name, ALIASES("metre", "meter", "0 m", "0m"));
}

FieldMeaning field_meaning(const GriddedFileSettings *file, FieldNames names) {
    FieldMeaning meaning = {0};
    const char *own = names.name, *rest = number_in(names.name = usual_name(own), &meaning.height);
    for (meaning.part = BAND_PART_U; meaning.part <= BAND_PART_CLOUD; meaning.part++)
        if (field_given_name(file, meaning.part) &&
            strcmp(field_given_name(file, meaning.part), own) == 0) {
            if (meaning.part < BAND_PART_TEMPERATURE && !isnan(file->height))
                meaning.height = file->height;
            else if (seems_on_pressure(names, meaning.height, rest))
                return meaning.seems_on_pressure = true, meaning;
            return meaning.is_wanted = true, meaning;
        }
    bool is_known = find_part(names.name, &meaning.part) ||
                    find_part(names.standard_name, &meaning.part) ||
                    find_part(names.abbreviation, &meaning.part);
    // A short name such as u or t serves the sea and the soil too.
    is_known &=
        !text_mentions(names.standard_name, ALIASES("sea_", "soil_", "wave", "gust", "stress",
                                                    "dew_point", "potential", "shear"));
    bool names_wind = file->variable.u || file->variable.speed;
    if (!is_known || field_given_name(file, meaning.part) ||
        (meaning.part < BAND_PART_TEMPERATURE && names_wind))
        return meaning;
    meaning.seems_on_pressure = seems_on_pressure(names, meaning.height, rest);
    meaning.is_wanted = !meaning.seems_on_pressure;
    return meaning;
}

Status field_conversion(BandPart part, FieldNames names, const char *unit, Conversion *to_si) {
    char bare[48];
    unit += *unit == '[';
    snprintf(bare, sizeof bare, "%.*s", (int)strcspn(unit, "]"), unit);
    *to_si = (Conversion){1, 0};
    if (part == BAND_PART_DIRECTION) {
        if (strncmp(bare, "rad", 3) == 0)
            TRY(units_conversion(bare, "degree", to_si));
        bool is_towards = *names.standard_name
                              ? strcmp(names.standard_name, "wind_to_direction") == 0
                              : text_mentions(names.long_name, ALIASES("toward", "blowing to")) &&
                                    !strcasestr(names.long_name, "from");
        to_si->offset = is_towards ? 180 : 0;
        return OK;
    }
    if (!*bare || *bare == '(' || strcmp(bare, "-") == 0) // ERA5's cloud is in "(0 - 1)"
        return OK;
    return units_conversion(strcmp(bare, "C") == 0 ? "degC" : bare, parts[part].unit, to_si);
}
