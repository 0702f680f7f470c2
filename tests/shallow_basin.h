// Basins for the tests of the shallow-water solver, given as functions of place.
#pragma once

#include "support.h"
#include "water/shallow/shallow.h"

#define G 9.81

typedef double Shape(double x, double y);

typedef struct {
    ShallowGrid grids[4];
    ShallowSetup setup;
    ShallowForcing sides[4];
    Shallow *shallow;
} TestBasin;

static Device *device;
static Ranks ranks;

static inline ShallowForcing basin_forcing(void *basin, int side, double time) {
    (void)time;
    return ((TestBasin *)basin)->sides[side];
}

static inline TestBasin *basin_new(int nx, int ny, double x, double y, double step) {
    TestBasin *basin = arena_allocate(test_arena(), 1, sizeof *basin);
    require(basin, "out of memory");
    basin->grids[0] = (ShallowGrid){{nx, ny}, {x, y}, {step, step}, .parent = -1};
    basin->setup = (ShallowSetup){basin->grids,
                                  1,
                                  .gravity = G,
                                  .courant = 0.9,
                                  .wet_depth = 1e-5,
                                  .arrival_rise = 0.01,
                                  .sides = {basin, basin_forcing}};
    return basin;
}

// Over `cells` of the last grid, from its cell (i, j).
static inline void basin_nest(TestBasin *basin, int i, int j, const int cells[2],
                              const int ratio[2]) {
    int parent = basin->setup.grid_count++ - 1;
    ShallowGrid *coarse = &basin->grids[parent], *nest = coarse + 1;
    *nest = (ShallowGrid){.parent = parent, .offset = {i, j}};
    for (int axis = 0; axis < 2; axis++) {
        nest->size[axis] = cells[axis] * (nest->ratio[axis] = ratio[axis]);
        nest->min[axis] = coarse->min[axis] + nest->offset[axis] * coarse->step[axis];
        nest->step[axis] = coarse->step[axis] / ratio[axis];
    }
}

static inline double centre(const ShallowGrid *grid, int axis, size_t cell) {
    size_t width = (size_t)grid->size[0], index = axis ? cell / width : cell % width;
    return grid->min[axis] + ((double)index + 0.5) * grid->step[axis];
}

static inline size_t cell_count(const ShallowGrid *grid) {
    return (size_t)grid->size[0] * (size_t)grid->size[1];
}

static inline float *basin_get(TestBasin *basin, int grid, int field) {
    float *values = arena_allocate(test_arena(), cell_count(&basin->grids[grid]), sizeof *values);
    require(values, "out of memory");
    shallow_get(basin->shallow, grid, field, shallow_own_rows(&basin->setup, &ranks, grid), values);
    return values;
}

static inline void basin_set(TestBasin *basin, int field, Shape *shape) {
    for (int index = 0; shape && index < basin->setup.grid_count; index++) {
        const ShallowGrid *grid = &basin->grids[index];
        float *values = basin_get(basin, index, FLOOD_FIELD_BED);
        for (size_t k = 0; k < cell_count(grid); k++)
            values[k] = (float)shape(centre(grid, 0, k), centre(grid, 1, k));
        shallow_set(basin->shallow, index, field, shallow_own_rows(&basin->setup, &ranks, index),
                    values);
    }
}

// Without a shape, the still level is 0.
static inline double zero(double x, double y) { return (void)x, (void)y, 0; }

static inline void basin_fill(TestBasin *basin, Shape *bed, Shape *still) {
    assert_ok(shallow_open(test_arena(), device, &ranks, &basin->setup, &basin->shallow));
    basin_set(basin, FLOOD_FIELD_BED, bed);
    basin_set(basin, FLOOD_FIELD_LEVEL, still);
    assert_ok(shallow_mark_still(basin->shallow));
}

// Along y from the south side of the outermost grid, on the low faces of column i.
static inline void basin_wall(TestBasin *basin, int i, int length, float crest) {
    ShallowWall walls[32];
    for (int j = 0; j < length; j++)
        walls[j] = (ShallowWall){0, 0, {i, j}, crest};
    assert_ok(shallow_set_walls(basin->shallow, walls, (size_t)length));
}

static inline void basin_begin(TestBasin *basin, Shape *level, Shape *u, Shape *v) {
    basin_set(basin, FLOOD_FIELD_LEVEL, level);
    basin_set(basin, FLOOD_FIELD_U, u);
    basin_set(basin, FLOOD_FIELD_V, v);
    assert_ok(shallow_begin(basin->shallow));
}

static inline int basin_run(TestBasin *basin, double until) {
    int steps = 0;
    for (double end = shallow_clock(basin->shallow).time; end < until; steps++) {
        assert_ok(shallow_choose_step(basin->shallow, until, &end));
        assert_ok(shallow_step(basin->shallow, end));
    }
    return steps;
}

static inline double basin_volume(TestBasin *basin) {
    ShallowTally tally;
    assert_ok(shallow_tally(basin->shallow, &tally));
    return tally.volume;
}

// The mean and the greatest difference from a shape. What is dry counts as 0.
typedef struct {
    double mean, greatest;
} Error;

static inline Error basin_error(TestBasin *basin, int index, int field, Shape *exact) {
    const ShallowGrid *grid = &basin->grids[index];
    const float *values = basin_get(basin, index, field);
    Error error = {0, 0};
    for (size_t k = 0; k < cell_count(grid); k++) {
        double difference = fabs((isnan(values[k]) ? 0 : values[k]) -
                                 exact(centre(grid, 0, k), centre(grid, 1, k)));
        error.mean += difference / (double)cell_count(grid);
        error.greatest = fmax(error.greatest, difference);
    }
    return error;
}

#define assert_below(value, limit) \
    do { \
        double found = (value); \
        print_message("    %s = %.3g\n", #value, found); \
\
        require(found < (limit), "%s is %.6g, not below %.6g", #value, found, (double)(limit)); \
    } while (0)

static inline void basins_open(int argc, char **argv) {
    device = test_open_device(argc, argv);
    if (ranks_open(&ranks, SPINDRIFT_ALONE) != OK)
        exit(1);
}
