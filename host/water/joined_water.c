// Which cells the water of a body can reach from its place, through the faces between cells.
#include "water/initial_water.h"

enum { BAND_ROWS = 256 };

typedef struct {
    Arena *scratch;
    const MapGrid *grid;
    JoinedCells cells;   // all that are low enough start as cut off
    uint64_t *closed[2]; // by a wall on a cell's west and south
    size_t *seeds, seed_count, seed_room;
} Spread;

static void flip_bit(uint64_t *bits, size_t cell) { bits[cell / 64] ^= UINT64_C(1) << cell % 64; }

static Status find_low_cells(const InitialWater *water, const WaterBody *body,
                             const Obstacles *obstacles, Spread *spread) {
    size_t columns = spread->grid->size[0];
    float *ground = NULL, *levels = NULL;
    TRY_ALLOCATE(spread->scratch, ground, columns * BAND_ROWS);
    TRY_ALLOCATE(spread->scratch, levels, columns * BAND_ROWS);
    for (size_t row = 0; row < spread->grid->size[1]; row += BAND_ROWS) {
        MapGrid band = map_grid_band(spread->grid, row, BAND_ROWS);
        TRY(terrain_sample(water->terrain, &band, ground));
        TRY(obstacles_sample(obstacles, &band, ground, NULL));
        water_body_levels(water, body, &band, levels);
        for (size_t cell = 0; cell < map_grid_cells(&band); cell++)
            if (levels[cell] > ground[cell])
                flip_bit(spread->cells.cut_off, row * columns + cell);
    }
    return OK;
}

static Status close_faces(const Walls *walls, double level, Spread *spread) {
    const MapGrid *grid = spread->grid;
    WallFace *faces = NULL;
    size_t count = 0;
    TRY(walls_faces(spread->scratch, walls, grid, &faces, &count));
    for (int a = 0; a < 2; a++)
        TRY_ALLOCATE(spread->scratch, spread->closed[a], map_grid_cells(grid) / 64 + 1);
    for (size_t k = 0; k < count; k++)
        if (faces[k].crest >= (float)level && faces[k].i < grid->size[0] &&
            faces[k].j < grid->size[1])
            flip_bit(spread->closed[faces[k].axis], faces[k].j * grid->size[0] + faces[k].i);
    return OK;
}

static Status add_seed(Spread *spread, size_t cell) {
    if (spread->seed_count == spread->seed_room)
        TRY_APPEND(spread->scratch, spread->seeds, spread->seed_room, cell);
    spread->seeds[spread->seed_count++] = cell;
    return OK;
}

// One seed for each run of cells that can be reached in the row to the south or north.
static Status seed_next_row(Spread *spread, size_t west, size_t east, bool northwards) {
    size_t columns = spread->grid->size[0];
    bool in_run = false;
    for (size_t cell = west; cell <= east; cell++) {
        size_t next = northwards ? cell + columns : cell - columns;
        bool is_open = cell_bit(spread->cells.cut_off, next) &&
                       !cell_bit(spread->closed[1], northwards ? next : cell);
        if (is_open && (!in_run || cell_bit(spread->closed[0], next)))
            TRY(add_seed(spread, next));
        in_run = is_open;
    }
    return OK;
}

static Status spread_from_seeds(Spread *spread) {
    size_t columns = spread->grid->size[0], cells = map_grid_cells(spread->grid);
    uint64_t *open = spread->cells.cut_off;
    while (spread->seed_count > 0) {
        size_t west = spread->seeds[--spread->seed_count], east = west;
        size_t row_start = west - west % columns;
        if (!cell_bit(open, west))
            continue;
        while (west > row_start && cell_bit(open, west - 1) && !cell_bit(spread->closed[0], west))
            west--;
        while (east + 1 < row_start + columns && cell_bit(open, east + 1) &&
               !cell_bit(spread->closed[0], east + 1))
            east++;
        for (size_t cell = west; cell <= east; cell++)
            flip_bit(open, cell), flip_bit(spread->cells.wet, cell);
        if (row_start > 0)
            TRY(seed_next_row(spread, west, east, false));
        if (row_start + columns < cells)
            TRY(seed_next_row(spread, west, east, true));
    }
    return OK;
}

// Rounds a place's index down after adding `shift`, and keeps it on the grid.
static size_t cell_near(const MapGrid *grid, const double at[2], const double shift[2]) {
    size_t cell[2];
    for (int a = 0; a < 2; a++)
        cell[a] = (size_t)fmin(fmax(floor(map_grid_index(grid, a, at[a]) + shift[a]), 0),
                               (double)grid->size[a] - 1);
    return cell[1] * grid->size[0] + cell[0];
}

// A parent's wet cell may reach across a wall, so none that is cut off may be beside the place.
static bool parent_is_wet(const MapGrid *grid, JoinedCells cells, const double at[2]) {
    for (int k = 0; k < 4; k++)
        if (cell_bit(cells.cut_off, cell_near(grid, at, (double[]){k & 1, k >> 1})))
            return false;
    return cell_bit(cells.wet, cell_near(grid, at, (double[]){0.5, 0.5}));
}

static Status seed_edges(const JoinedWater *parent, size_t body, Spread *spread) {
    const MapGrid *grid = spread->grid;
    size_t columns = grid->size[0], rows = grid->size[1];
    for (size_t j = 0; j < rows; j++) {
        bool is_edge = rows > 1 && (j == 0 || j + 1 == rows);
        for (size_t i = 0; i < columns; i += is_edge || columns == 1 ? 1 : columns - 1) {
            double at[2] = {map_grid_centre(grid, 0, (double)i),
                            map_grid_centre(grid, 1, (double)j)};
            if (parent_is_wet(&parent->grid, parent->bodies[body], at))
                TRY(add_seed(spread, j * columns + i));
        }
    }
    return OK;
}

static Status seed_place(const WaterBody *body, Spread *spread) {
    const MapGrid *grid = spread->grid;
    for (int a = 0; a < 2; a++)
        if (fabs(map_grid_index(grid, a, body->from[a]) + 0.5 - (double)grid->size[a] / 2) >
            (double)grid->size[a] / 2 + 1e-6)
            return OK;
    size_t cell = cell_near(grid, body->from, (double[]){0.5, 0.5});
    if (cell_bit(spread->cells.cut_off, cell))
        return add_seed(spread, cell);
    node_message(body->node, "from",
                 "in cells of %.3g m, this place is above the level of %g m, so no water spreads "
                 "from it",
                 grid->step[0] * map_grid_scale(grid, 0, body->from[1]), body->level);
    warning("%s", spindrift_message());
    return OK;
}

static Status join_body(const InitialWater *water, size_t index, const Obstacles *obstacles,
                        const Walls *walls, const JoinedWater *parent, Spread *spread) {
    const WaterBody *body = &water->bodies[index];
    TRY(find_low_cells(water, body, obstacles, spread));
    TRY(close_faces(walls, body->level, spread));
    TRY(seed_place(body, spread));
    if (parent)
        TRY(seed_edges(parent, index, spread));
    return spread_from_seeds(spread);
}

static Status spread_without_walls(const WaterBody *body, Spread *spread) {
    TRY_ALLOCATE(spread->scratch, spread->closed[0], map_grid_cells(spread->grid) / 64 + 1);
    spread->closed[1] = spread->closed[0];
    TRY(seed_place(body, spread));
    return spread_from_seeds(spread);
}

Status initial_water_spread(const WaterBody *body, const MapGrid *grid, JoinedCells cells) {
    Arena scratch = {0};
    Status status =
        spread_without_walls(body, &(Spread){.scratch = &scratch, .grid = grid, .cells = cells});
    arena_release(&scratch);
    return status;
}

Status initial_water_join(Arena *arena, const InitialWater *water, const Obstacles *obstacles,
                          const Walls *walls, const MapGrid *grid, const JoinedWater *parent,
                          JoinedWater *joined) {
    *joined = (JoinedWater){.grid = *grid};
    TRY_ALLOCATE(arena, joined->bodies, water->body_count);
    for (size_t k = 0; k < water->body_count; k++) {
        if (!water->bodies[k].is_joined)
            continue;
        TRY_ALLOCATE(arena, joined->bodies[k].wet, map_grid_cells(grid) / 64 + 1);
        TRY_ALLOCATE(arena, joined->bodies[k].cut_off, map_grid_cells(grid) / 64 + 1);
        Arena scratch = {0};
        Spread spread = {.scratch = &scratch, .grid = grid, .cells = joined->bodies[k]};
        Status status = join_body(water, k, obstacles, walls, parent, &spread);
        arena_release(&scratch);
        TRY(status);
    }
    return OK;
}
