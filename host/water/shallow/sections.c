// A section is the staircase of faces between cells whose centres lie on either side of a line,
// each taken from the finest grid there. So its volume is exactly the water that has crossed.
#include "water/shallow/layer.h"

typedef struct {
    double from[2], span[2];
} Line;

static bool is_left(const Line *line, const ShallowLayer *layer, const int cell[2]) {
    const ShallowGrid *plan = layer->plan;
    double at[2];
    int coarse[2];
    bool is_parents = false;
    for (int axis = 0; axis < 2; axis++) {
        at[axis] = plan->min[axis] + (cell[axis] + 0.5) * plan->step[axis] - line->from[axis];
        is_parents |= (cell[axis] < 0 && layer->edges[2 * axis].is_nested) ||
                      (cell[axis] >= plan->size[axis] && layer->edges[2 * axis + 1].is_nested);
    }
    if (!is_parents)
        return line->span[0] * at[1] > line->span[1] * at[0];
    for (int axis = 0; axis < 2; axis++)
        coarse[axis] = plan->offset[axis] + (cell[axis] < 0 ? -1 : cell[axis] / plan->ratio[axis]);
    return is_left(line, layer->parent, coarse);
}

// A line that ends on a side of the domain goes on beyond it, so that no face is missed there.
static bool is_beside(const Line *line, const ShallowGrid *domain, const double at[2]) {
    double along = 0, length = 0;
    for (int axis = 0; axis < 2; axis++) {
        along += (at[axis] - line->from[axis]) * line->span[axis];
        length += line->span[axis] * line->span[axis];
    }
    if (along >= 0 && along < length)
        return true;
    for (int axis = 0; axis < 2; axis++) {
        double end = line->from[axis] + (along < 0 ? 0 : line->span[axis]);
        double cells = (end - domain->min[axis]) / domain->step[axis];
        if (line->span[axis] != 0 && (cells < 1e-6 || cells > domain->size[axis] - 1e-6))
            return true;
    }
    return false;
}

static Status try_face(Shallow *shallow, ShallowLayer *layer, const Line *line, int axis, int i,
                       int j) {
    const ShallowGrid *plan = layer->plan;
    const int low[2] = {i - !axis, j - axis}, high[2] = {i, j};
    const double at[2] = {plan->min[0] + (i + 0.5 * axis) * plan->step[0],
                          plan->min[1] + (j + 0.5 * !axis) * plan->step[1]};
    bool from_left = is_left(line, layer, low);
    if (high[1 - axis] >= plan->size[1 - axis] || from_left == is_left(line, layer, high) ||
        !is_beside(line, shallow->layers->plan, at) ||
        shallow_is_covered(&shallow->setup, layer->index, (FloodCell){low[0], low[1]}) ||
        shallow_is_covered(&shallow->setup, layer->index, (FloodCell){i, j}))
        return OK;
    double length = shallow_cell_length(&shallow->setup, layer->index, 1 - axis, j);
    size_t count = layer->section_meters.count;
    TRY_APPEND(shallow->arena, layer->crossings, count,
               ((struct ShallowCrossing){shallow->section_count, from_left ? length : -length}));
    return meters_add(shallow, layer, &layer->section_meters, axis, (FloodCell){i, j});
}

static Status cross_layer(Shallow *shallow, ShallowLayer *layer, const Line *line) {
    const ShallowGrid *plan = layer->plan;
    int first[2], last[2];
    for (int axis = 0; axis < 2; axis++) {
        double a = (line->from[axis] - plan->min[axis]) / plan->step[axis];
        double b = a + line->span[axis] / plan->step[axis], margin = SHALLOW_MOST_RATIO;
        first[axis] = (int)fmin(fmax(fmin(a, b) - margin, 0), plan->size[axis] + 1);
        last[axis] = (int)fmax(fmin(fmax(a, b) + margin, plan->size[axis]), -1);
    }
    for (int j = first[1]; j <= last[1]; j++)
        for (int i = first[0]; i <= last[0]; i++)
            for (int axis = 0; axis < 2; axis++)
                TRY(try_face(shallow, layer, line, axis, i, j));
    return OK;
}

Status shallow_add_section(Shallow *shallow, const double from[2], const double to[2]) {
    const Line line = {{from[0], from[1]}, {to[0] - from[0], to[1] - from[1]}};
    EACH_LAYER(layer, shallow) { TRY(cross_layer(shallow, layer, &line)); }
    shallow->section_count++;
    return OK;
}

static Status add_up(Shallow *shallow, const ShallowLayer *layer, const double *passed,
                     double *sums) {
    size_t count = layer->section_meters.count;
    double *values = NULL;
    TRY(shallow_host_scratch(shallow, count * sizeof *values, (void **)&values));
    TRY(shallow_collect(shallow, values, passed, count * sizeof *values));
    for (size_t k = 0; k < count; k++)
        sums[layer->crossings[k].section] += layer->crossings[k].length * values[k];
    return OK;
}

Status shallow_read_sections(Shallow *shallow, double *discharges, double *volumes) {
    for (size_t k = 0; k < shallow->section_count; k++)
        discharges[k] = volumes[k] = 0;
    EACH_LAYER(layer, shallow) {
        ShallowMeters in_a_second = layer->section_meters;
        size_t bytes = in_a_second.count * sizeof(double);
        if (bytes == 0)
            continue;
        in_a_second.passed = shallow_device_scratch(shallow, bytes);
        device_zero(shallow->device, in_a_second.passed, bytes);
        meters_advance(shallow, layer, &in_a_second, 1);
        TRY(add_up(shallow, layer, in_a_second.passed, discharges));
        TRY(add_up(shallow, layer, layer->section_meters.passed, volumes));
    }
    return OK;
}
