#include "water/sections.h"

const Setting section_settings[] = {
    {GROUP(SectionSettings, from, place_settings), .help = "One end of the line"},
    {GROUP(SectionSettings, to, place_settings),
     .help = "The other. Seen from the first, flow from left to right is positive"},
    {NUMBER(SectionSettings, at, "m"), .help = "Or else the x of a line across the whole domain"},
    {0}};

// Cuts the line to the grid. False if nothing is left.
static bool clip(const MapGrid *grid, WaterSection *section) {
    double enters = 0, leaves = 1, span[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = grid->min[axis] - section->from[axis], slack = 1e-9 * grid->step[axis];
        double high = low + (double)grid->size[axis] * grid->step[axis];
        span[axis] = section->to[axis] - section->from[axis];
        if (span[axis] == 0 && (low > slack || high < -slack))
            return false;
        if (span[axis] == 0)
            continue;
        enters = fmax(enters, fmin(low / span[axis], high / span[axis]));
        leaves = fmin(leaves, fmax(low / span[axis], high / span[axis]));
    }
    for (int axis = 0; axis < 2; axis++) {
        section->to[axis] = section->from[axis] + leaves * span[axis];
        section->from[axis] += enters * span[axis];
    }
    return enters < leaves && (span[0] != 0 || span[1] != 0);
}

Status water_section_read(const SectionSettings *settings, const MapGrid *grid,
                          WaterSection *section) {
    double top = grid->min[1] + (double)grid->size[1] * grid->step[1];
    const char *name = settings->node->key;
    *section = (WaterSection){name, {settings->at, grid->min[1]}, .to = {settings->at, top}};
    bool has_ends = settings->from.node && settings->to.node;
    if (isnan(settings->at) ? !has_ends : settings->from.node || settings->to.node)
        return BAD_CASE(settings->node, NULL, "section \"%s\" needs from and to, or else at", name);
    if (has_ends) {
        TRY(map_grid_place(grid, &settings->from, section->from));
        TRY(map_grid_place(grid, &settings->to, section->to));
    }
    if (!clip(grid, section))
        return BAD_CASE(settings->node, NULL, "section \"%s\" has no length within the domain",
                        name);
    return OK;
}

Status water_section_declare(Results *results, Axis *time, bool is_slice, WaterSection *section) {
    Arena *arena = results->arena;
    const char *name = section->name;
    TRY(results_variable(
        results,
        (VariableInfo){arena_format(arena, "%s_discharge", name), is_slice ? "m2 s-1" : "m3 s-1",
                       arena_format(arena, "discharge across %s", name), .axes = {time}},
        &section->discharge));
    return results_variable(
        results,
        (VariableInfo){arena_format(arena, "%s_volume", name), is_slice ? "m2" : "m3",
                       arena_format(arena, "net volume that has crossed %s", name), .axes = {time},
                       .precise = true},
        &section->volume);
}
