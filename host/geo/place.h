// A place in a case: coordinates, or {lat, lon}.
#pragma once

#include "case/settings.h"

typedef struct {
    const Node *node;
    Vector at;
    double lat, lon, height;
} Place;

extern const Setting place_settings[];

// Its coordinates in `crs`, which may be NULL. A height becomes the third.
Status place_resolve(const Place *place, const char *crs, Vector *at);
