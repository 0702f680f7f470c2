#include "geo/raster_patch.h"

#include <stdlib.h>
#include <string.h>

#include "geo/gap_marks.h"

enum { MOST_THINNED_CELLS = 1 << 22 };

// By the name that the user gave, which reads better in messages, while that leads to it.
static Status open_again(const RasterMap *map, RasterFile *file) {
    RasterSource source = map->source;
    if (!files_are_one(map->file.given, map->file.path))
        source.path = map->file.path;
    return raster_file_open(source, file);
}

Status raster_reader_begin(const RasterMap *map, const char *crs, RasterReader *reader) {
    *reader = (RasterReader){.map = map};
    gdal_begin();
    if (map->crs && !(reader->conversion = crs_conversion_open(crs, map->crs)))
        return BAD_INPUT("%s: its coordinates cannot be converted to the case's system: %s",
                         map->source.path, CPLGetLastErrorMsg());
    return OK;
}

Status raster_reader_end(RasterReader *reader, Status status) {
    raster_file_close(&reader->file);
    crs_conversion_close(reader->conversion);
    free(reader->patch.values);
    free(reader->row);
    return gdal_end(status);
}

void raster_reader_locate(const RasterReader *reader, int count, bool neighbours, double *x,
                          double *y) {
    const RasterMap *map = reader->map;
    if (reader->conversion)
        crs_convert(reader->conversion, count, x, y);
    double near = map->middle;
    for (int k = 0; k < count; k++) {
        double east = isnan(near) ? x[k] : longitude_near(x[k], near), north = y[k];
        near = neighbours && !isnan(near) && !isnan(east) ? east : near;
        x[k] = map->to_cells[0] + east * map->to_cells[1] + north * map->to_cells[2];
        y[k] = map->to_cells[3] + east * map->to_cells[4] + north * map->to_cells[5];
    }
}

// The cell of the map that stands for the kth stride along an axis.
static int cell_of(const RasterMap *map, int axis, int k, int stride) {
    long cell = (long)k * stride + stride / 2;
    if (axis == 0 && map->period)
        return (int)((cell % map->period + map->period) % map->period);
    return cell < map->size[axis] ? (int)cell : map->size[axis] - 1;
}

// Part of a row that does not pass the map's edge.
static Status read_run(RasterReader *reader, int row, int first, int count, float *values) {
    const RasterMap *map = reader->map;
    int stride = reader->patch.stride, column = cell_of(map, 0, first, stride);
    int span = cell_of(map, 0, first + count - 1, stride) - column + 1;
    const float *stored = reader->row;
    if (map->values)
        stored = map->values + (size_t)row * (size_t)map->size[0] + column;
    else
        TRY(raster_file_read(&reader->file, (int[]){column, row}, (int[]){span, 1}, reader->row));
    for (int i = 0; i < count; i++)
        values[i] = stored[i + 1 < count ? i * stride : span - 1];
    return OK;
}

static Status read_patch(RasterReader *reader) {
    const RasterMap *map = reader->map;
    const RasterPatch *patch = &reader->patch;
    int end = patch->first[0] + patch->size[0], stride = patch->stride;
    if (!map->values && !reader->file.dataset) {
        TRY(open_again(map, &reader->file));
        TRY_MEMORY(reader->row = calloc((size_t)map->size[0], sizeof *reader->row));
    }
    if (!map->values && stride == 1 && patch->first[0] >= 0 &&
        end <= (map->period ? map->period : map->size[0]))
        return raster_file_read(&reader->file, patch->first, patch->size, patch->values);
    for (int first = patch->first[0], next; first < end; first = next) {
        for (next = first + 1;
             next < end && cell_of(map, 0, next, stride) > cell_of(map, 0, next - 1, stride);)
            next++;
        for (int j = 0; j < patch->size[1]; j++)
            TRY(read_run(reader, cell_of(map, 1, patch->first[1] + j, stride), first, next - first,
                         patch->values + (size_t)j * (size_t)patch->size[0] +
                             (first - patch->first[0])));
    }
    return OK;
}

static RasterPatch patch_around(const RasterMap *map, Rectangle cells, int stride) {
    RasterPatch patch = {.stride = stride};
    for (int a = 0; a < 2; a++) {
        double low = 0, high = ceil((double)map->size[a] / stride) - 1;
        if (a == 0 && map->period)
            low = -high - 2, high = 2 * high + 2;
        double first = fmin(fmax(floor(cells.min[a] / stride - 0.5), low), high);
        double last = fmin(fmax(ceil(cells.max[a] / stride - 0.5), low), high);
        patch.first[a] = (int)first, patch.size[a] = (int)(last - first) + 1;
    }
    return patch;
}

static size_t patch_cells(const RasterPatch *patch) {
    return (size_t)patch->size[0] * (size_t)patch->size[1];
}

Status raster_reader_load(RasterReader *reader, Rectangle cells, int stride) {
    free(reader->patch.values);
    reader->patch = patch_around(reader->map, cells, stride);
    TRY_MEMORY(reader->patch.values = calloc(patch_cells(&reader->patch), sizeof(float)));
    return read_patch(reader);
}

Status raster_patch_recode(const RasterMap *map, RasterPatch *patch) {
    size_t cells = patch_cells(patch);
    for (size_t cell = 0; cell < cells; cell++)
        patch->values[cell] *= map->factor;
    return map->recode ? map->recode(map->context, map->source.path, patch->values, cells) : OK;
}

int raster_stride_for(Rectangle cells) {
    double count = (cells.max[0] - cells.min[0]) * (cells.max[1] - cells.min[1]);
    return (int)fmax(ceil(sqrt(count / MOST_THINNED_CELLS)), 1);
}

Status raster_reader_filled(RasterReader *reader, RasterPatch *filled) {
    const RasterMap *map = reader->map;
    Rectangle whole = {{0, 0}, {map->size[0], map->size[1]}};
    *filled = patch_around(map, whole, raster_stride_for(whole));
    filled->values = map->filling->values;
    if (filled->values)
        return OK;
    TRY_ALLOCATE(map->filling->arena, filled->values, patch_cells(filled));
    RasterPatch last = reader->patch;
    reader->patch = *filled;
    Status status = read_patch(reader);
    reader->patch = last;
    TRY(status);
    TRY(raster_patch_recode(map, filled));
    TRY(gaps_fill(map->source.path, filled->values, (size_t)filled->size[0],
                  (size_t)filled->size[1]));
    map->filling->values = filled->values;
    return OK;
}
