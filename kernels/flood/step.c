// A tile is read once, swept along both axes, and written once. The order of the axes alternates,
// which makes the splitting of second order (Strang 1968) and allows each its full Courant number.
// The first sweep also covers two lines on either side, for the second to read.
#include "flood/step.h"

#include "flood/maps.h"

#if DEVICE_IS_GPU
#include "flood/sweep_gpu.h"
#else
#include "flood/sweep_cpu.h"
#endif

typedef struct {
    uint32_t rate, stirred, has_water;
} Findings;

typedef struct {
    Lanes rate;
    LaneMask moving;
} Motion;

DEVICE_FN bool is_awake(const FloodGrid *grid, const FloodTilePlace *tile) {
    uint32_t stirred = 0;
    UNROLL for (int k = 0; k < 9; k++) {
        int column = clampi(tile->column + k % 3 - 1, 0, grid->tiles[0] - 1);
        int row = clampi(tile->row + k / 3 - 1, 0, grid->tiles[1] - 1);
        stirred |= grid->stirred[row * grid->tiles[0] + column];
    }
    return stirred && tile->end[0] > 0 && tile->end[1] > 0;
}

// Whether there is water in the tile, or near enough to enter it.
DEVICE_FN bool has_water(const FloodGrid *grid, const FloodPatch *patch, Findings *findings) {
    EACH_WORKGROUP_LANES(k, (FLOOD_TILE + 2 * FLOOD_GHOSTS) * PATCH_SPAN) {
        Lanes depth = lanes_load(&patch->field[FLOOD_RISE][k]) -
                      lanes_at_most(lanes_load(&patch->field[PATCH_BED][k]), 0.0f);
        if (lanes_set(depth > grid->dry_depth)) {
            atomic_max_u32(&findings->has_water, 1u);
            break;
        }
    }
    workgroup_barrier();
    return findings->has_water;
}

// Where settle_cells leaves what map_cells reads.
enum { SETTLED_LEVEL = FLOOD_RISE, SETTLED_DEPTH = FLOOD_QX, SETTLED_SPEED = FLOOD_QY };

// Friction and rotation, for LANE_COUNT cells of a row, which then go to the new state.
DEVICE_FN void settle_cells(const FloodStepArgs *args, const FloodTilePlace *tile,
                            FloodPatch *patch, int column, int row, Motion *motion) {
    const FloodGrid *grid = &args->grid;
    int at = patch_index(column, row), j = tile->j + row;
    Lanes columns = lanes_counting() + (float)column;
    LaneMask inside = (columns >= (float)tile->first[0]) & (columns < (float)tile->end[0]);
    Lanes rise = lanes_keep(inside, lanes_load(&patch->field[FLOOD_RISE][at]));
    Lanes bed = lanes_load(&patch->field[PATCH_BED][at]), depth = rise - lanes_at_most(bed, 0.0f);
    LaneMask wet = inside & (depth > grid->dry_depth);
    Lanes qx = lanes_keep(wet, lanes_load(&patch->field[FLOOD_QX][at]));
    Lanes qy = lanes_keep(wet, lanes_load(&patch->field[FLOOD_QY][at]));
    depth = lanes_at_least(lanes_keep(wet, depth), grid->dry_depth);
    Lanes inverse = 1.0f / depth, speed = inverse * lanes_sqrt(qx * qx + qy * qy);
    Lanes celerity = lanes_keep(wet, lanes_sqrt(grid->gravity * depth));
    if (grid->rotates)
        flood_turn(args->dt * (*flood_metric(grid, FLOOD_CORIOLIS, j) +
                               *flood_metric(grid, FLOOD_CURVATURE, j) * qx * inverse),
                   &qx, &qy);
    Lanes friction =
        grid->frictions ? lanes_load(&patch->field[PATCH_FRICTION][at]) : lanes_of(grid->friction);
    Lanes left = friction_leaves(speed, depth, args->dt * friction);
    qx *= left, qy *= left, speed *= left;

    size_t line = (size_t)tile->index * FLOOD_TILE_CELLS + (size_t)row * FLOOD_TILE;
    float *state = grid->other_state + line * FLOOD_UNKNOWNS + column;
    lanes_store(state, rise);
    lanes_store(state + FLOOD_QX * FLOOD_TILE, qx);
    lanes_store(state + FLOOD_QY * FLOOD_TILE, qy);
    lanes_store(&patch->field[SETTLED_LEVEL][at], rise + lanes_positive(bed));
    lanes_store(&patch->field[SETTLED_DEPTH][at], depth);
    lanes_store(&patch->field[SETTLED_SPEED][at], speed);

    Lanes rate =
        lanes_max((lanes_abs(qx) * inverse + celerity) * *flood_metric(grid, FLOOD_PER_WIDTH, j),
                  (lanes_abs(qy) * inverse + celerity) * grid->per_height);
    motion->rate = lanes_max(motion->rate, rate);
    motion->moving |= speed * depth > grid->rest_height * celerity;
}

// Flooded land stays awake, so that its time under water is counted.
DEVICE_FN void map_cells(const FloodStepArgs *args, const FloodTilePlace *tile,
                         const FloodPatch *patch, int column, int row, Motion *motion) {
    int at = patch_index(column, row);
    size_t line = (size_t)tile->index * FLOOD_TILE_CELLS + (size_t)row * FLOOD_TILE;
    Lanes depth = lanes_load(&patch->field[SETTLED_DEPTH][at]);
    FloodReading now = {depth > args->grid.wet_depth,
                        lanes_load(&patch->field[SETTLED_LEVEL][at]),
                        depth,
                        lanes_load(&patch->field[SETTLED_SPEED][at]),
                        args->time,
                        args->elapsed};
    motion->moving |= maps_track(args->grid.maps + line * FLOOD_MAPS + column, now);
}

// Water that stands still may be about to move: after a short step, or as a standing wave turns. It
// is if it gains speed as it would from a fall of the rest height in each cell.
DEVICE_FN LaneMask is_driven(const FloodStepArgs *args, const FloodTilePlace *tile,
                             const FloodPatch *patch, int column, int row) {
    const FloodGrid *grid = &args->grid;
    size_t line = (size_t)tile->index * FLOOD_TILE_CELLS + (size_t)row * FLOOD_TILE;
    Lanes depth = lanes_load(&patch->field[SETTLED_DEPTH][patch_index(column, row)]);
    Lanes gain = lanes_of(0.0f);
    UNROLL for (int unknown = FLOOD_QX; unknown <= FLOOD_QY; unknown++) {
        size_t at = line * FLOOD_UNKNOWNS + (size_t)(unknown * FLOOD_TILE + column);
        gain = lanes_max(
            gain, lanes_abs(lanes_load(grid->other_state + at) - lanes_load(grid->state + at)));
    }
    float slope = grid->rest_height * grid->per_height;
    return (depth > grid->wet_depth) & (gain > depth * (grid->gravity * slope * args->dt));
}

// Runs the next statement for a workgroup's Lanes of the tile. On a GPU, a warp takes a row.
#define EACH_TILE_LANES(column, row, tile) \
    for (int row = (tile)->first[1] + workgroup_thread() / FLOOD_TILE; row < (tile)->end[1]; \
         row += (WORKGROUP_SIZE + FLOOD_TILE - 1) / FLOOD_TILE) \
        for (int column = workgroup_thread() % FLOOD_TILE; column < (tile)->end[0]; \
             column += WORKGROUP_SIZE * LANE_COUNT)

// In two loops, so that the maps' branches do not wait for the square roots.
DEVICE_FN void finish_tile(const FloodStepArgs *args, const FloodTilePlace *tile, FloodPatch *patch,
                           Findings *findings) {
    Motion motion = {lanes_of(0.0f), lanes_of(0.0f) > 0.0f};
    EACH_TILE_LANES(column, row, tile) { settle_cells(args, tile, patch, column, row, &motion); }
    EACH_TILE_LANES(column, row, tile) { map_cells(args, tile, patch, column, row, &motion); }
    if (!lanes_set(motion.moving))
        EACH_TILE_LANES(column, row, tile) {
            motion.moving |= is_driven(args, tile, patch, column, row);
        }
    atomic_max_u32(&findings->rate, float_bits(lanes_highest(motion.rate)));
    atomic_max_u32(&findings->stirred, lanes_set(motion.moving) != 0);
}

DEVICE_FN void compute_tile(const FloodStepArgs *args, const FloodTilePlace *tile,
                            FloodPatch *patch, Findings *findings) {
    KEEP_ROLLED for (int pass = 0; pass < 2; pass++) {
        int axis = args->first_axis ^ pass, beyond = pass ? 0 : FLOOD_GHOSTS;
        FloodSweep sweep = {axis,
                            -beyond,
                            (axis ? tile->end[0] : tile->end[1]) + beyond,
                            axis ? tile->end[1] : tile->end[0],
                            pass == 1,
                            args->dt};
        flood_sweep(&args->grid, tile, sweep, patch);
    }
    finish_tile(args, tile, patch, findings);
}

// A tile that falls asleep leaves the same water in both states.
DEVICE_FN void copy_tile(const FloodGrid *grid, const FloodTilePlace *tile) {
    size_t first = (size_t)tile->index * FLOOD_TILE_CELLS * FLOOD_UNKNOWNS;
    EACH_WORKGROUP_LANES(k, FLOOD_TILE_CELLS * FLOOD_UNKNOWNS) {
        lanes_store(grid->other_state + first + k, lanes_load(grid->state + first + k));
    }
}

DEVICE_FN void step_tile(const FloodStepArgs *args, size_t item) {
    WORKGROUP_LOCAL FloodPatch patch;
    WORKGROUP_LOCAL Findings findings;
    const FloodGrid *grid = &args->grid;
    FloodTilePlace tile = flood_tile_place(grid, item);
    FloodTile record = grid->tile[tile.index];
    if (workgroup_thread() == 0)
        findings.rate = findings.stirred = findings.has_water = 0;
    bool computes = is_awake(grid, &tile);
    if (computes) {
        patch_load(grid, &tile, &patch);
        workgroup_barrier();
        computes = has_water(grid, &patch, &findings);
        record.rate = 0.0f;
    }
    if (computes)
        compute_tile(args, &tile, &patch, &findings);
    else if (record.computed)
        copy_tile(grid, &tile);
    workgroup_barrier();
    if (workgroup_thread() > 0)
        return;
    record.computed = computes;
    record.rate = computes ? bits_float(findings.rate) : record.rate;
    grid->tile[tile.index] = record;
    grid->other_stirred[tile.index] = findings.stirred;
    atomic_max_u32(&args->pace->rates[args->first_axis], float_bits(record.rate));
    if (item == 0)
        args->pace->rates[1 - args->first_axis] = 0;
}
DEFINE_WORKGROUP_KERNEL(flood_step, FloodStepArgs, step_tile, 1)
