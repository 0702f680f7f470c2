// What a feature's attributes say of a building, in OpenStreetMap's tags or as plain fields.
#pragma once

#include <ogr_api.h>

#include "geo/buildings.h"

// False for the parks, woods and lakes among OpenStreetMap's polygons, and for what is underground.
bool building_tags_mark_one(OGRFeatureH feature, bool is_osm);
// In metres; NaN if it gives none above 0.
Status building_tags_height(OGRFeatureH feature, const BuildingsSettings *settings, bool is_osm,
                            double *height);
// That of a bare number: the case's, or else what the attribute's name ends in. NULL if neither.
const char *building_height_unit(const BuildingsSettings *settings);
// Such as a canopy, or a floor over a passage.
bool building_tags_leave_ground_open(OGRFeatureH feature);
