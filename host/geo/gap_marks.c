#include "geo/gap_marks.h"

#include <gdal_alg.h>
#include <math.h>

#include "geo/grid_files.h"

static const double usual_marks[] = {-99, -99.9, -99.99, -999,  -999.9, -999.99, -9999, -9999.9,
                                     999, 999.9, 9999,   -8888, -32767, -32768,  0};
static const double least_cliff = 50, least_cliff_at_sea = 500, least_contrast = 10;

// Sums over the borders of the cells that hold a mark.
typedef struct {
    double borders, cliff;  // from the mark to its neighbour
    double beyonds, onward; // from that neighbour to the next cell
} Steps;

static float value_at(const float *values, ptrdiff_t columns, ptrdiff_t rows, ptrdiff_t i,
                      ptrdiff_t j) {
    return i >= 0 && j >= 0 && i < columns && j < rows ? values[j * columns + i] : NAN;
}

static void add_borders(const float *values, ptrdiff_t columns, ptrdiff_t rows, ptrdiff_t cell,
                        Steps *steps) {
    ptrdiff_t i = cell % columns, j = cell / columns;
    for (int side = 0; side < 4; side++) {
        ptrdiff_t east = (side == 0) - (side == 1), north = (side == 2) - (side == 3);
        float next = value_at(values, columns, rows, i + east, j + north);
        float beyond = value_at(values, columns, rows, i + 2 * east, j + 2 * north);
        if (isnan(next) || next == values[cell])
            continue;
        steps->borders++, steps->cliff += fabsf(next - values[cell]);
        if (!isnan(beyond) && beyond != values[cell])
            steps->beyonds++, steps->onward += fabsf(beyond - next);
    }
}

// NaN if there is none.
static double undeclared_mark(const float *values, size_t columns, size_t rows) {
    Steps steps[COUNT_OF(usual_marks)] = {{0}};
    for (size_t cell = 0; cell < columns * rows; cell++)
        for (size_t k = 0; k < COUNT_OF(usual_marks); k++)
            if (values[cell] == (float)usual_marks[k])
                add_borders(values, (ptrdiff_t)columns, (ptrdiff_t)rows, (ptrdiff_t)cell,
                            &steps[k]);
    for (size_t k = 0; k < COUNT_OF(usual_marks); k++) {
        double cliff = steps[k].cliff / fmax(steps[k].borders, 1);
        if (cliff > (usual_marks[k] == 0 ? least_cliff_at_sea : least_cliff) &&
            cliff > least_contrast * steps[k].onward / fmax(steps[k].beyonds, 1))
            return usual_marks[k];
    }
    return NAN;
}

Status gap_marks_check(const char *path, const float *values, size_t columns, size_t rows) {
    double mark = undeclared_mark(values, columns, rows);
    if (isnan(mark))
        return OK;
    set_message(
        "%s: cells of exactly %g stand sheer among the others, so that may mark gaps. Beside "
        "the terrain's \"file\", add \"no_data: %g\" if it does, or another value if it does not",
        path, mark, mark);
    if (mark == 0) // the sea is at 0, and so is the floor of many a made-up terrain
        return warning("%s", spindrift_message()), OK;
    return SPINDRIFT_BAD_INPUT;
}

static size_t count_gaps(const float *values, size_t cells) {
    size_t gaps = 0;
    for (size_t cell = 0; cell < cells; cell++)
        gaps += isnan(values[cell]) != 0;
    return gaps;
}

// A pass looks only along a few directions, so it can leave some cells for the next.
static Status fill_once(const char *path, float *values, int columns, int rows) {
    GDALDatasetH grid = NULL;
    Status status =
        grid_in_memory(columns, rows, (double[]){0, 1, 0, 0, 0, 1}, GDT_Float32, values, &grid);
    GDALRasterBandH band = status == OK ? GDALGetRasterBand(grid, 1) : NULL;
    if (band && (GDALFillNodata(band, NULL, 0, 0, 0, (char *[]){"TEMP_FILE_DRIVER=MEM", NULL}, NULL,
                                NULL) ||
                 GDALRasterIO(band, GF_Read, 0, 0, columns, rows, values, columns, rows,
                              GDT_Float32, 0, 0)))
        status = FAILED("%s: cannot fill the gaps: %s", path, CPLGetLastErrorMsg());
    if (grid)
        GDALClose(grid);
    return status;
}

Status gaps_fill(const char *path, float *values, size_t columns, size_t rows) {
    size_t gaps = count_gaps(values, columns * rows);
    if (gaps == columns * rows)
        return BAD_INPUT("%s: every cell of this raster is marked as having no data", path);
    while (gaps > 0) {
        size_t before = gaps;
        TRY(fill_once(path, values, (int)columns, (int)rows));
        if ((gaps = count_gaps(values, columns * rows)) == before)
            return BAD_INPUT("%s: the gaps in this raster cannot be filled", path);
    }
    return OK;
}
