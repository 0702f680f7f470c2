#include "air/flow/no_effect.h"

static void warn_of_solver(const WindSolverSettings *solver, const WindGrid *grid,
                           double mixing_height) {
    if (solver->method != WIND_METHOD_SOR)
        warn_no_effect(solver->node, "over_relaxation", "it is for method sor");
    if (!solver->match_stations)
        warn_no_effect(solver->node, "match_tolerance", "match_stations is off");
    if (mixing_height > grid->centres[grid->nz - 1])
        warn_no_effect(solver->node, "vertical_weight_aloft",
                       "every layer is under the mixing height");
    if (mixing_height <= grid->centres[0] && !isnan(solver->vertical_weight_aloft))
        warn_no_effect(solver->node, "vertical_weight", "every layer is above the mixing height");
}

void flow_warn_no_effect(const FlowSettings *settings, const WindGrid *grid, bool has_cells) {
    if (settings->weather.field)
        warn_no_effect(settings->node, "solver", "a stored field is already adjusted");
    else if (!has_cells)
        warn_no_effect(settings->node, "solver", "one wind over flat ground needs no adjustment");
    else
        warn_of_solver(&settings->solver, grid, settings->weather.mixing_height);
    // vertical_spacing draws no warning: the profile is finer than any spacing, as the case asks.
    if (!has_cells)
        warn_no_effect(settings->grid.node, "stretch", "one wind over flat ground needs no layers");
    if (!grid->ground)
        warn_no_effect(settings->weather.node, "shelter", "the ground is flat");
}
