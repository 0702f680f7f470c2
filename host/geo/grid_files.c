#include "geo/grid_files.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>
#include <strings.h>

#include "base/files.h"
#include "base/text.h"

Status grid_in_memory(int columns, int rows, const double transform[6], GDALDataType type,
                      void *values, GDALDatasetH *dataset) {
    TRY_MEMORY(*dataset =
                   GDALCreate(GDALGetDriverByName("MEM"), "", columns, rows, 1, GDT_Float32, NULL));
    GDALSetGeoTransform(*dataset, (double *)transform);
    GDALRasterBandH band = GDALGetRasterBand(*dataset, 1);
    GDALSetRasterNoDataValue(band, NAN);
    TRY_MEMORY(GDALRasterIO(band, GF_Write, 0, 0, columns, rows, values, columns, rows, type, 0,
                            0) == CE_None);
    return OK;
}

Status grid_dataset(const GridAxis axes[2], double *values, GDALDatasetH *dataset) {
    const double transform[] = {axes[0].first - axes[0].step / 2,
                                axes[0].step,
                                0,
                                axes[1].first - axes[1].step / 2,
                                0,
                                axes[1].step};
    return grid_in_memory((int)axes[0].size, (int)axes[1].size, transform, GDT_Float64, values,
                          dataset);
}

enum { COLUMNS, ROWS, WEST, SOUTH, CELL_SIZE, NO_DATA, HEADER_LINES };

// A line has its keyword before or after its number. The cell size may have a second, for y.
static bool read_header_line(char *line, double numbers[2], bool *is_corner) {
    int count = 0;
    *is_corner = strcasestr(line, "llcorner") != NULL;
    for (char *word; count < 2 && (word = strsep(&line, " \t"));)
        count += text_to_number(word, &numbers[count]);
    numbers[1] = count == 2 ? numbers[1] : numbers[0];
    return count > 0;
}

static Status read_geoclaw(Arena *arena, const char *path, GDALDatasetH *dataset) {
    char *text = NULL;
    double header[HEADER_LINES][2] = {{0}}, *values = NULL;
    bool is_corner[HEADER_LINES];
    TRY(text_read_file(arena, path, &text));
    text_plain_signs(text);
    for (int k = 0; k < HEADER_LINES; k++)
        if (!text || !read_header_line(strsep(&text, "\n"), header[k], &is_corner[k]))
            return BAD_INPUT("%s:%d: a GeoClaw header has six lines: ncols, nrows, xlower, ylower, "
                             "cellsize and nodata_value",
                             path, k + 1);
    double columns = header[COLUMNS][0], rows = header[ROWS][0], *steps = header[CELL_SIZE];
    if (!text || columns < 2 || rows < 2 || columns != floor(columns) || rows != floor(rows) ||
        steps[0] <= 0 || steps[1] <= 0 || columns * rows > (double)strlen(text))
        return BAD_INPUT("%s: its header gives %g by %g cells of %g, which the file cannot hold",
                         path, columns, rows, steps[0]);
    size_t count = (size_t)(columns * rows), line = HEADER_LINES + 1;
    const char *rest = text;
    TRY_ALLOCATE(arena, values, count);
    for (size_t k = 0; k <= count; k++) {
        for (; *rest && strchr(" \t\n,", *rest); rest++)
            line += *rest == '\n';
        if (k < count ? !(rest = text_scan_number(rest, &values[k])) : *rest)
            return BAD_INPUT("%s:%zu: expected %zu numbers after the header, but found %s", path,
                             line, count, k < count ? "fewer" : "more");
        if (k < count && values[k] == header[NO_DATA][0])
            values[k] = NAN;
    }
    const GridAxis axes[2] = {
        {header[WEST][0] + (is_corner[WEST] ? steps[0] / 2 : 0), steps[0], (size_t)columns},
        {header[SOUTH][0] + (rows - (is_corner[SOUTH] ? 0.5 : 1)) * steps[1], -steps[1],
         (size_t)rows}};
    return grid_dataset(axes, values, dataset);
}

Status geoclaw_open(const char *path, GDALDatasetH *dataset) {
    Arena arena = {0};
    Status status = read_geoclaw(&arena, path, dataset);
    arena_release(&arena);
    return status;
}

// False unless the dimension has a variable of evenly spaced coordinates.
static bool read_axis(Arena *arena, int file, int dimension, GridAxis *axis, char *name) {
    int id = 0, rank = 0, own = 0;
    if (nc_inq_dim(file, dimension, name, &axis->size) || axis->size < 2 ||
        nc_inq_varid(file, name, &id) || nc_inq_varndims(file, id, &rank) || rank != 1 ||
        nc_inq_vardimid(file, id, &own) || own != dimension)
        return false;
    double *at = arena_allocate(arena, axis->size, sizeof *at);
    if (!at || nc_get_var_double(file, id, at))
        return false;
    axis->first = at[0];
    axis->step = (at[axis->size - 1] - at[0]) / (double)(axis->size - 1);
    for (size_t k = 0; k < axis->size; k++)
        if (!(fabs(at[k] - at[0] - (double)k * axis->step) < 0.1 * fabs(axis->step)))
            return false;
    return true;
}

static Status read_netcdf(Arena *arena, int file, const char *path, GDALRasterBandH band,
                          bool x_first, GDALDatasetH *dataset) {
    const char *variable = GDALGetMetadataItem(band, "NETCDF_VARNAME", NULL);
    char names[2][NC_MAX_NAME + 1];
    int id = 0, rank = 0, dimensions[2], has_mark = 0;
    GridAxis stored[2];
    if (nc_inq_varid(file, variable, &id) || nc_inq_varndims(file, id, &rank) || rank != 2 ||
        nc_inq_vardimid(file, id, dimensions) ||
        !read_axis(arena, file, dimensions[0], &stored[0], names[0]) ||
        !read_axis(arena, file, dimensions[1], &stored[1], names[1]))
        return BAD_INPUT("%s: \"%s\" does not lie on two evenly spaced axes", path, variable);
    x_first |= strcasecmp(names[0], "x") == 0 || strncasecmp(names[0], "lon", 3) == 0;
    size_t count = stored[0].size * stored[1].size;
    double *raw = NULL, *values = NULL, mark = GDALGetRasterNoDataValue(band, &has_mark);
    double scale = GDALGetRasterScale(band, NULL), offset = GDALGetRasterOffset(band, NULL);
    TRY_ALLOCATE(arena, raw, count);
    TRY_ALLOCATE(arena, values, count);
    if (nc_get_var_double(file, id, raw))
        return BAD_INPUT("%s: cannot read \"%s\"", path, variable);
    for (size_t k = 0; k < count; k++)
        values[x_first ? k % stored[1].size * stored[0].size + k / stored[1].size : k] =
            has_mark && raw[k] == mark ? NAN : scale * raw[k] + offset;
    TRY(grid_dataset((GridAxis[]){stored[!x_first], stored[x_first]}, values, dataset));
    GDALSetRasterUnitType(GDALGetRasterBand(*dataset, 1), GDALGetRasterUnitType(band));
    GDALSetMetadata(GDALGetRasterBand(*dataset, 1), GDALGetMetadata(band, NULL), NULL);
    return OK;
}

Status netcdf_place(const char *path, bool x_first, GDALDatasetH *dataset) {
    int file = 0;
    Arena arena = {0};
    const char *name = file_on_disk(&arena, path);
    if (!name || nc_open(name, NC_NOWRITE, &file) != NC_NOERR)
        return arena_release(&arena),
               BAD_INPUT("%s: this raster does not say where its cells are", path);
    GDALDatasetH unplaced = *dataset;
    *dataset = NULL;
    Status status =
        read_netcdf(&arena, file, path, GDALGetRasterBand(unplaced, 1), x_first, dataset);
    if (status == OK && GDALGetGeoTransform(unplaced, (double[6]){0}) == CE_None) {
        GDALSetProjection(*dataset, GDALGetProjectionRef(unplaced));
        GDALSetMetadata(*dataset, GDALGetMetadata(unplaced, NULL), NULL);
    }
    arena_release(&arena);
    nc_close(file);
    GDALClose(unplaced);
    return status;
}
