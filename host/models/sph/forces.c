// The force of the water on named solids, and its peak on each building.
#include "models/sph/state.h"

static Status declare_named(const Basin *basin, Run *run, Axis *time, Forces *forces) {
    TRY_MEMORY(forces->named =
                   arena_allocate(run->arena, 3 * basin->named_count, sizeof(Variable *)));
    for (size_t k = 0; k < 3 * basin->named_count; k++) {
        const char *name = basin->solid_names[k / 3];
        char axis = "xyz"[k % 3];
        if (axis == 'y' && basin->dimensions == 2)
            continue;
        TRY(results_variable(
            run->results,
            (VariableInfo){arena_format(run->arena, "%s_force_%c", name, axis),
                           basin->dimensions == 2 ? "N m-1" : "N",
                           arena_format(run->arena, "force of pressure on %s along %c", name, axis),
                           .axes = {time}},
            &forces->named[k]));
    }
    return OK;
}

// The mean of a footprint's corners, weighted by the length of the walls that meet there.
static Float3 footprint_centre(const Shape *shape, const Vertex *vertices) {
    const Vertex *corners = vertices + shape->first_vertex;
    double sum[2] = {0, 0}, perimeter = 0;
    for (uint32_t k = 0; k < shape->vertex_count; k++) {
        Vertex a = corners[k], b = corners[(k + 1) % shape->vertex_count];
        double length = hypotf(b.x - a.x, b.y - a.y);
        sum[0] += length * (a.x + b.x) / 2;
        sum[1] += length * (a.y + b.y) / 2;
        perimeter += length;
    }
    return vec3((float)(sum[0] / perimeter), (float)(sum[1] / perimeter), 0);
}

static Status declare_buildings(const Basin *basin, Results *results, Forces *forces) {
    Axis *building = NULL;
    Variable *x = NULL, *y = NULL;
    TRY(results_axis(results,
                     (AxisInfo){"building", "1", "footprint, in the order of the case's files",
                                .length = basin->building_count, .first = 1, .step = 1},
                     &building));
    const struct {
        Variable **variable;
        VariableInfo info;
    } table[] = {
        {&x, {"building_x", "m", "x of the footprint's middle", {building}, .precise = true}},
        {&y, {"building_y", "m", "y of the footprint's middle", {building}, .precise = true}},
        {&forces->peak,
         {"building_peak_force", "N", "greatest horizontal force of pressure", .axes = {building}}},
        {&forces->peak_time,
         {"building_peak_time", "s", "time of the greatest force", .axes = {building}}},
    };
    for (size_t k = 0; k < COUNT_OF(table); k++)
        TRY(results_variable(results, table[k].info, table[k].variable));
    for (size_t k = basin->solids.count; k-- > 0;) { // so that a footprint outlasts its images
        int32_t index = basin->owners[k].building;
        if (index < 0)
            continue;
        Float3 centre = footprint_centre(&basin->solids.shapes[k], basin->solids.vertices);
        x->values[index] = basin_metres(basin, 0, centre.x);
        y->values[index] = basin_metres(basin, 1, centre.y);
        forces->peak->values[index] = 0;
    }
    return OK;
}

Status forces_start(Sph *sph, Run *run) {
    Forces *forces = &sph->forces;
    const Basin *basin = &sph->basin;
    TRY_ALLOCATE(run->arena, forces->on_shapes, 3 * basin->solids.count);
    TRY_ALLOCATE(run->arena, forces->on_buildings, 2 * basin->building_count);
    forces->device_sums = device_allocate(run->device, 3 * basin->solids.count, sizeof(int64_t));
    TRY(declare_named(basin, run, sph->gauges.time, forces));
    return basin->building_count > 0 ? declare_buildings(basin, run->results, forces) : OK;
}

static Status measure(Sph *sph, Run *run) {
    Forces *forces = &sph->forces;
    size_t count = 3 * sph->basin.solids.count;
    if (forces->measured_after == run->progress.steps + 1)
        return OK;
    forces->measured_after = run->progress.steps + 1;
    device_zero(run->device, forces->device_sums, count * sizeof(int64_t));
    sph_sum_forces(run->device, sph->water.particles.count,
                   &(ForceArgs){sph->water, forces->device_sums});
    device_download(run->device, forces->on_shapes, forces->device_sums, count * sizeof(int64_t));
    TRY(run_device_status(run));
    return ranks_sum(run->ranks, forces->on_shapes, count);
}

static double newtons(const Sph *sph, size_t shape, size_t axis) {
    const Scales *scales = &sph->basin.scales;
    return (double)sph->forces.on_shapes[3 * shape + axis] * TOTALS_UNIT * scales->pressure *
           scales->volume / scales->length;
}

Status forces_sample_named(Sph *sph, Run *run) {
    const Basin *basin = &sph->basin;
    Variable **named = sph->forces.named;
    if (basin->named_count == 0)
        return OK;
    TRY(measure(sph, run));
    for (size_t k = 0; k < 3 * basin->named_count; k++)
        if (named[k])
            *named[k]->values = 0;
    for (size_t k = 0; k < basin->solids.count; k++)
        for (size_t axis = 0; basin->owners[k].named >= 0 && axis < 3; axis++) {
            Variable *force = named[3 * (size_t)basin->owners[k].named + axis];
            if (force)
                *force->values += newtons(sph, k, axis);
        }
    return OK;
}

Status forces_track_peaks(Sph *sph, Run *run) {
    Forces *forces = &sph->forces;
    const Basin *basin = &sph->basin;
    if (basin->building_count == 0 || run->progress.steps == 0) // the first pressure is a guess
        return OK;
    TRY(measure(sph, run));
    for (size_t k = 0; k < 2 * basin->building_count; k++)
        forces->on_buildings[k] = 0;
    for (size_t k = 0; k < basin->solids.count; k++)
        for (size_t axis = 0; basin->owners[k].building >= 0 && axis < 2; axis++)
            forces->on_buildings[2 * (size_t)basin->owners[k].building + axis] +=
                newtons(sph, k, axis);
    for (size_t k = 0; k < basin->building_count; k++) {
        double force = hypot(forces->on_buildings[2 * k], forces->on_buildings[2 * k + 1]);
        if (force > forces->peak->values[k]) {
            forces->peak->values[k] = force;
            forces->peak_time->values[k] = run->progress.time;
        }
    }
    return OK;
}

void forces_exchange(Sph *sph, Checkpoint *checkpoint) {
    size_t bytes = sph->basin.building_count * sizeof(double);
    if (bytes == 0)
        return;
    checkpoint_host(checkpoint, sph->forces.peak->values, bytes);
    checkpoint_host(checkpoint, sph->forces.peak_time->values, bytes);
}
