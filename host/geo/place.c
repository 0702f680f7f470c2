#include "geo/place.h"

#include "geo/crs.h"

const Setting place_settings[] = {
    {VECTOR(Place, at, "m", 1, 3), .shorthand = true, .alternative = true,
     .help = "Coordinates; the list alone will do"},
    {NUMBER(Place, lat, "degree"), BETWEEN(-90, 90), .alternative = true,
     .help = "Latitude, north positive"},
    {NUMBER(Place, lon, "degree"), BETWEEN(-360, 360), .help = "Longitude, east positive"},
    {NUMBER(Place, height, "m"), .help = "The third coordinate, with lat and lon"},
    {0}};

Status place_resolve(const Place *place, const char *crs, Vector *at) {
    *at = place->at;
    if (at->count > 0 && !(isnan(place->lon) && isnan(place->height)))
        return BAD_CASE(place->node, NULL, "lon and height go with lat, not with coordinates");
    if (at->count > 0)
        return OK;
    if (isnan(place->lon))
        return BAD_CASE(place->node, NULL, "a place with lat needs lon");
    if (!crs)
        return BAD_CASE(place->node, NULL,
                        "lat and lon need \"crs\", or a terrain that has a coordinate system");
    *at = (Vector){isnan(place->height) ? 2 : 3,
                   {place->lon, place->lat, isnan(place->height) ? 0 : place->height}};
    TRY_AT(place->node, NULL,
           crs_transform(CRS_LONGITUDE_LATITUDE, crs, 1, &at->at[0], &at->at[1]));
    return OK;
}
