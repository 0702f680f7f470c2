#include "water/earthquake/earthquake.h"

const Setting earthquake_settings[] = {
    {NUMBER(EarthquakeSettings, lat, "degree"), BETWEEN(-90, 90), .alternative = true,
     .help = "One plane: latitude of the middle of its top edge"},
    {NUMBER(EarthquakeSettings, lon, "degree"), BETWEEN(-360, 360), .help = "Its longitude"},
    {VECTOR(EarthquakeSettings, at, "m", 2, 2), .alternative = true,
     .help = "The same place as x and y; the strike is then from the y axis"},
    {PATH(EarthquakeSettings, file), .alternative = true, .shorthand = true,
     .help = "Subfaults: an .fsp or .param file, or a table"},
    {INCLUDE(EarthquakeSettings, format, table_format_settings)},
    {PATH(EarthquakeSettings, uplift), .alternative = true,
     .help = "The rise of the ground: a raster, or a GeoClaw dtopo file"},
    {NUMBER(EarthquakeSettings, depth, "m"), BETWEEN(-8e5, 8e5),
     .help = "Depth of the plane's top edge below the ground, such as 5 km"},
    {NUMBER(EarthquakeSettings, length, "m"), BETWEEN(1e-3, 3e6), .help = "Along the strike"},
    {NUMBER(EarthquakeSettings, width, "m"), BETWEEN(1e-3, 1e6), .help = "Down the dip"},
    {NUMBER(EarthquakeSettings, strike, "degree"), BETWEEN(-360, 360), .is_bearing = true,
     .help = "Clockwise from north; the plane dips to the right of it"},
    {NUMBER(EarthquakeSettings, dip, "degree"), BETWEEN(0, 90), .help = "From the horizontal"},
    {NUMBER(EarthquakeSettings, rake, "degree"), BETWEEN(-360, 360),
     .help = "Direction of slip: 90 is a thrust, and 0 is left-lateral"},
    {NUMBER(EarthquakeSettings, slip, "m"), POSITIVE, .help = "Slip of the plane"},
    {NUMBER(EarthquakeSettings, magnitude, NULL), BETWEEN(1, 10),
     .help = "Moment magnitude, in place of slip; with a file, what its slip must agree with"},
    {NUMBER(EarthquakeSettings, rise_time, "s"), BETWEEN(0, 1e5),
     .help = "The time that the plane takes to slip; by default none"},
    {NUMBER(EarthquakeSettings, rigidity, "Pa"), BETWEEN(1e8, 3e11), .fallback = "4e10",
     .help = "Relates slip to moment, where a file does not"},
    {CHOICE(EarthquakeSettings, rupture, "timed", "instant"),
     .help = "By default timed, if there are times"},
    {CHOICE(EarthquakeSettings, reference, "top_centre", "centre", "noaa"),
     .help = "The point of a subfault that the file gives; by default as it says, or top_centre"},
    {TEXT(EarthquakeSettings, unit),
     .help = "Unit of the file's slip or uplift, in place of its own"},
    {TEXT(EarthquakeSettings, crs), .help = "Coordinate system of the uplift, in place of its own"},
    {TEXT(EarthquakeSettings, variable), .help = "The uplift's variable, in a file of several"},
    {INTEGER(EarthquakeSettings, band), BETWEEN(1, 1e6), .help = "The uplift's band"},
    {NUMBER(EarthquakeSettings, no_data, NULL), BETWEEN(-1e30, 1e30),
     .help = "A value that marks gaps in the uplift, which do not move"},
    {0}};

enum { PLANE = 1, SUBFAULTS = 2, UPLIFT = 4 };

static const struct {
    const char *key;
    int allowed, required;
} uses[] = {{"lon", PLANE, 0},
            {"depth", PLANE, PLANE},
            {"length", PLANE, PLANE},
            {"width", PLANE, PLANE},
            {"strike", PLANE, PLANE},
            {"dip", PLANE, PLANE},
            {"rake", PLANE, PLANE},
            {"slip", PLANE, 0},
            {"rise_time", PLANE, 0},
            {"magnitude", PLANE | SUBFAULTS, 0},
            {"reference", SUBFAULTS, 0},
            {"rigidity", PLANE | SUBFAULTS, 0},
            {"unit", SUBFAULTS | UPLIFT, 0},
            {"crs", UPLIFT, 0},
            {"variable", UPLIFT, 0},
            {"band", UPLIFT, 0},
            {"no_data", UPLIFT, 0}};

Status earthquake_check_keys(const EarthquakeSettings *settings) {
    const Node *node = settings->node;
    int kind = settings->uplift ? UPLIFT : settings->file ? SUBFAULTS : PLANE;
    for (size_t k = 0; k < COUNT_OF(uses); k++) {
        const Node *member = node_member(node, uses[k].key);
        bool given = member && member->text;
        if (given && !(uses[k].allowed & kind))
            return BAD_CASE(node, uses[k].key, "%s does not go with %s", uses[k].key,
                            kind == PLANE    ? "one plane"
                            : kind == UPLIFT ? "uplift"
                                             : "a file");
        if (!given && uses[k].required & kind)
            return BAD_CASE(node, NULL, "an earthquake on one plane needs %s", uses[k].key);
    }
    if (kind == PLANE && isnan(settings->slip) == isnan(settings->magnitude))
        return BAD_CASE(node, NULL, "give exactly one of: slip, magnitude");
    if (isnan(settings->lat) != isnan(settings->lon))
        return BAD_CASE(node, NULL, "lat and lon go together");
    return OK;
}
