#include "plot/map_reading.h"

#include <math.h>

#include "base/text.h"

enum { CELLS_IN_A_BAND = 1 << 21 };

static size_t blocks_in(size_t length, size_t side) { return (length + side - 1) / side; }

// As many blocks as that share the axis evenly, so that their outer edges are those of the cells.
static Status coarsen_axis(Arena *arena, const Coordinate *fine, size_t count, Coordinate *coarse) {
    double step = fine->length > 1 ? fine->values[1] - fine->values[0] : 0;
    *coarse = *fine;
    coarse->length = count;
    TRY_ALLOCATE(arena, coarse->values, count);
    for (size_t k = 0; k < count; k++)
        coarse->values[k] = fine->values[0] +
                            step * (((double)k + 0.5) * (double)fine->length / (double)count - 0.5);
    return OK;
}

// The first cell of a block.
static size_t block_start(size_t block, size_t blocks, size_t length) {
    return (block * length + blocks / 2) / blocks;
}

static void pool_rows(const double *rows, size_t row_count, size_t width, bool keeps_greatest,
                      size_t blocks, double *pooled) {
    for (size_t block = 0; block < blocks; block++) {
        size_t first = block_start(block, blocks, width),
               end = block_start(block + 1, blocks, width), found = 0;
        double sum = 0, greatest = -INFINITY;
        for (const double *row = rows; row < rows + row_count * width; row += width)
            for (const double *cell = row + first; cell < row + end; cell++)
                if (!isnan(*cell))
                    found++, sum += *cell, greatest = *cell > greatest ? *cell : greatest;
        bool is_empty = keeps_greatest ? found == 0 : 2 * found < row_count * (end - first);
        pooled[block] = is_empty ? NAN : keeps_greatest ? greatest : sum / (double)found;
    }
}

// Fills the rows of blocks from `first` up to `end`.
static Status read_band(const Plot *plot, size_t height, size_t first, size_t end, Section *map) {
    Arena scratch = {0};
    Dataset dataset = {&scratch, plot->dataset.path, plot->dataset.id};
    size_t rows = map->axes[0].length, columns = map->axes[1].length,
           top = block_start(first, rows, height);
    Section band;
    Status status =
        dataset_read_rows(&dataset, map->name, plot->selection.cuts, plot->selection.cut_count, top,
                          block_start(end, rows, height) - top, &band);
    for (size_t row = first; status == OK && row < end; row++) {
        size_t from = block_start(row, rows, height), width = band.axes[1].length;
        pool_rows(band.values + (from - top) * width, block_start(row + 1, rows, height) - from,
                  width, text_ends_with(map->name, "flood_depth"), columns,
                  map->values + row * columns);
    }
    arena_release(&scratch);
    return status;
}

Status map_read(const Plot *plot, const char *variable, size_t most, Section *section) {
    const Dataset *dataset = &plot->dataset;
    const Selection *chosen = &plot->selection;
    const char *east = dataset_axis_of_kind(dataset, variable, "x"),
               *north = dataset_axis_of_kind(dataset, variable, "y");
    Coordinate x = {0}, y = {0};
    if (east && north && !chosen->slice && dataset_has(dataset, "max_depth")) {
        TRY(dataset_coordinate(dataset, east, &x));
        TRY(dataset_coordinate(dataset, north, &y));
    }
    size_t side = blocks_in(x.length > y.length ? x.length : y.length, most);
    if (x.length == 0 || side <= 1)
        return dataset_read(dataset, variable, chosen->cuts, chosen->cut_count, section);
    TRY(dataset_read_rows(dataset, variable, chosen->cuts, chosen->cut_count, 0, 1, section));
    if (section->rank != 2)
        return BAD_INPUT("%s: %s is neither a line nor a plane", dataset->path, variable);
    size_t rows = blocks_in(y.length, side), columns = blocks_in(x.length, side);
    TRY(coarsen_axis(plot->arena, &y, rows, &section->axes[0]));
    TRY(coarsen_axis(plot->arena, &x, columns, &section->axes[1]));
    TRY_ALLOCATE(plot->arena, section->values, rows * columns);
    section->count = rows * columns;
    size_t band = blocks_in(CELLS_IN_A_BAND, side * x.length);
    for (size_t row = 0; row < rows; row += band)
        TRY(read_band(plot, y.length, row, row + band < rows ? row + band : rows, section));
    return OK;
}
