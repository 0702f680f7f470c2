// A molecule that meets a surface leaves its change of energy and momentum in the tallies of that
// element. Divided by the time and the area, they are the heat flux and the stresses; the heat flux
// is q_i - q_r in equation 2.11 of Muramatsu (1994).
#include "models/dsmc/surfaces.h"

#include "models/dsmc/areas.h"
#include "output/outlines.h"

// Its units in space and in a plane, where a total is for a metre of depth.
typedef struct {
    const char *suffix, *long_name, *units[2];
} TallyName;

static const TallyName element_names[DSMC_TALLY_COUNT] = {
    {"heat_flux", "heat flux into", {"W m-2", "W m-2"}},
    {"pressure", "pressure on", {"Pa", "Pa"}},
    {"shear", "shear stress on", {"Pa", "Pa"}},
    {"cross_shear", "crosswise shear stress on", {"Pa", "Pa"}},
    {"deposition_flux", "net mass flux onto", {"kg m-2 s-1", "kg m-2 s-1"}}};
static const TallyName body_names[DSMC_TALLY_COUNT] = {
    {"heat_flow", "heat flow into", {"W", "W m-1"}},
    {"force_x", "force along x on", {"N", "N m-1"}},
    {"force_y", "force along y on", {"N", "N m-1"}},
    {"force_z", "force along z on", {"N", "N m-1"}},
    {"deposition_rate", "net mass flow onto", {"kg s-1", "kg m-1 s-1"}}};
static const TallyName wall_names[DSMC_TALLY_COUNT] = {
    [DSMC_TALLY_DEPOSIT] = {"deposition_rate", "net mass flow onto", {"kg s-1", "kg m-1 s-1"}}};
static const TallyName opening_names[DSMC_TALLY_COUNT] = {
    {"energy_flow", "net energy flow in through", {"W", "W m-1"}},
    {"mass_flow", "net mass flow in through", {"kg s-1", "kg m-1 s-1"}}};

static void estimate_site(const void *context, size_t site, const double *sums, double samples,
                          DsmcEstimate *quantities) {
    const DsmcSurfaces *surfaces = context;
    const DsmcConditions *conditions = surfaces->conditions;
    const DsmcScales *scales = &conditions->scales;
    double area = site < conditions->surface_count ? 1 : surfaces->areas[site];
    double mass = area > 0 ? scales->weight * scales->mass / (surfaces->time_step * area) : NAN;
    for (size_t k = 0; k < surfaces->tallies.sum_count; k++) {
        double unit = k == DSMC_TALLY_ENERGY ? mass * scales->speed * scales->speed
                      : site < DSMC_SIDE_COUNT || k == DSMC_TALLY_DEPOSIT ? mass
                                                                          : mass * scales->speed;
        quantities[k] = (DsmcEstimate){sums[k] / samples, samples, unit};
    }
}

static void receive_site(void *context, size_t site, const double *sums, const double *values,
                         const double *errors) {
    (void)sums;
    const DsmcSurfaces *surfaces = context;
    const DsmcTallySite *to = &surfaces->sites[site];
    if (to->results)
        dsmc_put_results(to->results, surfaces->tallies.quantity_count, to->index, values, errors);
}

void dsmc_surfaces_plan(DsmcSurfaces *surfaces, const DsmcConditions *conditions,
                        const DsmcSolids *solids, double time_step) {
    const size_t count = conditions->walls_exchange_mass ? DSMC_TALLY_COUNT : DSMC_TALLY_DEPOSIT;
    *surfaces = (DsmcSurfaces){.conditions = conditions, .solids = solids, .time_step = time_step};
    surfaces->tallies = (DsmcAverages){solids->site_count,
                                       conditions->grid->ensembles,
                                       count,
                                       count,
                                       conditions->grid->members,
                                       estimate_site,
                                       receive_site,
                                       .context = surfaces};
}

static bool is_wanted(const DsmcSurfaces *surfaces, const TallyName *names, int k) {
    return names[k].suffix && (size_t)k < surfaces->tallies.sum_count &&
           (k != DSMC_TALLY_CROSS_SHEAR || surfaces->conditions->moves_in_z);
}

// Declares variables over up to two axes, and sends the sites from `first` on to them.
static Status declare_sites(DsmcSurfaces *surfaces, Results *results, const char *owner,
                            const TallyName *names, int first, Axis *slow, Axis *fast) {
    const DsmcGrid *grid = surfaces->conditions->grid;
    Arena *arena = results->arena;
    DsmcMeanAndError *measured = NULL;
    TRY_MEMORY(owner);
    TRY_ALLOCATE(arena, measured, DSMC_TALLY_COUNT);
    for (int k = 0; k < DSMC_TALLY_COUNT; k++)
        if (is_wanted(surfaces, names, k))
            TRY(dsmc_declare_mean_and_error(
                results,
                (VariableInfo){arena_format(arena, "%s_%s", owner, names[k].suffix),
                               names[k].units[dsmc_is_planar(grid)],
                               arena_format(arena, "%s %s", names[k].long_name, owner),
                               .axes = {surfaces->time, slow, fast}},
                &measured[k]));
    Variable *area = NULL;
    if (fast)
        TRY(results_variable(
            results,
            (VariableInfo){arena_format(arena, "%s_area", owner), dsmc_is_planar(grid) ? "m" : "m2",
                           "area of the element that the gas touches", .axes = {slow, fast}},
            &area));
    for (size_t k = 0; k < (area ? area->count : 1); k++) {
        DsmcTallySite *site = &surfaces->sites[(size_t)first + k];
        site->results = measured, site->index = k;
        if (area)
            area->values[k] = surfaces->areas[(size_t)first + k];
    }
    return OK;
}

// An axis of equal divisions of a solid's bounding box.
static Status declare_division(DsmcSurfaces *surfaces, Results *results, const char *name,
                               const DsmcElements *elements, int a, int count, Axis **axis) {
    const DsmcGrid *grid = surfaces->conditions->grid;
    double low = component(elements->low, a) * grid->length;
    double step = (component(elements->high, a) * grid->length - low) / count;
    TRY_MEMORY(name);
    return results_axis(results,
                        (AxisInfo){name, "m", dsmc_axis_names[a], .length = (size_t)count,
                                   .first = grid->edges[a][0] + low + step / 2, .step = step},
                        axis);
}

// NAME_x and so on, for the first `count` axes.
static Status declare_places(Results *results, const char *name, const char *long_name, Axis *axis,
                             int count, Variable **places) {
    for (int a = 0; a < count; a++)
        TRY(results_variable(
            results,
            (VariableInfo){arena_format(results->arena, "%s_%s", name, dsmc_axis_names[a]),
                           "m",
                           long_name,
                           {axis},
                           .precise = true},
            &places[a]));
    return OK;
}

static Status declare_outline(DsmcSurfaces *surfaces, Results *results, const char *name,
                              const DsmcSolid *solid) {
    const DsmcGrid *grid = surfaces->conditions->grid;
    const DsmcElements *elements = &solid->elements;
    Arena *arena = results->arena;
    Axis *around = NULL, *up = NULL;
    Variable *places[2];
    const char *axis_name = arena_format(arena, "%s_s", name);
    TRY_MEMORY(axis_name);
    TRY(results_axis(results,
                     (AxisInfo){axis_name, "m", "distance along the outline, anticlockwise",
                                .length = (size_t)elements->columns},
                     &around));
    TRY(declare_places(results, name, "place on the outline", around, 2, places));
    double distance = 0, unit = grid->length;
    for (int column = 0; column < elements->columns; column++) {
        double width = 0;
        Vertex at = dsmc_column_place(&surfaces->solids->geometry, solid, column, &width);
        around->values[column] = (distance + width / 2) * unit;
        places[0]->values[column] = grid->edges[0][0] + at.x * unit;
        places[1]->values[column] = grid->edges[1][0] + at.y * unit;
        distance += width;
    }
    if (grid->dimensions == 3)
        TRY(declare_division(surfaces, results, arena_format(arena, "%s_z", name), elements, 2,
                             elements->layers, &up));
    return declare_sites(surfaces, results, name, element_names, elements->first, up, around);
}

static Status declare_corners(DsmcSurfaces *surfaces, Results *results, const char *name,
                              const DsmcElements *elements, Axis *facets) {
    const DsmcGrid *grid = surfaces->conditions->grid;
    const DsmcFacet *facet = surfaces->solids->geometry.facets + elements->first_facet;
    if (!surfaces->corners)
        TRY(results_axis(results, (AxisInfo){"corner", NULL, "of a triangle", .length = 3},
                         &surfaces->corners));
    for (int a = 0; a < 3; a++) {
        Variable *places = NULL;
        TRY(results_variable(
            results,
            (VariableInfo){arena_format(results->arena, "%s_corner_%s", name, dsmc_axis_names[a]),
                           "m",
                           "corners of the triangle",
                           {facets, surfaces->corners},
                           .precise = true},
            &places));
        for (size_t k = 0; k < places->count; k++)
            places->values[k] =
                grid->edges[a][0] + component(facet[k / 3].corner[k % 3], a) * grid->length;
    }
    return OK;
}

static Status declare_facets(DsmcSurfaces *surfaces, Results *results, const char *name,
                             const DsmcElements *elements) {
    const DsmcGrid *grid = surfaces->conditions->grid;
    Axis *facets = NULL;
    Variable *places[3];
    const char *axis_name = arena_format(results->arena, "%s_facet", name);
    TRY_MEMORY(axis_name);
    TRY(results_axis(results,
                     (AxisInfo){axis_name, "1", "triangle of the mesh, from 0",
                                .length = (size_t)elements->facet_count, .step = 1},
                     &facets));
    TRY(declare_places(results, name, "middle of the triangle", facets, 3, places));
    for (int f = 0; f < elements->facet_count; f++) {
        const Float3 *corner = surfaces->solids->geometry.facets[elements->first_facet + f].corner;
        Float3 sum = add3(corner[0], add3(corner[1], corner[2]));
        for (int a = 0; a < 3; a++)
            places[a]->values[f] = grid->edges[a][0] + component(sum, a) * grid->length / 3;
    }
    TRY(declare_corners(surfaces, results, name, elements, facets));
    return declare_sites(surfaces, results, name, element_names, elements->first, NULL, facets);
}

static Status declare_solid(DsmcSurfaces *surfaces, Results *results, const char *name, size_t k) {
    const DsmcSolid *solid = &surfaces->solids->items[k];
    const DsmcElements *elements = &solid->elements;
    Arena *arena = results->arena;
    Axis *axes[2];
    dsmc_measure_solid(surfaces->conditions, surfaces->solids, solid, surfaces->areas);
    TRY(declare_sites(surfaces, results, name, body_names, DSMC_SIDE_COUNT + (int)k, NULL, NULL));
    if (elements->facet_count > 0)
        TRY(declare_facets(surfaces, results, name, elements));
    if (elements->columns > 0)
        TRY(declare_outline(surfaces, results, name, solid));
    if (elements->cap_cells[0] == 0)
        return OK;
    for (int a = 0; a < 2; a++)
        TRY(declare_division(surfaces, results,
                             arena_format(arena, "%s_cap_%s", name, dsmc_axis_names[a]), elements,
                             a, elements->cap_cells[a], &axes[a]));
    for (int top = 0; top < 2; top++)
        TRY(declare_sites(surfaces, results,
                          arena_format(arena, "%s_%s", name, top ? "top" : "bottom"), element_names,
                          cap_first_element(elements, top), axes[1], axes[0]));
    return OK;
}

Status dsmc_surfaces_declare(DsmcSurfaces *surfaces, const DsmcSettings *settings, Results *results,
                             Axis *time, Axis *const axes[3]) {
    const DsmcConditions *conditions = surfaces->conditions;
    surfaces->time = time;
    TRY_ALLOCATE(results->arena, surfaces->sites, surfaces->solids->site_count);
    TRY_ALLOCATE(results->arena, surfaces->areas, surfaces->solids->site_count);
    for (int side = 0; side < DSMC_SIDE_COUNT; side++) {
        DsmcSideKind kind = conditions->sides[side];
        if (kind == DSMC_SIDE_WALL) {
            dsmc_measure_wall(conditions, surfaces->solids, side, surfaces->areas);
            TRY(declare_sites(surfaces, results, dsmc_side_names[side], element_names,
                              surfaces->solids->first_element[side], axes[side_across(side)],
                              axes[side_along(side)]));
            TRY(declare_sites(surfaces, results, dsmc_side_names[side], wall_names, side, NULL,
                              NULL));
        } else if (side_is_open(kind)) {
            TRY(declare_sites(surfaces, results, dsmc_side_names[side], opening_names, side, NULL,
                              NULL));
        }
    }
    for (size_t k = 0; k < surfaces->solids->count; k++) {
        const SolidSettings *solid = &settings->solids.items[k].solid;
        if (solid->name)
            TRY_AT(solid->node, "name", declare_solid(surfaces, results, solid->name, k));
    }
    return conditions->grid->dimensions == 2
               ? results_outlines(results, &surfaces->solids->shapes, (FloorPlanGround){0})
               : OK;
}
