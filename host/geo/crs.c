#include "geo/crs.h"

#include <cpl_conv.h>
#include <limits.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <string.h>
#include <strings.h>

#include "case/units.h"
#include "geo/gdal_session.h"

// OSRSetFromUserInput alone would also take a URL or a file's name.
static OGRErr import_crs(OGRSpatialReferenceH crs, const char *text) {
    text += strspn(text, " \t\n");
    if (*text == '+')
        return OSRImportFromProj4(crs, text);
    if (strchr(text, '['))
        return OSRImportFromWkt(crs, &(char *){(char *)text});
    bool is_code = (strncasecmp(text, "EPSG:", 5) == 0 || strncasecmp(text, "ESRI:", 5) == 0) &&
                   !text[5 + strspn(text + 5, "0123456789+ ")];
    return is_code ? OSRSetFromUserInput(crs, text) : OGRERR_CORRUPT_DATA;
}

// NULL if the text is no CRS.
static OGRSpatialReferenceH open_crs(const char *text) {
    gdal_begin();
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    if (import_crs(crs, text) != OGRERR_NONE) {
        OSRDestroySpatialReference(crs);
        crs = NULL;
    }
    gdal_end(OK);
    return crs;
}

Status crs_parse(Arena *arena, const char *text, const char **wkt) {
    OGRSpatialReferenceH crs = open_crs(text);
    char *exported = NULL;
    if (crs)
        OSRExportToWktEx(crs, &exported,
                         (const char *const[]){"FORMAT=WKT2_2015", "MULTILINE=NO", NULL});
    OSRDestroySpatialReference(crs);
    if (!exported)
        return BAD_INPUT("\"%.80s\" is not a coordinate system; write one like EPSG:32612", text);
    *wkt = arena_text(arena, exported, strlen(exported));
    CPLFree(exported);
    TRY_MEMORY(*wkt);
    return OK;
}

Status crs_parse_metric(Arena *arena, const char *text, const char **wkt) {
    TRY(crs_parse(arena, text, wkt));
    if (!crs_is_metric(*wkt))
        return BAD_INPUT(
            "\"%.80s\" is not in metres on the ground; choose a projection such as a UTM zone",
            text);
    return OK;
}

Status crs_local(Arena *arena, double longitude, double latitude, const char **wkt) {
    if (!(fabs(latitude) <= 90 && fabs(longitude) <= 360))
        return BAD_INPUT("latitude %g, longitude %g is not a place on Earth", latitude, longitude);
    char code[32];
    int zone = (int)((longitude + 540) / 6) % 60 + 1;
    snprintf(code, sizeof code, "EPSG:%d", (latitude < 0 ? 32700 : 32600) + zone);
    return crs_parse(arena, code, wkt);
}

// Hotine's oblique Mercator is the one projection in common use whose grid can be turned. Near its
// centre, the azimuth of its central line does not matter.
Status crs_turned(Arena *arena, double longitude, double latitude, double turn, const char **wkt) {
    const double azimuth = 45;
    char text[160];
    if (!(fabs(latitude) <= 85))
        return BAD_INPUT("latitude %g is too near a pole", latitude);
    snprintf(text, sizeof text,
             "+proj=omerc +datum=WGS84 +lonc=%.12g +lat_0=%.12g +alpha=%g +gamma=%.12g",
             remainder(longitude, 360), latitude, azimuth, fmod(azimuth + turn + 720, 360));
    return crs_parse(arena, text, wkt);
}

// Maps of the whole world stretch lengths by 1 / cos(latitude).
static bool is_world_map(OGRSpatialReferenceH crs, const char *wkt) {
    const char *method = OSRGetAttrValue(crs, "PROJECTION", 0);
    return strstr(wkt, "Pseudo") ||
           (method &&
            (strstr(method, "Mercator") == method || strcmp(method, SRS_PT_EQUIRECTANGULAR) == 0 ||
             strcmp(method, SRS_PT_CYLINDRICAL_EQUAL_AREA) == 0));
}

bool crs_is_metric(const char *wkt) {
    OGRSpatialReferenceH crs = open_crs(wkt);
    bool metric = crs && OSRIsProjected(crs) && OSRGetLinearUnits(crs, NULL) == 1.0 &&
                  !is_world_map(crs, wkt);
    OSRDestroySpatialReference(crs);
    return metric;
}

bool crs_is_geographic(const char *wkt) {
    OGRSpatialReferenceH crs = open_crs(wkt);
    bool geographic = crs && OSRIsGeographic(crs);
    OSRDestroySpatialReference(crs);
    return geographic;
}

double crs_vertical_scale(const char *wkt) {
    OGRSpatialReferenceH crs = open_crs(wkt);
    double scale = NAN;
    if (crs && OSRIsVertical(crs)) {
        OGRAxisOrientation sense = OAO_Up;
        OSRGetAxis(crs, "VERT_CS", 0, &sense);
        scale = OSRGetTargetLinearUnits(crs, "VERT_CS", NULL) * (sense == OAO_Down ? -1 : 1);
    }
    OSRDestroySpatialReference(crs);
    return scale;
}

bool crs_is_in_feet(const char *wkt) {
    OGRSpatialReferenceH crs = open_crs(wkt);
    bool in_feet =
        crs && OSRIsProjected(crs) && fabs(OSRGetLinearUnits(crs, NULL) - UNITS_FOOT) < 1e-3;
    OSRDestroySpatialReference(crs);
    return in_feet;
}

bool crs_has_true_axes(const char *wkt) {
    return !strstr(wkt, "PROJC") && !strstr(wkt, "DERIVINGCONVERSION") && !strstr(wkt, "ob_tran");
}

bool crs_has_x_north(const char *wkt) { return strstr(wkt, "(X)\",north") != NULL; }

bool crs_is_for(const char *wkt, double east, double north) {
    const double margin = 0.5; // degrees
    double min[2], max[2];
    OGRSpatialReferenceH crs = open_crs(wkt);
    bool has_area = crs && OSRGetAreaOfUse(crs, &min[0], &min[1], &max[0], &max[1], NULL);
    OSRDestroySpatialReference(crs);
    return !has_area || (crs_transform(wkt, CRS_LONGITUDE_LATITUDE, 1, &east, &north) == OK &&
                         east > min[0] - margin && east < max[0] + margin &&
                         north > min[1] - margin && north < max[1] + margin);
}

bool crs_same(const char *a, const char *b) {
    OGRSpatialReferenceH first = open_crs(a), second = open_crs(b);
    bool same = first && second && OSRIsSame(first, second);
    OSRDestroySpatialReference(first);
    OSRDestroySpatialReference(second);
    return same;
}

CrsConversion *crs_conversion_open(const char *from, const char *to) {
    OGRSpatialReferenceH source = open_crs(from), target = open_crs(to);
    void *conversion = source && target ? OCTNewCoordinateTransformation(source, target) : NULL;
    OSRDestroySpatialReference(source);
    OSRDestroySpatialReference(target);
    return conversion;
}

void crs_convert(CrsConversion *conversion, int count, double *x, double *y) {
    bool done = count == 0 || OCTTransform((void *)conversion, count, x, y, NULL);
    for (int k = 0; k < count; k++)
        if (!done || !isfinite(x[k]) || !isfinite(y[k]))
            x[k] = y[k] = NAN;
}

void crs_conversion_close(CrsConversion *conversion) {
    OCTDestroyCoordinateTransformation((void *)conversion);
}

Status crs_transform(const char *from, const char *to, size_t count, double *x, double *y) {
    gdal_begin();
    CrsConversion *conversion = crs_conversion_open(from, to);
    bool done = conversion && count <= INT_MAX;
    if (done)
        crs_convert(conversion, (int)count, x, y);
    for (size_t k = 0; k < count; k++)
        done &= !isnan(x[k]);
    crs_conversion_close(conversion);
    return gdal_end(done ? OK
                         : BAD_INPUT("the coordinates cannot be converted to the case's system: %s",
                                     CPLGetLastErrorMsg()));
}

Status crs_true_north(const char *wkt, double longitude, double latitude, double *angle) {
    double x[2] = {longitude, longitude},
           y[2] = {fmax(latitude - 1e-3, -90), fmin(latitude + 1e-3, 90)};
    TRY(crs_transform(CRS_LONGITUDE_LATITUDE, wkt, 2, x, y));
    double across = x[1] - x[0];
    if (!strstr(wkt, "PROJC")) // degrees about a rotated pole
        across = remainder(across, 360) * cos((y[0] + y[1]) / 2 * M_PI / 180);
    *angle = atan2(across, y[1] - y[0]);
    return OK;
}

typedef struct {
    const char *cf, *ogc, *second_ogc;
} Parameter;

// clang-format off
#define STEREOGRAPHIC_PARAMETERS \
    {{"longitude_of_projection_origin", SRS_PP_CENTRAL_MERIDIAN, NULL}, \
     {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_ORIGIN, NULL}, \
     {"scale_factor_at_projection_origin", SRS_PP_SCALE_FACTOR, NULL}}
// clang-format on

static const struct {
    const char *cf, *ogc;
    Parameter parameters[5];
} projections[] = {
    {"transverse_mercator",
     SRS_PT_TRANSVERSE_MERCATOR,
     {{"longitude_of_central_meridian", SRS_PP_CENTRAL_MERIDIAN, NULL},
      {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_ORIGIN, NULL},
      {"scale_factor_at_central_meridian", SRS_PP_SCALE_FACTOR, NULL}}},
    {"lambert_conformal_conic",
     SRS_PT_LAMBERT_CONFORMAL_CONIC_2SP,
     {{"longitude_of_central_meridian", SRS_PP_CENTRAL_MERIDIAN, NULL},
      {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_ORIGIN, NULL},
      {"standard_parallel", SRS_PP_STANDARD_PARALLEL_1, SRS_PP_STANDARD_PARALLEL_2}}},
    {"lambert_conformal_conic",
     SRS_PT_LAMBERT_CONFORMAL_CONIC_1SP,
     {{"longitude_of_central_meridian", SRS_PP_CENTRAL_MERIDIAN, NULL},
      {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_ORIGIN, NULL},
      {"standard_parallel", SRS_PP_LATITUDE_OF_ORIGIN, NULL},
      {"scale_factor_at_projection_origin", SRS_PP_SCALE_FACTOR, NULL}}},
    {"oblique_mercator",
     SRS_PT_HOTINE_OBLIQUE_MERCATOR_AZIMUTH_CENTER,
     {{"longitude_of_projection_origin", SRS_PP_LONGITUDE_OF_CENTER, NULL},
      {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_CENTER, NULL},
      {"azimuth_of_central_line", SRS_PP_AZIMUTH, NULL},
      {"scale_factor_at_projection_origin", SRS_PP_SCALE_FACTOR, NULL}}},
    {"stereographic", SRS_PT_OBLIQUE_STEREOGRAPHIC, STEREOGRAPHIC_PARAMETERS},
    {"stereographic", SRS_PT_STEREOGRAPHIC, STEREOGRAPHIC_PARAMETERS},
    {"polar_stereographic",
     SRS_PT_POLAR_STEREOGRAPHIC,
     {{"straight_vertical_longitude_from_pole", SRS_PP_CENTRAL_MERIDIAN, NULL}}},
    {"azimuthal_equidistant",
     SRS_PT_AZIMUTHAL_EQUIDISTANT,
     {{"longitude_of_projection_origin", SRS_PP_LONGITUDE_OF_CENTER, NULL},
      {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_CENTER, NULL}}},
    {"albers_conical_equal_area",
     SRS_PT_ALBERS_CONIC_EQUAL_AREA,
     {{"longitude_of_central_meridian", SRS_PP_LONGITUDE_OF_CENTER, NULL},
      {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_CENTER, NULL},
      {"standard_parallel", SRS_PP_STANDARD_PARALLEL_1, SRS_PP_STANDARD_PARALLEL_2}}},
    {"lambert_azimuthal_equal_area",
     SRS_PT_LAMBERT_AZIMUTHAL_EQUAL_AREA,
     {{"longitude_of_projection_origin", SRS_PP_LONGITUDE_OF_CENTER, NULL},
      {"latitude_of_projection_origin", SRS_PP_LATITUDE_OF_CENTER, NULL}}},
};

static void add_value(GridMapping *mapping, const char *name, double value) {
    mapping->parameters[mapping->count].name = name;
    mapping->parameters[mapping->count].count = 1;
    mapping->parameters[mapping->count++].values[0] = value;
}

static void add_parameter(GridMapping *mapping, OGRSpatialReferenceH crs, Parameter parameter) {
    add_value(mapping, parameter.cf, OSRGetNormProjParm(crs, parameter.ogc, 0, NULL));
    if (!parameter.second_ogc)
        return;
    mapping->parameters[mapping->count - 1].count = 2;
    mapping->parameters[mapping->count - 1].values[1] =
        OSRGetNormProjParm(crs, parameter.second_ogc, 0, NULL);
}

// OGC's latitude of origin is the pole if there is a scale, and else where the scale is true.
static void add_pole(GridMapping *mapping, OGRSpatialReferenceH crs) {
    double latitude = OSRGetNormProjParm(crs, SRS_PP_LATITUDE_OF_ORIGIN, 90, NULL);
    add_value(mapping, "latitude_of_projection_origin", copysign(90, latitude));
    if (fabs(latitude) < 90)
        add_value(mapping, "standard_parallel", latitude);
    else
        add_value(mapping, "scale_factor_at_projection_origin",
                  OSRGetNormProjParm(crs, SRS_PP_SCALE_FACTOR, 1, NULL));
}

GridMapping crs_grid_mapping(const char *wkt) {
    GridMapping mapping = {0};
    OGRSpatialReferenceH crs = open_crs(wkt);
    const char *method = crs ? OSRGetAttrValue(crs, "PROJECTION", 0) : NULL;
    for (size_t k = 0; method && !mapping.name && k < COUNT_OF(projections); k++) {
        if (strcmp(method, projections[k].ogc) != 0)
            continue;
        mapping.name = projections[k].cf;
        for (const Parameter *parameter = projections[k].parameters; parameter->cf; parameter++)
            add_parameter(&mapping, crs, *parameter);
        if (strcmp(method, SRS_PT_POLAR_STEREOGRAPHIC) == 0)
            add_pole(&mapping, crs);
        add_parameter(&mapping, crs, (Parameter){"false_easting", SRS_PP_FALSE_EASTING, NULL});
        add_parameter(&mapping, crs, (Parameter){"false_northing", SRS_PP_FALSE_NORTHING, NULL});
        add_value(&mapping, "semi_major_axis", OSRGetSemiMajor(crs, NULL));
        add_value(&mapping, "inverse_flattening", OSRGetInvFlattening(crs, NULL));
    }
    OSRDestroySpatialReference(crs);
    return mapping;
}
