// Puts the crests of walls on faces.
//
// A nest and its parent each follow a wall in their own steps, which would leave a gap where it
// crosses the nest's edge. So the parent walls in each cell in which the nest has a wall, and the
// nest takes the parent's walls on its edge and among its ghosts.
#include "water/shallow/layer.h"

typedef struct {
    int axis, cell[2];
    float crest;
} Face;

static void clear_block(float *crests) {
    for (size_t k = 0; k < FLOOD_BLOCK; k++)
        crests[k] = -INFINITY;
}

static Status crests_of(Shallow *shallow, ShallowLayer *layer, size_t tile, float **crests) {
    size_t count = layer->crest_blocks.count;
    size_t block = (size_t)faces_block_of(&layer->crest_blocks, tile);
    if (block == count) {
        TRY_ALLOCATE(shallow->arena, *crests, FLOOD_BLOCK);
        clear_block(*crests);
        TRY_APPEND(shallow->arena, layer->crests, count, *crests);
    }
    *crests = layer->crests[block];
    return OK;
}

// In the block of every tile whose sweeps reach the face.
static Status put_in_tiles(Shallow *shallow, ShallowLayer *layer, Face face) {
    const FloodGrid *grid = &layer->grid;
    const int stored[2] = {face.cell[0] + FLOOD_GHOSTS, face.cell[1] - grid->first_row};
    for (int k = 0; k < 9; k++) {
        int column = stored[0] / FLOOD_TILE + k % 3 - 1, row = stored[1] / FLOOD_TILE + k / 3 - 1;
        const int within[2] = {stored[0] - column * FLOOD_TILE, stored[1] - row * FLOOD_TILE};
        int along = within[face.axis], across = within[1 - face.axis];
        if (column < 0 || column >= grid->tiles[0] || row < grid->own_first ||
            row >= grid->own_end || along < -1 || along > FLOOD_TILE + 1 ||
            across < -FLOOD_GHOSTS || across >= FLOOD_TILE + FLOOD_GHOSTS)
            continue;
        float *crests = NULL;
        TRY(crests_of(shallow, layer, (size_t)(row * grid->tiles[0] + column), &crests));
        float *crest = &crests[flood_block_index(face.axis, along, across)];
        *crest = maxf(*crest, face.crest);
    }
    return OK;
}

// Beyond a side of the domain, ghosts have the images of the walls, as they have of the water.
static Status put_with_images(Shallow *shallow, ShallowLayer *layer, Face face) {
    const int *size = layer->grid.size;
    int images[2][3];
    shelter_note_wall(layer, face.axis, face.cell, face.crest);
    for (int k = 0; k < 2; k++) {
        int index = face.cell[k], is_face = k == face.axis;
        bool wraps = sides_forcing(&shallow->setup, 2 * k, 0).kind == FLOOD_PERIODIC;
        images[k][0] = index;
        images[k][1] = layer->edges[2 * k].is_nested ? index
                       : wraps                       ? index - size[k]
                                                     : is_face - 1 - index;
        images[k][2] = layer->edges[2 * k + 1].is_nested ? index
                       : wraps                           ? index + size[k]
                                                         : 2 * size[k] + is_face - 1 - index;
    }
    for (int k = 0; k < 9; k++) {
        Face image = {face.axis, {images[0][k % 3], images[1][k / 3]}, face.crest};
        if (mini(image.cell[0], image.cell[1]) >= -FLOOD_GHOSTS &&
            image.cell[0] < size[0] + FLOOD_GHOSTS && image.cell[1] < size[1] + FLOOD_GHOSTS)
            TRY(put_in_tiles(shallow, layer, image));
    }
    return OK;
}

// Whether a cell is beyond an edge that the grid shares with its parent.
static bool is_in_parent(const ShallowLayer *nest, const int cell[2]) {
    bool is_beyond = false;
    for (int k = 0; k < 2; k++)
        is_beyond |= (nest->edges[2 * k].is_nested && cell[k] < 0) ||
                     (nest->edges[2 * k + 1].is_nested && cell[k] >= nest->grid.size[k]);
    return is_beyond;
}

static Status hand_down(Shallow *shallow, ShallowLayer *nest, Face coarse) {
    const ShallowGrid *plan = nest->plan;
    const int across = 1 - coarse.axis;
    Face fine = coarse;
    for (int k = 0; k < 2; k++)
        fine.cell[k] = (coarse.cell[k] - plan->offset[k]) * plan->ratio[k];
    for (int k = 0; k < plan->ratio[across]; k++, fine.cell[across]++) {
        const int low[2] = {fine.cell[0] - across, fine.cell[1] - coarse.axis};
        if (is_in_parent(nest, low) || is_in_parent(nest, fine.cell))
            TRY(put_with_images(shallow, nest, fine));
    }
    return OK;
}

static Status put_wall(Shallow *shallow, ShallowLayer *layer, Face face) {
    EACH_NEST(nest, shallow, layer) { TRY(hand_down(shallow, nest, face)); }
    return put_with_images(shallow, layer, face);
}

// In every coarser grid. `fine` is a cell of the nest.
static Status wall_in(Shallow *shallow, const ShallowLayer *nest, const int fine[2], float crest) {
    int cell[2] = {fine[0], fine[1]};
    if (mini(cell[0], cell[1]) < 0 || cell[0] >= nest->grid.size[0] ||
        cell[1] >= nest->grid.size[1])
        return OK;
    for (; nest->parent; nest = nest->parent) {
        for (int k = 0; k < 2; k++)
            cell[k] = nest->plan->offset[k] + cell[k] / nest->plan->ratio[k];
        for (int side = 0; side < 4; side++)
            TRY(put_wall(shallow, nest->parent,
                         (Face){side / 2, {cell[0] + (side == 1), cell[1] + (side == 3)}, crest}));
    }
    return OK;
}

Status shallow_set_walls(Shallow *shallow, const ShallowWall *walls, size_t count) {
    EACH_LAYER(layer, shallow) {
        for (size_t k = 0; k < layer->crest_blocks.count; k++)
            clear_block(layer->crests[k]);
    }
    for (const ShallowWall *wall = walls; wall < walls + count; wall++) {
        ShallowLayer *layer = &shallow->layers[wall->grid];
        Face face = {wall->axis, {wall->cell.i, wall->cell.j}, wall->crest};
        const int low[2] = {face.cell[0] - !face.axis, face.cell[1] - face.axis};
        TRY(put_wall(shallow, layer, face));
        TRY(wall_in(shallow, layer, low, face.crest));
        TRY(wall_in(shallow, layer, face.cell, face.crest));
    }
    walls_upload(shallow);
    return OK;
}

void walls_upload(Shallow *shallow) {
    EACH_LAYER(layer, shallow) {
        for (size_t k = 0; layer->grid.crests && k < layer->crest_blocks.count; k++)
            device_upload(shallow->device, layer->grid.crests + k * FLOOD_BLOCK, layer->crests[k],
                          FLOOD_BLOCK * sizeof(float));
    }
}
