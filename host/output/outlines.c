#include "output/outlines.h"

Status results_outlines(Results *results, const ShapeSet *solids, FloorPlanGround ground) {
    FloorPlan plan;
    TRY(floor_plan_draw(results->arena, solids, ground, &plan));
    if (plan.count == 0)
        return OK;
    Axis *corner = NULL;
    Variable *x = NULL, *y = NULL;
    TRY(results_axis(results, (AxisInfo){"outline_corner", .length = plan.count}, &corner));
    TRY(results_variable(
        results,
        (VariableInfo){"outline_x", "m", "x of the corners of solids", {corner}, .precise = true},
        &x));
    TRY(results_variable(
        results,
        (VariableInfo){"outline_y", "m", "y of the corners of solids", {corner}, .precise = true},
        &y));
    for (size_t k = 0; k < plan.count; k++) {
        x->values[k] = solids->origin[0] + plan.corners[k].x * solids->unit;
        y->values[k] = solids->origin[1] + plan.corners[k].y * solids->unit;
    }
    return OK;
}
