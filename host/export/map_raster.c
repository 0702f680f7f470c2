#include "export/map_raster.h"

#include <math.h>
#include <string.h>

static double cell_size(const ResultGrid *grid, int axis) {
    const Coordinate *along = &grid->axes[axis];
    return (along->values[along->length - 1] - along->values[0]) / (double)(along->length - 1);
}

static Status check_map(const Dataset *dataset, const Section *map, const ResultGrid *grid) {
    if (!grid || map->rank != 2 || map->count != grid->axes[0].length * grid->axes[1].length ||
        strcmp(map->axes[0].name, grid->axes[1].name) != 0 || map->axes[0].length < 2 ||
        map->axes[1].length < 2)
        return BAD_INPUT("%s: %s is not a map over x and y; export a line or a series as .csv, and "
                         "any field as .pvd",
                         dataset->path, map->name);
    for (int a = 0; a < 2; a++)
        if (fabs(grid->axes[a].values[1] - grid->axes[a].values[0] - cell_size(grid, a)) >
            1e-4 * cell_size(grid, a))
            return BAD_INPUT(
                "%s: its cells are stretched, which a raster cannot hold; export a .pvd",
                dataset->path);
    return OK;
}

Status map_raster_read(const Export *export, bool with_nests, ResultGrids *grids, Section **maps) {
    const Dataset *dataset = &export->dataset;
    Selection selection = export->selection;
    Section own;
    TRY(selection_read(dataset, &selection, &own));
    TRY(result_grids_find(dataset, own.name, grids));
    TRY(check_map(dataset, &own, grids->items));
    TRY_ALLOCATE(export->arena, *maps, grids->count);
    **maps = own;
    for (size_t k = 1; with_nests && k < grids->count; k++) {
        const char *name = result_grid_variable(dataset, &grids->items[k], grids->quantity);
        TRY_MEMORY(name);
        TRY(dataset_read(dataset, name, selection.cuts, selection.cut_count, &(*maps)[k]));
        TRY(check_map(dataset, &(*maps)[k], &grids->items[k]));
    }
    return OK;
}

Status map_raster_make(const ResultGrid *grid, double *values, GDALDatasetH *raster) {
    int columns = (int)grid->axes[0].length, rows = (int)grid->axes[1].length;
    double width = cell_size(grid, 0), height = cell_size(grid, 1);
    TRY_MEMORY(*raster =
                   GDALCreate(GDALGetDriverByName("MEM"), "", columns, rows, 1, GDT_Float32, NULL));
    GDALSetGeoTransform(*raster,
                        (double[]){grid->axes[0].values[0] - width / 2, width, 0,
                                   grid->axes[1].values[rows - 1] + height / 2, 0, -height});
    TRY_MEMORY(GDALRasterIOEx(GDALGetRasterBand(*raster, 1), GF_Write, 0, 0, columns, rows,
                              values + (ptrdiff_t)(rows - 1) * columns, columns, rows, GDT_Float64,
                              0, -(GSpacing)sizeof(double) * columns, NULL) == CE_None);
    return OK;
}
