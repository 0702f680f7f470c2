// The results at walls, solids and openings, from their tallies.
#include "models/dsmc/state.h"

// Its units in 3-D and in 2-D, where a total is for a metre of depth.
typedef struct {
    const char *suffix, *long_name, *units[2];
} TallyName;

static const TallyName element_names[DSMC_TALLY_COUNT] = {
    {"heat_flux", "heat flux into", {"W m-2", "W m-2"}},
    {"pressure", "pressure on", {"Pa", "Pa"}},
    {"shear", "shear stress on", {"Pa", "Pa"}},
    {"cross_shear", "crosswise shear stress on", {"Pa", "Pa"}}};
static const TallyName body_names[DSMC_TALLY_COUNT] = {
    {"heat_flow", "heat flow into", {"W", "W m-1"}},
    {"force_x", "force along x on", {"N", "N m-1"}},
    {"force_y", "force along y on", {"N", "N m-1"}},
    {"force_z", "force along z on", {"N", "N m-1"}}};
static const TallyName opening_names[DSMC_TALLY_COUNT] = {
    {"energy_flow", "net energy flow in through", {"W", "W m-1"}},
    {"mass_flow", "net mass flow in through", {"kg s-1", "kg m-1 s-1"}}};

static void estimate_site(const void *context, size_t site, const double *sums, double samples,
                          DsmcEstimate *quantities) {
    const Dsmc *dsmc = context;
    const DsmcScales *scales = &dsmc->scales;
    double area = site < dsmc->surface_count ? 1 : dsmc->sites[site].area;
    double mass = area > 0 ? scales->weight * scales->mass / (dsmc->time_step * area) : NAN;
    for (int k = 0; k < DSMC_TALLY_COUNT; k++) {
        double unit = k == DSMC_TALLY_ENERGY   ? mass * scales->speed * scales->speed
                      : site < DSMC_SIDE_COUNT ? mass
                                               : mass * scales->speed;
        quantities[k] = (DsmcEstimate){sums[k] / samples, samples, unit};
    }
}

static void receive_site(void *context, size_t site, const double *values, const double *errors) {
    const DsmcTallySite *to = &((Dsmc *)context)->sites[site];
    for (int k = 0; to->results && k < DSMC_TALLY_COUNT && to->results[k].value; k++) {
        to->results[k].value->values[to->index] = values[k];
        to->results[k].error->values[to->index] = errors[k];
    }
}

void dsmc_plan_surfaces(Dsmc *dsmc) {
    dsmc->tallies = (DsmcAverages){dsmc->world.site_count, (size_t)dsmc->settings.ensembles,
                                   DSMC_TALLY_COUNT,       DSMC_TALLY_COUNT,
                                   dsmc->members,          estimate_site,
                                   receive_site,           .context = dsmc};
}

// Declares variables over up to two axes, and sends the sites from `first` on to them.
static Status declare_sites(Dsmc *dsmc, Results *results, const char *owner, const TallyName *names,
                            int first, Axis *slow, Axis *fast) {
    Arena *arena = results->arena;
    DsmcMeanAndError *measured = NULL;
    TRY_MEMORY(owner);
    TRY_ALLOCATE(arena, measured, DSMC_TALLY_COUNT);
    for (int k = 0; k < DSMC_TALLY_COUNT - !dsmc->moves_in_z && names[k].suffix; k++)
        TRY(dsmc_declare_mean_and_error(
            results,
            (VariableInfo){arena_format(arena, "%s_%s", owner, names[k].suffix),
                           names[k].units[dsmc->dimensions == 2],
                           arena_format(arena, "%s %s", names[k].long_name, owner),
                           .axes = {dsmc->streams[DSMC_TIMELINE_FIELDS].axis, slow, fast}},
            &measured[k]));
    Variable *area = NULL;
    if (fast)
        TRY(results_variable(results,
                             (VariableInfo){arena_format(arena, "%s_area", owner),
                                            dsmc->dimensions == 3 ? "m2" : "m",
                                            "area of the element that the gas touches",
                                            .axes = {slow, fast}},
                             &area));
    for (size_t k = 0; k < (area ? area->count : 1); k++) {
        DsmcTallySite *site = &dsmc->sites[(size_t)first + k];
        site->results = measured, site->index = k;
        if (area)
            area->values[k] = site->area;
    }
    return OK;
}

// An axis of equal divisions of a solid's bounding box.
static Status declare_division(Dsmc *dsmc, Results *results, const char *name,
                               const DsmcElements *elements, int a, int count, Axis **axis) {
    double low = component(elements->low, a) * dsmc->scales.length;
    double step = (component(elements->high, a) * dsmc->scales.length - low) / count;
    TRY_MEMORY(name);
    return results_axis(results,
                        (AxisInfo){name, "m", dsmc_axis_names[a], .length = (size_t)count,
                                   .first = dsmc->edges[a][0] + low + step / 2, .step = step},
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

static Status declare_outline(Dsmc *dsmc, Results *results, const char *name,
                              const DsmcSolid *solid) {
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
    double distance = 0, unit = dsmc->scales.length;
    for (int column = 0; column < elements->columns; column++) {
        double width = 0;
        Vertex at = dsmc_column_place(dsmc, solid, column, &width);
        around->values[column] = (distance + width / 2) * unit;
        places[0]->values[column] = dsmc->edges[0][0] + at.x * unit;
        places[1]->values[column] = dsmc->edges[1][0] + at.y * unit;
        distance += width;
    }
    if (dsmc->dimensions == 3)
        TRY(declare_division(dsmc, results, arena_format(arena, "%s_z", name), elements, 2,
                             elements->layers, &up));
    return declare_sites(dsmc, results, name, element_names, elements->first, up, around);
}

static Status declare_facets(Dsmc *dsmc, Results *results, const char *name,
                             const DsmcElements *elements) {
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
        const Float3 *corner = dsmc->solids.facets[elements->first_facet + f].corner;
        Float3 sum = add3(corner[0], add3(corner[1], corner[2]));
        for (int a = 0; a < 3; a++)
            places[a]->values[f] = dsmc->edges[a][0] + component(sum, a) * dsmc->scales.length / 3;
    }
    return declare_sites(dsmc, results, name, element_names, elements->first, NULL, facets);
}

static Status declare_solid(Dsmc *dsmc, Results *results, const char *name, size_t k) {
    const DsmcSolid *solid = &dsmc->solid_list[k];
    const DsmcElements *elements = &solid->elements;
    Arena *arena = results->arena;
    Axis *axes[2];
    TRY(declare_sites(dsmc, results, name, body_names, DSMC_SIDE_COUNT + (int)k, NULL, NULL));
    if (elements->facet_count > 0)
        TRY(declare_facets(dsmc, results, name, elements));
    if (elements->columns > 0)
        TRY(declare_outline(dsmc, results, name, solid));
    if (elements->cap_cells[0] == 0)
        return OK;
    for (int a = 0; a < 2; a++)
        TRY(declare_division(dsmc, results,
                             arena_format(arena, "%s_cap_%s", name, dsmc_axis_names[a]), elements,
                             a, elements->cap_cells[a], &axes[a]));
    for (int top = 0; top < 2; top++)
        TRY(declare_sites(dsmc, results, arena_format(arena, "%s_%s", name, top ? "top" : "bottom"),
                          element_names, cap_first_element(elements, top), axes[1], axes[0]));
    return OK;
}

Status dsmc_declare_surfaces(Dsmc *dsmc, Results *results) {
    TRY_ALLOCATE(results->arena, dsmc->sites, dsmc->world.site_count);
    dsmc_measure_areas(dsmc);
    for (int side = 0; side < DSMC_SIDE_COUNT; side++) {
        DsmcSideKind kind = dsmc->world.sides[side];
        if (kind == DSMC_SIDE_WALL)
            TRY(declare_sites(dsmc, results, dsmc_side_names[side], element_names,
                              dsmc->world.first_element[side], dsmc->axes[side_across(side)],
                              dsmc->axes[side_along(side)]));
        else if (kind == DSMC_SIDE_RESERVOIR || kind == DSMC_SIDE_VACUUM)
            TRY(declare_sites(dsmc, results, dsmc_side_names[side], opening_names, side, NULL,
                              NULL));
    }
    for (size_t k = 0; k < dsmc->settings.solids.count; k++) {
        const SolidSettings *solid = &dsmc->settings.solids.items[k].solid;
        if (solid->name)
            TRY_AT(solid->node, "name", declare_solid(dsmc, results, solid->name, k));
    }
    return OK;
}
