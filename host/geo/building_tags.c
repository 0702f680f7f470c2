#include "geo/building_tags.h"

#include <string.h>

#include "case/units.h"

static const double storey = 3;

typedef struct {
    char text[96];
} Tag;

// GDAL gives a few tags a field each, and lists the others as "key"=>"value","key"=>"value".
static Tag find_tag(OGRFeatureH feature, const char *key) {
    Tag tag = {""};
    int own = OGR_F_GetFieldIndex(feature, key),
        others = OGR_F_GetFieldIndex(feature, "other_tags");
    if (own >= 0 && OGR_F_IsFieldSetAndNotNull(feature, own))
        snprintf(tag.text, sizeof tag.text, "%s", OGR_F_GetFieldAsString(feature, own));
    char start[96];
    snprintf(start, sizeof start, "\"%.80s\"=>\"", key);
    const char *value =
        own < 0 && others >= 0 ? strstr(OGR_F_GetFieldAsString(feature, others), start) : NULL;
    if (value)
        snprintf(tag.text, sizeof tag.text, "%.*s", (int)strcspn(value + strlen(start), "\"\\"),
                 value + strlen(start));
    return tag;
}

bool building_tags_mark_one(OGRFeatureH feature, bool is_osm) {
    Tag building = find_tag(feature, "building");
    if (strcmp(building.text, "no") == 0 ||
        strcmp(find_tag(feature, "location").text, "underground") == 0)
        return false;
    if (*building.text || is_osm)
        return *building.text;
    // An export of OpenStreetMap keeps its tags as fields.
    if (OGR_F_GetFieldIndex(feature, "building") >= 0)
        for (const char *const *key = ALIASES("landuse", "leisure", "natural", "amenity",
                                              "boundary", "highway", "waterway");
             *key; key++)
            if (*find_tag(feature, *key).text)
                return false;
    return true;
}

bool building_tags_leave_ground_open(OGRFeatureH feature) {
    double least = 0;
    for (const char *const *key = ALIASES("min_height", "building:min_level"); *key; key++)
        if (text_scan_number(find_tag(feature, *key).text, &least) && least > 0)
            return true;
    return strcmp(find_tag(feature, "building").text, "roof") == 0;
}

const char *building_height_unit(const BuildingsSettings *settings) {
    return settings->unit                              ? settings->unit
           : units_name_says_feet(settings->attribute) ? "ft"
                                                       : NULL;
}

// Mappers write 12, 12 m, 12,5 and 40'6".
static Status parse_height(char *text, const char *unit, bool is_osm, double *height) {
    char *comma = is_osm ? strchr(text, ',') : NULL;
    if (comma)
        *comma = '.';
    double inches = 0;
    Conversion metres;
    const char *rest = text_scan_number(text, height);
    if (rest && *rest == '\'')
        return *height =
                   UNITS_FOOT * (*height + (text_scan_number(rest + 1, &inches) ? inches / 12 : 0)),
               OK;
    if (!rest || *rest || !unit)
        return units_parse(text, "m", height);
    TRY(units_conversion(unit, "m", &metres));
    *height *= metres.scale;
    return OK;
}

Status building_tags_height(OGRFeatureH feature, const BuildingsSettings *settings, bool is_osm,
                            double *height) {
    Tag given = find_tag(feature, settings->attribute);
    double levels = 0;
    *height = NAN;
    Status status =
        *given.text ? parse_height(given.text, building_height_unit(settings), is_osm, height) : OK;
    if (status == OK && *height > 0 && isfinite(*height))
        return OK;
    *height = NAN;
    if ((is_osm || isnan(settings->height)) &&
        text_to_number(find_tag(feature, "building:levels").text, &levels) && levels > 0 &&
        levels < 1000)
        return *height = storey * levels, OK;
    return status;
}
