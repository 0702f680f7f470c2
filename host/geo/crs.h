// Coordinate reference systems, held as WKT. Coordinates are always east then north.
#pragma once

#include "base/arena.h"

#define CRS_LONGITUDE_LATITUDE "EPSG:4326"

// Reads "EPSG:32612", a PROJ string or WKT.
Status crs_parse(Arena *arena, const char *text, const char **wkt);
// The same for the CRS of a case, which must be projected and in metres.
Status crs_parse_metric(Arena *arena, const char *text, const char **wkt);
// The UTM zone of a place.
Status crs_local(Arena *arena, double longitude, double latitude, const char **wkt);

// Metres from a place, with the x axis turned anticlockwise from east by an angle in degrees.
Status crs_turned(Arena *arena, double longitude, double latitude, double turn, const char **wkt);

// Whether its coordinates are metres on the ground; Web Mercator's are not.
bool crs_is_metric(const char *wkt);
bool crs_is_geographic(const char *wkt);
// The metres in a unit of its heights, which is negative if they count downwards; NaN if it has no
// vertical system.
double crs_vertical_scale(const char *wkt);
// Whether it is a projection in feet, of any country.
bool crs_is_in_feet(const char *wkt);
// Whether its axes are true east and north: degrees, about the Earth's own pole.
bool crs_has_true_axes(const char *wkt);
// Whether it calls its northing X.
bool crs_has_x_north(const char *wkt);
// Whether a place is in or near the area that it is meant for.
bool crs_is_for(const char *wkt, double east, double north);
bool crs_same(const char *a, const char *b);
Status crs_transform(const char *from, const char *to, size_t count, double *x, double *y);

// The same for many calls, between gdal_begin and gdal_end. Opening gives NULL if there is no way
// from one to the other. Points that cannot be converted become NaN.
typedef struct CrsConversion CrsConversion;
CrsConversion *crs_conversion_open(const char *from, const char *to);
void crs_convert(CrsConversion *conversion, int count, double *x, double *y);
void crs_conversion_close(CrsConversion *conversion);

// The direction of true north at a place, in radians clockwise from the y axis.
Status crs_true_north(const char *wkt, double longitude, double latitude, double *angle);

// A CRS in the terms of CF's appendix F. The name is NULL for a projection that is not listed here.
typedef struct {
    const char *name;
    size_t count;
    struct {
        const char *name;
        size_t count;
        double values[2];
    } parameters[10];
} GridMapping;

GridMapping crs_grid_mapping(const char *wkt);
