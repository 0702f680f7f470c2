#include "geo/netcdf_axes.h"

#include <cpl_string.h>
#include <string.h>
#include <strings.h>

#include "case/table.h"

static bool runs_east(GDALDimensionH dimension) {
    const char *type = GDALDimensionGetType(dimension), *name = GDALDimensionGetName(dimension);
    if (*type)
        return strcmp(type, GDAL_DIM_TYPE_HORIZONTAL_X) == 0;
    for (const char *const *known = ALIASES("x", "lon", "longitude", "easting"); *known; known++)
        if (strcasecmp(name, *known) == 0)
            return true;
    return false;
}

bool netcdf_is_transposed(GDALGroupH root, const char *variable) {
    GDALMDArrayH array = root ? GDALGroupOpenMDArray(root, variable, NULL) : NULL;
    if (!array)
        return CPLErrorReset(), false;
    size_t count = 0;
    GDALDimensionH *dimensions = GDALMDArrayGetDimensions(array, &count);
    bool is_transposed = false;
    for (size_t k = 0; k + 1 < count; k++)
        is_transposed |= runs_east(dimensions[k]) && !runs_east(dimensions[count - 1]);
    GDALReleaseDimensions(dimensions, count);
    GDALMDArrayRelease(array);
    return is_transposed;
}

bool netcdf_raster_is_transposed(GDALDatasetH dataset, const char *variable) {
    char **files = GDALGetFileList(dataset);
    GDALDatasetH arrays = files && *files
                              ? GDALOpenEx(*files, GDAL_OF_MULTIDIM_RASTER | GDAL_OF_READONLY,
                                           ALIASES("netCDF"), NULL, NULL)
                              : NULL;
    CSLDestroy(files);
    GDALGroupH root = arrays ? GDALDatasetGetRootGroup(arrays) : NULL;
    bool is_transposed = netcdf_is_transposed(root, variable);
    if (root)
        GDALGroupRelease(root);
    if (arrays)
        GDALClose(arrays);
    return is_transposed;
}
