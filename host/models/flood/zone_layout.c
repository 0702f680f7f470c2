#include "models/flood/zone_layout.h"

#include <string.h>

#include "case/units.h"

enum { FEWEST_CELLS = 3, FEWEST_SPACINGS = 8, LONGEST_NAME = 60 };
static const double clear_cells = 1.5; // between a zone and another, or a nest's edge
static const double water_viscosity = 1e-6, concrete_roughness = 0.001;

static Status read_frame(const FloodLayout *layout, const FloodZoneSettings *given,
                         ZonePlan *plan) {
    const MapGrid *whole = &layout->parts->map;
    FloodPart box = {plan->name, given->node, .asked = {{0, 0}, {0, layout->parts->asked[1][1]}}};
    TRY(flood_check_name("zone", given->node, LONGEST_NAME));
    for (const FloodPart *nest = layout->parts + 1; nest < layout->parts + layout->count; nest++)
        if (strcmp(nest->name, plan->name) == 0)
            return BAD_CASE(given->node, NULL, "zone \"%s\" has the name of a nest", plan->name);
    TRY(flood_read_box(layout, &(FloodGridSettings){given->node, given->min, .max = given->max},
                       &box));
    if (given->min.at.count == 3 || given->max.at.count == 3)
        node_warning(given->node, "max", "a zone holds the whole depth, so its z has no effect");
    if (layout->is_slice && given->turn != 0)
        return BAD_CASE(given->node, "turn", "a zone in a slice cannot be turned");
    ZoneFrame *frame = &plan->frame;
    for (int a = 0; a < 2; a++)
        frame->centre[a] = (box.asked[0][a] + box.asked[1][a]) / 2;
    // Whole quarters only exchange its sides.
    double quarters = round(given->turn / 90);
    for (int a = 0; a < 2; a++) {
        frame->metres[a] = map_grid_scale(whole, a, frame->centre[1]);
        frame->size[a ^ (fmod(quarters, 2) != 0)] =
            (box.asked[1][a] - box.asked[0][a]) * frame->metres[a];
    }
    frame->turn = (given->turn - 90 * quarters) * RADIANS_PER_DEGREE;
    return OK;
}

// From the side of a grid in to a rectangle, in that grid's cells.
static double gap_at(const ShallowGrid *grid, Rectangle bounds, int side) {
    int a = side / 2;
    return side % 2 ? grid->size[a] - (bounds.max[a] - grid->min[a]) / grid->step[a]
                    : (bounds.min[a] - grid->min[a]) / grid->step[a];
}

static bool comes_near(const FloodLayout *layout, int index, Rectangle bounds) {
    const ShallowGrid *nest = &layout->grids[index];
    Rectangle reversed = {{bounds.max[0], bounds.max[1]}, {bounds.min[0], bounds.min[1]}};
    bool is_near = true;
    for (int side = 0; side < UPRIGHT_SIDES; side++) {
        int ratio = nest->ratio[side / 2];
        is_near &= gap_at(nest, reversed, side) > -clear_cells * ratio;
    }
    return is_near;
}

// A zone that comes within half a cell of a side of the domain is stretched to it.
static Status meet_side(const FloodScene *scene, int side, double gap, ZonePlan *plan) {
    const WaterSideSettings *given = water_side(&scene->settings->scene.boundaries, side);
    int a = side / 2;
    plan->kinds[side] = given->node ? given->kind : KIND_WALL;
    if (plan->frame.turn != 0 || (plan->kinds[side] != KIND_WALL && given->kind != KIND_PERIODIC))
        return BAD_CASE(plan->node, side % 2 ? "max" : "min",
                        "zone \"%s\" touches %s, which it may only if it is not turned and that "
                        "side is a wall or periodic. Leave a cell of the grid between them",
                        plan->name, water_side_name(side));
    double more = gap * plan->map->step[a];
    plan->frame.centre[a] += (side % 2 ? more : -more) / 2;
    plan->frame.size[a] += more * plan->frame.metres[a];
    return OK;
}

static Status find_grid(const FloodScene *scene, ZonePlan *plan) {
    const FloodLayout *layout = &scene->layout;
    Rectangle bounds = zone_frame_bounds(&plan->frame, 0);
    for (int side = 0; side < UPRIGHT_SIDES; side++)
        if (gap_at(layout->grids, bounds, side) * layout->grids->step[side / 2] <
            -plan->spacing / 2 / plan->frame.metres[side / 2])
            return BAD_CASE(plan->node, side % 2 ? "max" : "min",
                            "zone \"%s\" leaves the grid at %s", plan->name, water_side_name(side));
    plan->grid = layout->count - 1;
    while (plan->grid > 0 && !comes_near(layout, plan->grid, bounds))
        plan->grid--;
    const ShallowGrid *grid = &layout->grids[plan->grid];
    plan->map = &layout->parts[plan->grid].map;
    for (int side = 0; side < UPRIGHT_SIDES; side++) {
        double gap = gap_at(grid, bounds, side);
        double beyond = gap_at(layout->grids, bounds, side) * layout->grids->step[side / 2] /
                            grid->step[side / 2] -
                        gap;
        plan->kinds[side] = KIND_JOINED;
        if (beyond > 0.5 && gap < clear_cells)
            return BAD_CASE(
                plan->node, NULL,
                "zone \"%s\" meets the edge of nest \"%s\": it must lie two cells inside "
                "a nest, or two cells outside it",
                plan->name, layout->parts[plan->grid].name);
        if (gap < 0.51)
            TRY(meet_side(scene, side, gap, plan));
    }
    return OK;
}

static Status check_size(const ZonePlan *plan) {
    for (int a = 0; a < plan->dimensions - 1; a++) {
        const int *kinds = plan->kinds + 2 * a;
        double size = plan->frame.size[a];
        if ((kinds[0] == KIND_PERIODIC) != (kinds[1] == KIND_PERIODIC))
            return BAD_CASE(plan->node, NULL,
                            "zone \"%s\" must reach both periodic sides, or neither", plan->name);
        if (kinds[0] != KIND_JOINED && kinds[1] != KIND_JOINED)
            continue;
        if (size < 0.999 * FEWEST_SPACINGS * plan->spacing)
            return BAD_CASE(plan->node, "spacing",
                            "zone \"%s\" is %.4g m across, under %d spacings. Try %.2g m or less",
                            plan->name, size, FEWEST_SPACINGS, size / 20);
        if (size < 0.999 * FEWEST_CELLS * zone_cell_size(plan))
            return BAD_CASE(plan->node, NULL,
                            "zone \"%s\" is %.4g m across, under %d cells of %.4g m. Put a nest "
                            "around it",
                            plan->name, size, FEWEST_CELLS, zone_cell_size(plan));
    }
    return OK;
}

// The particles' ground cannot move, so a zone waits for the earthquake to end.
static Status read_times(const FloodScene *scene, const FloodZoneSettings *given, ZonePlan *plan) {
    const FloodSettings *settings = scene->settings;
    double last = settings->time.duration;
    plan->awaits_water = strcmp(given->start, "auto") == 0;
    if (!plan->awaits_water &&
        (units_parse(given->start, "s", &plan->start) != OK || !(plan->start >= 0)))
        return BAD_CASE(given->node, "start", "start \"%s\" must be a time of 0 or more, or auto",
                        given->start);
    plan->end = isnan(given->end) ? INFINITY : given->end;
    if (plan->start >= given->end)
        return BAD_CASE(given->node, "end", "zone \"%s\" must end after it starts", plan->name);
    if (settings->earthquake.node && plan->start < scene->earthquake.end) {
        plan->start = scene->earthquake.end;
        if (!plan->awaits_water)
            node_warning(given->node, "start",
                         "zone \"%s\" starts at %.4g s, when the ground has stopped moving",
                         plan->name, plan->start);
    }
    if (plan->start >= plan->end || plan->start > last)
        node_warning(given->node, "start", "zone \"%s\" would start too late to run", plan->name);
    return OK;
}

static Status find_uplift(const FloodScene *scene, ZonePlan *plan) {
    MapGrid cell = *plan->map;
    float uplift = 0;
    for (int a = 0; a < 2; a++)
        cell.min[a] = plan->frame.centre[a] - cell.step[a] / 2, cell.size[a] = 1;
    if (scene->settings->earthquake.node)
        TRY(earthquake_uplift(&scene->earthquake, &cell, -INFINITY, INFINITY, &uplift));
    plan->uplift = uplift;
    return OK;
}

// Whether a side of the one has all of the other beyond it.
static bool is_clear_of(const ZoneFrame *one, const ZoneFrame *other, double margin) {
    int beyond[UPRIGHT_SIDES] = {0};
    for (int corner = 0; corner < 4; corner++) {
        double at[2], own[2];
        zone_frame_corner(other, corner, at);
        zone_frame_enter(one, at, own);
        for (int a = 0; a < 2; a++) {
            beyond[2 * a] += own[a] < -margin;
            beyond[2 * a + 1] += own[a] > one->size[a] + margin;
        }
    }
    return beyond[0] == 4 || beyond[1] == 4 || beyond[2] == 4 || beyond[3] == 4;
}

static Status check_apart(const ZonePlan *plan, const ZonePlan *other) {
    double margin = plan->grid == other->grid ? clear_cells * zone_cell_size(plan) : 0;
    if (is_clear_of(&plan->frame, &other->frame, margin) ||
        is_clear_of(&other->frame, &plan->frame, margin))
        return OK;
    return BAD_CASE(plan->node, NULL,
                    "zone \"%s\" overlaps or touches zone \"%s\": leave two cells of the grid "
                    "between them, or make them one",
                    plan->name, other->name);
}

static double open_level(const InitialWater *water) {
    bool is_open = !isnan(water->still_level) && !water->bodies[water->body_count - 1].is_joined;
    return is_open ? water->still_level : NAN;
}

// A flood without friction has none on its walls either.
static ZonePlan first_plan(const FloodScene *scene, const ShallowSetup *setup,
                           const FloodZoneSettings *given) {
    double roughness = !isnan(given->roughness)       ? given->roughness
                       : scene->friction.uniform == 0 ? 0
                                                      : concrete_roughness;
    return (ZonePlan){given->node,
                      given->node->key,
                      .dimensions = scene->layout.is_slice ? 2 : 3,
                      .spacing = given->spacing,
                      .viscosity = roughness > 0 ? water_viscosity : 0,
                      .roughness = roughness,
                      .numerics = given->numerics,
                      .scene = &scene->settings->scene,
                      .setup = setup,
                      .terrain = &scene->terrain,
                      .obstacles = &scene->obstacles,
                      .walls = &scene->walls,
                      .friction = &scene->friction,
                      .loads = &scene->settings->loads,
                      .datum = scene->datum,
                      .open_level = open_level(&scene->water)};
}

Status flood_plan_zones(const FloodScene *scene, const ShallowSetup *setup, ZonePlan *plans) {
    for (size_t k = 0; k < scene->settings->zones.count; k++) {
        const FloodZoneSettings *given = &scene->settings->zones.items[k];
        plans[k] = first_plan(scene, setup, given);
        TRY(read_frame(&scene->layout, given, &plans[k]));
        TRY(find_grid(scene, &plans[k]));
        TRY(check_size(&plans[k]));
        TRY(read_times(scene, given, &plans[k]));
        TRY(find_uplift(scene, &plans[k]));
        for (size_t other = 0; other < k; other++)
            TRY(check_apart(&plans[k], &plans[other]));
    }
    return OK;
}
