// A side may run from the sea over a dike and on across the land behind it. The dike goes on beyond
// the side, so the side's tide or wave must not reach that land from outside.
#include "water/shallow/layer.h"

void shelter_note_wall(ShallowLayer *layer, int axis, const int cell[2], float crest) {
    const int *size = layer->plan->size;
    for (int high = 0; high < 2; high++) {
        float *crests = layer->edges[2 * (1 - axis) + high].crests;
        if (crests && cell[1 - axis] == high * (size[1 - axis] - 1) && cell[axis] >= 0 &&
            cell[axis] <= size[axis])
            crests[cell[axis]] = maxf(crests[cell[axis]], crest);
    }
}

// To the cell just beyond one end of a nest's side.
static ShallowWay way_to_end(const ShallowLayer *layer, int side, int end) {
    const ShallowGrid *plan = layer->plan;
    int along = 1 - side / 2;
    if (!layer->edges[2 * along + end].is_nested || !layer->parent->edges[side].ways)
        return (ShallowWay){INFINITY, -INFINITY};
    int beyond = plan->offset[along] + (end ? plan->size[along] / plan->ratio[along] : -1);
    return layer->parent->edges[side].ways[beyond];
}

static Status find_ways(Shallow *shallow, ShallowLayer *layer, int side) {
    ShallowEdge *edge = &layer->edges[side];
    int count = layer->plan->size[1 - side / 2];
    ShallowWay *ways = NULL;
    TRY_ALLOCATE(shallow->arena, ways, (size_t)count);
    for (int end = 0; end < 2; end++) {
        ShallowWay way = way_to_end(layer, side, end);
        for (int k = end * (count - 1); k >= 0 && k < count; k += 1 - 2 * end) {
            FloodWater still = edge->still[k];
            way.sill = maxf(way.sill, maxf(edge->crests[k + end], still.bed));
            if (still.depth > 0)
                way = (ShallowWay){-INFINITY, still.level};
            if (end == 0 || way.sill < ways[k].sill)
                ways[k] = way;
        }
    }
    edge->ways = ways[0].sill < INFINITY ? ways : NULL;
    return OK;
}

Status shelter_find(Shallow *shallow, ShallowLayer *layer) {
    for (int side = 0; side < 4; side++)
        if (!layer->edges[side].is_nested)
            TRY(find_ways(shallow, layer, side));
    return OK;
}

// Land below the sea would be filled at once when the dike was topped, so it is always sheltered.
bool shelter_holds(const ShallowEdge *edge, int k, float level) {
    if (!edge->ways)
        return false;
    ShallowWay way = edge->ways[k];
    float bed = edge->still[k].bed;
    return way.sill > bed && (bed < way.sea || (level <= way.sill && !edge->forcing.knows_land));
}
