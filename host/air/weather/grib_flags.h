// What GRIB says of its winds and GDAL does not pass on: whether u and v follow the grid's axes.
#pragma once

#include "base/status.h"

// `name` is the file's to GDAL. Refuses a file whose winds differ in this. Without any, it is true.
Status grib_winds_follow_grid(const char *name, bool *follow);
