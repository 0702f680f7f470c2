#include "output/outlines.h"

enum { CORNERS_OF_A_CIRCLE = 48 };

static size_t corner_count(const Shape *shape) {
    return shape->kind == SHAPE_BOX    ? 4
           : shape->kind == SHAPE_CONE ? CORNERS_OF_A_CIRCLE
                                       : shape->vertex_count;
}

static Vertex corner_of(const ShapeSet *solids, const Shape *shape, size_t k) {
    if (shape->kind == SHAPE_PRISM)
        return solids->vertices[shape->first_vertex + k];
    if (shape->kind == SHAPE_BOX)
        return (Vertex){k == 1 || k == 2 ? shape->max.x : shape->min.x,
                        k >= 2 ? shape->max.y : shape->min.y};
    float angle = 2 * PI_F * (float)k / CORNERS_OF_A_CIRCLE,
          radius = (shape->max.x - shape->min.x) / 2;
    return (Vertex){shape->min.x + radius * (1 + cosf(angle)),
                    shape->min.y + radius * (1 + sinf(angle))};
}

Status results_outlines(Results *results, const ShapeSet *solids) {
    size_t count = 0;
    for (size_t k = 0; k < solids->count; k++) {
        if (solids->shapes[k].kind == SHAPE_MESH)
            return OK;
        count += corner_count(&solids->shapes[k]) + 1;
    }
    Axis *corner = NULL;
    Variable *x = NULL, *y = NULL;
    TRY(results_axis(results, (AxisInfo){"outline_corner", .length = count}, &corner));
    TRY(results_variable(
        results,
        (VariableInfo){"outline_x", "m", "x of the corners of solids", {corner}, .precise = true},
        &x));
    TRY(results_variable(
        results,
        (VariableInfo){"outline_y", "m", "y of the corners of solids", {corner}, .precise = true},
        &y));
    for (size_t k = 0, next = 0; k < solids->count; k++, next++)
        for (size_t c = 0; c < corner_count(&solids->shapes[k]); c++, next++) {
            Vertex at = corner_of(solids, &solids->shapes[k], c);
            x->values[next] = solids->origin[0] + at.x * solids->unit;
            y->values[next] = solids->origin[1] + at.y * solids->unit;
        }
    return OK;
}
