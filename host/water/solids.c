#include "water/solids.h"

#include <string.h>

static Status find_name(Arena *arena, const char *name, WaterSolids *solids, int32_t *index) {
    size_t k = 0;
    while (k < solids->named_count && strcmp(solids->names[k], name) != 0)
        k++;
    if (k == solids->named_count)
        TRY_APPEND(arena, solids->names, solids->named_count, name);
    *index = (int32_t)k;
    return OK;
}

Status water_solids_add(Arena *arena, const SolidSettings *solid, WaterSolids *solids) {
    size_t owned = solids->set.count;
    int32_t named = -1;
    TRY(solid_check_name(solid));
    TRY(shapes_add(arena, &solid->shape, &solids->set));
    if (solid->name)
        TRY(find_name(arena, solid->name, solids, &named));
    while (owned < solids->set.count) {
        int32_t building = solid->shape.buildings.node ? (int32_t)solids->building_count++ : -1;
        TRY_APPEND(arena, solids->owners, owned, ((ShapeOwner){named, building, false}));
    }
    return OK;
}

Status water_solids_add_image(Arena *arena, size_t original, Float3 shift, WaterSolids *solids) {
    ShapeSet *set = &solids->set;
    Shape shape = set->shapes[original];
    size_t owned = set->count;
    TRY_APPEND(arena, solids->owners, owned, solids->owners[original]);
    solids->owners[set->count].is_image = true;
    shape.min = add3(shape.min, shift);
    shape.max = add3(shape.max, shift);
    if (shape.kind == SHAPE_PRISM) {
        uint32_t first = shape.first_vertex;
        shape.first_vertex = (uint32_t)set->vertex_count;
        for (uint32_t k = first; k < first + shape.vertex_count; k++) {
            Vertex moved = {set->vertices[k].x + shift.x, set->vertices[k].y + shift.y};
            TRY_APPEND(arena, set->vertices, set->vertex_count, moved);
        }
    }
    TRY_APPEND(arena, set->shapes, set->count, shape);
    return OK;
}
