#include "air/weather/fixed_coordinates.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

#include "case/units.h"

static void take_coordinate(GDALMDArrayH array, FixedCoordinates *fixed) {
    const char *name = GDALMDArrayGetName(array), *unit = GDALMDArrayGetUnit(array);
    GDALExtendedDataTypeH type = GDALExtendedDataTypeCreate(GDT_Float64);
    double value = NAN;
    Conversion to;
    bool is_scalar = *unit && GDALMDArrayGetDimensionCount(array) == 0 &&
                     GDALMDArrayRead(array, NULL, NULL, NULL, NULL, type, &value, NULL, 0);
    GDALExtendedDataTypeRelease(type);
    if (!is_scalar || !isfinite(value))
        return;
    if (units_conversion(unit, "Pa", &to) == OK)
        fixed->is_on_pressure = true;
    else if (strncmp(name, "height", strlen("height")) == 0 && !strstr(name, "Sea") &&
             units_conversion(unit, "m", &to) == OK && value > 0)
        fixed->height = value * to.scale;
    else if ((strcmp(name, "step") == 0 || strcmp(name, "forecast_period") == 0) &&
             units_conversion(unit, "s", &to) == OK && fabs(value * to.scale) < 1e9)
        fixed->lead = value * to.scale;
}

FixedCoordinates fixed_coordinates_read(GDALGroupH root, const char *names) {
    FixedCoordinates fixed = {.height = NAN};
    char **list = root ? CSLTokenizeString(names) : NULL;
    for (char **name = list; name && *name; name++) {
        GDALMDArrayH array = GDALGroupOpenMDArray(root, *name, NULL);
        if (!array)
            continue;
        take_coordinate(array, &fixed);
        GDALMDArrayRelease(array);
    }
    CSLDestroy(list);
    CPLErrorReset();
    return fixed;
}
