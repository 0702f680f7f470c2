#include "water/loads.h"

static Status declare_named(Results *results, Axis *time, WaterLoads *loads) {
    const WaterSolids *solids = loads->solids;
    Arena *arena = results->arena;
    bool is_slice = solids->set.dimensions == 2;
    TRY_MEMORY(loads->named = arena_allocate(arena, 3 * solids->named_count, sizeof(Variable *)));
    for (size_t k = 0; k < 3 * solids->named_count; k++) {
        const char *name = solids->names[k / 3];
        char axis = "xyz"[k % 3];
        if (axis == 'y' && is_slice)
            continue;
        TRY(results_variable(
            results,
            (VariableInfo){arena_format(arena, "%s_force_%c", name, axis), is_slice ? "N m-1" : "N",
                           arena_format(arena, "force of pressure on %s along %c", name, axis),
                           .axes = {time}},
            &loads->named[k]));
    }
    return OK;
}

// The mean of a footprint's corners, weighted by the length of the walls that meet there.
static Vertex footprint_centre(const Shape *shape, const Vertex *vertices) {
    const Vertex *corners = vertices + shape->first_vertex;
    double sum[2] = {0, 0}, perimeter = 0;
    for (uint32_t k = 0; k < shape->vertex_count; k++) {
        Vertex a = corners[k], b = corners[(k + 1) % shape->vertex_count];
        double length = hypotf(b.x - a.x, b.y - a.y);
        sum[0] += length * (a.x + b.x) / 2;
        sum[1] += length * (a.y + b.y) / 2;
        perimeter += length;
    }
    return (Vertex){(float)(sum[0] / perimeter), (float)(sum[1] / perimeter)};
}

// For exports: a ring for each building in turn, ended by NaN. Images come after all originals.
static Status declare_footprints(Results *results, const WaterSolids *solids) {
    const ShapeSet *set = &solids->set;
    size_t *shapes = NULL, corners = 0;
    TRY_ALLOCATE(results->arena, shapes, solids->building_count);
    for (size_t k = set->count; k-- > 0;)
        if (solids->owners[k].building >= 0)
            shapes[solids->owners[k].building] = k;
    for (size_t k = 0; k < solids->building_count; k++)
        corners += set->shapes[shapes[k]].vertex_count + 1;
    Axis *corner = NULL;
    Variable *x = NULL, *y = NULL;
    TRY(results_axis(results, (AxisInfo){"footprint_corner", .length = corners}, &corner));
    TRY(results_variable(
        results,
        (VariableInfo){
            "footprint_x", "m", "x of the corners of footprints", {corner}, .precise = true},
        &x));
    TRY(results_variable(
        results,
        (VariableInfo){
            "footprint_y", "m", "y of the corners of footprints", {corner}, .precise = true},
        &y));
    for (size_t k = 0, at = 0; k < solids->building_count; k++, at++) {
        const Shape *shape = &set->shapes[shapes[k]];
        for (uint32_t v = 0; v < shape->vertex_count; v++, at++) {
            x->values[at] = set->origin[0] + set->vertices[shape->first_vertex + v].x * set->unit;
            y->values[at] = set->origin[1] + set->vertices[shape->first_vertex + v].y * set->unit;
        }
    }
    return OK;
}

static Status declare_buildings(Results *results, WaterLoads *loads) {
    const WaterSolids *solids = loads->solids;
    const ShapeSet *set = &solids->set;
    Variable *x = NULL, *y = NULL;
    TRY_ALLOCATE(results->arena, loads->on_buildings, 2 * solids->building_count);
    TRY(results_axis(results,
                     (AxisInfo){"building", "1", "footprint, in the order of the case's files",
                                .length = solids->building_count, .first = 1, .step = 1},
                     &loads->building));
    Axis *building = loads->building;
    const struct {
        Variable **variable;
        VariableInfo info;
    } table[] = {
        {&x, {"building_x", "m", "x of the footprint's middle", {building}, .precise = true}},
        {&y, {"building_y", "m", "y of the footprint's middle", {building}, .precise = true}},
        {&loads->peak_force,
         {"building_peak_force", "N", "greatest horizontal force of pressure", .axes = {building}}},
        {&loads->peak_time,
         {"building_peak_time", "s", "time of the greatest force", .axes = {building}}},
    };
    for (size_t k = 0; k < COUNT_OF(table); k++)
        TRY(results_variable(results, table[k].info, table[k].variable));
    for (size_t k = set->count; k-- > 0;) { // so that a footprint outlasts its images
        int32_t index = solids->owners[k].building;
        if (index < 0)
            continue;
        Vertex centre = footprint_centre(&set->shapes[k], set->vertices);
        x->values[index] = set->origin[0] + centre.x * set->unit;
        y->values[index] = set->origin[1] + centre.y * set->unit;
        loads->peak_force->values[index] = 0;
    }
    return declare_footprints(results, solids);
}

Status water_loads_declare(Results *results, const WaterSolids *solids, Axis *time,
                           WaterLoads *loads) {
    *loads = (WaterLoads){.solids = solids};
    TRY(declare_named(results, time, loads));
    return solids->building_count > 0 ? declare_buildings(results, loads) : OK;
}

void water_loads_store_named(const WaterLoads *loads, const double *on_shapes) {
    const WaterSolids *solids = loads->solids;
    for (size_t k = 0; k < 3 * solids->named_count; k++)
        if (loads->named[k])
            *loads->named[k]->values = 0;
    for (size_t k = 0; k < solids->set.count; k++)
        for (size_t axis = 0; solids->owners[k].named >= 0 && axis < 3; axis++) {
            Variable *force = loads->named[3 * (size_t)solids->owners[k].named + axis];
            if (force)
                *force->values += on_shapes[3 * k + axis];
        }
}

void water_loads_track_peaks(const WaterLoads *loads, const double *on_shapes, double time) {
    const WaterSolids *solids = loads->solids;
    double *sums = loads->on_buildings;
    for (size_t k = 0; k < 2 * solids->building_count; k++)
        sums[k] = 0;
    for (size_t k = 0; k < solids->set.count; k++)
        for (size_t axis = 0; solids->owners[k].building >= 0 && axis < 2; axis++)
            sums[2 * (size_t)solids->owners[k].building + axis] += on_shapes[3 * k + axis];
    for (size_t k = 0; k < solids->building_count; k++) {
        double force = hypot(sums[2 * k], sums[2 * k + 1]);
        if (force > loads->peak_force->values[k]) {
            loads->peak_force->values[k] = force;
            loads->peak_time->values[k] = time;
        }
    }
}
