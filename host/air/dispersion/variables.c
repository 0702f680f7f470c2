// Declares the variables of the result file.
#include <string.h>

#include "air/dispersion/records.h"

typedef struct {
    const char *suffix;
    const char *units, *long_name; // formats, for the quantity's unit and name
    bool in_air;
} Description;

static const Description descriptions[] = {
    [FIELD_MEAN] = {"mean", "%s m-3", "mean concentration of %s", true},
    [FIELD_MEAN_ERROR] = {"mean_error", "%s m-3", "sampling error of the mean concentration of %s",
                          true},
    [FIELD_INTEGRATED] = {"integrated", "%s s m-3", "time-integrated concentration of %s", true},
    [FIELD_INSTANT] = {"instant", "%s m-3", "concentration of %s", true},
    [FIELD_DRY] = {"dry_deposition", "%s m-2", "dry deposition of %s since the start", false},
    [FIELD_WET] = {"wet_deposition", "%s m-2", "wet deposition of %s since the start", false},
    [FIELD_DOSE] = {"dose", "Sv", "dose from air and ground since the start, %s", false},
    [FIELD_SHARE] = {"share", "1", "share of each group of sources in the run's mean of %s", true},
};

static const Description released = {"released", "%s", "%s released", false};
static const Description terms[TERM_COUNT] = {
    [TERM_PRODUCED] = {"produced", "%s", "%s produced from other species", false},
    [TERM_DEPOSITED] = {"deposited", "%s", "%s deposited", false},
    [TERM_DECAYED] = {"decayed", "%s", "%s decayed or converted in the air", false},
    [TERM_DEPARTED] = {"departed", "%s", "%s that has left the grid", false},
    [TERM_AIRBORNE] = {"airborne", "%s", "%s in the air", false},
};

ShortText duration_name(double seconds) {
    ShortText name;
    double unit = fmod(seconds, 3600) == 0 ? 3600 : fmod(seconds, 60) == 0 ? 60 : 1;
    snprintf(name.text, sizeof name.text, "%.10g%s", seconds / unit,
             unit == 3600 ? "h"
             : unit == 60 ? "min"
                          : "s");
    return name;
}

Status view_declare(Run *run, const View *view, const Quantity *quantity, const char *suffix,
                    VariableInfo info, Axis *first, bool in_air, Variable **variable) {
    info.name = arena_format(run->arena, "%s%s_%s", view->prefix, quantity->name, suffix);
    bool probe_first = view->probe && first && first->info.growing;
    Axis *axes[] = {probe_first ? view->probe : first, probe_first ? first : view->probe,
                    in_air ? view->height : NULL, view->y, view->x};
    for (size_t k = 0, rank = 0; k < COUNT_OF(axes); k++)
        if (axes[k])
            info.axes[rank++] = axes[k];
    TRY(results_variable(run->results, info, variable));
    return view->map ? results_attribute(run->results,
                                         (Attribute){info.name, "plot_style", .text = "isopleths"})
                     : OK;
}

static Status add_described(Records *records, Run *run, Field field, Description description,
                            Axis *first) {
    const Quantity *quantity = field.quantity;
    VariableInfo info = {.units = arena_format(run->arena, description.units, quantity->unit),
                         .long_name =
                             arena_format(run->arena, description.long_name, quantity->name),
                         .precise = !field.view};
    if (field.kind == FIELD_MEAN && first)
        TRY_MEMORY(info.cell_methods = arena_format(run->arena, "%s: mean", first->info.name));
    TRY(view_declare(run, field.view ? field.view : &(View){.prefix = ""}, quantity,
                     description.suffix, info, first, description.in_air, &field.variable));
    TRY_APPEND(run->arena, records->fields, records->field_count, field);
    return OK;
}

static Status add_field(Records *records, Run *run, Field field, FieldKind kind) {
    field.kind = kind;
    return add_described(records, run, field, descriptions[kind], field.average->stream.axis);
}

static Status declare_in_view(Records *records, Run *run, const View *view,
                              const Quantity *quantity, Axis *groups) {
    Field field = {.view = view,
                   .quantity = quantity,
                   .average = &records->averages[view->map ? AVERAGE_OF_MAPS : AVERAGE_OF_PROBES]};
    TRY(add_field(records, run, field, FIELD_MEAN));
    if (!view->map && records->network->sites.receptors.batches > 1)
        TRY(add_field(records, run, field, FIELD_MEAN_ERROR));
    TRY(add_field(records, run, field, FIELD_INTEGRATED));
    for (FieldKind kind = view->map ? FIELD_INSTANT : FIELD_DOSE; kind <= FIELD_DOSE; kind++)
        TRY(add_field(records, run, field, kind));

    Description mean = descriptions[FIELD_MEAN];
    for (size_t k = 0; k < records->settings->output.averages.count; k++) {
        char suffix[48];
        field.average = &records->averages[FIXED_AVERAGES + k];
        snprintf(suffix, sizeof suffix, "mean_%s", duration_name(field.average->stream.every).text);
        TRY(add_described(records, run, field,
                          (Description){suffix, mean.units, mean.long_name, true},
                          field.average->stream.axis));
    }
    field.average = &records->averages[AVERAGE_OF_RUN];
    TRY(add_described(
        records, run, field,
        (Description){"run_mean", mean.units, "mean concentration of %s over the run", true},
        NULL));
    field.kind = FIELD_SHARE;
    return !view->map && groups
               ? add_described(records, run, field, descriptions[FIELD_SHARE], groups)
               : OK;
}

static Status declare_budget(Records *records, Run *run, const Quantity *species) {
    Field field = {FIELD_RELEASED, .quantity = species,
                   .average = &records->averages[AVERAGE_OF_MAPS]};
    TRY(add_described(records, run, field, released, field.average->stream.axis));
    field.kind = FIELD_TERM;
    for (field.term = 0; field.term <= TERM_AIRBORNE; field.term++)
        TRY(add_described(records, run, field, terms[field.term], field.average->stream.axis));
    return OK;
}

static Float3 cell_centre(const Map *map, size_t cell, double height) {
    size_t row = cell / (size_t)map->nx, column = cell % (size_t)map->nx;
    return vec3(map->west + ((float)column + 0.5f) * map->spacing,
                map->south + ((float)row + 0.5f) * map->spacing, (float)height);
}

static Status declare_nest(const Flow *flow, Run *run, View *view) {
    const Map *map = view->map;
    for (int axis = 0; axis < 2; axis++) {
        AxisInfo info = {arena_format(run->arena, "%s%s", view->prefix, axis ? "y" : "x"),
                         "m",
                         axis ? "y" : "x",
                         axis ? "projection_y_coordinate" : "projection_x_coordinate",
                         axis ? "Y" : "X",
                         .length = (size_t)(axis ? map->ny : map->nx),
                         .first = flow->origin[axis] + (axis ? map->south : map->west) +
                                  0.5 * map->spacing,
                         .step = map->spacing};
        TRY_MEMORY(info.name);
        TRY(results_axis(run->results, info, axis ? &view->y : &view->x));
    }
    Variable *terrain = NULL;
    TRY(results_variable(run->results,
                         (VariableInfo){arena_format(run->arena, "%sterrain", view->prefix), "m",
                                        "height of the ground", .axes = {view->y, view->x}},
                         &terrain));
    for (size_t cell = 0; cell < terrain->count; cell++) {
        Float3 at = cell_centre(map, cell, 0);
        terrain->values[cell] = flow->origin[2] + ground_at(&flow->grid, at.x, at.y);
    }
    return OK;
}

static Status declare_views(Records *records, Run *run) {
    const Flow *flow = records->flow;
    const Numbers *heights = &records->settings->output.heights;
    Axis *height = NULL;
    TRY(results_axis(run->results,
                     (AxisInfo){"height", "m", "height above the ground", "height", "Z",
                                .length = heights->count, .at = heights->items},
                     &height));
    for (View *view = records->views; view < records->views + records->view_count; view++) {
        if (!view->map) {
            TRY(probes_declare(&records->network->probes.sites, run->results, &view->probe));
            continue;
        }
        view->height = height;
        TRY(view == records->views ? flow_declare_map(flow, run->results, &view->x, &view->y)
                                   : declare_nest(flow, run, view));
        if (flow->grid.solid)
            TRY_ALLOCATE(run->arena, view->is_solid, view->count);
        for (size_t k = 0, cells = map_cells(view->map); view->is_solid && k < view->count; k++)
            view->is_solid[k] =
                solid_at(&flow->grid, cell_centre(view->map, k % cells, heights->items[k / cells]));
    }
    return OK;
}

static Status declare_times(Records *records, Run *run) {
    const char *units = records->flow->time_units;
    TRY(results_time_axis(run->results, "time", units,
                          &records->averages[AVERAGE_OF_MAPS].stream.axis));
    if (records->network->probes.count > 0)
        TRY(results_time_axis(run->results, "probe_time", units,
                              &records->averages[AVERAGE_OF_PROBES].stream.axis));
    for (size_t k = 0; k < records->settings->output.averages.count; k++) {
        Average *average = &records->averages[FIXED_AVERAGES + k];
        const char *name =
            arena_format(run->arena, "time_%s", duration_name(average->stream.every).text);
        TRY_MEMORY(name);
        TRY(results_time_axis(run->results, name, units, &average->stream.axis));
    }
    return OK;
}

static Status allocate_sums(Records *records, Arena *arena) {
    size_t species = records->mixture->count, sites = records->network->site_count;
    size_t scratch = sites + species;
    for (size_t k = 0; k < records->ranking_count; k++)
        scratch = records->rankings[k].kept > scratch ? records->rankings[k].kept : scratch;
    for (size_t k = 0; k < records->average_count; k++)
        TRY_ALLOCATE(arena, records->averages[k].sums, species * sites);
    TRY_ALLOCATE(arena, records->pending, species * sites);
    TRY_ALLOCATE(arena, records->instant, species * sites);
    TRY_ALLOCATE(arena, records->on_ground, species * sites);
    TRY_ALLOCATE(arena, records->released, species);
    TRY_ALLOCATE(arena, records->terms, species * TERM_COUNT);
    TRY_ALLOCATE(arena, records->scratch, scratch);
    return OK;
}

// The centres of the sources, for pictures and for a GIS.
static Status declare_sources(const Records *records, Run *run) {
    const Inventory *inventory = records->inventory;
    Axis *axis = NULL;
    Variable *x = NULL, *y = NULL;
    TRY(results_axis(run->results, (AxisInfo){"source", .length = inventory->count}, &axis));
    TRY(results_variable(
        run->results, (VariableInfo){"source_x", "m", "x of the source", {axis}, .precise = true},
        &x));
    TRY(results_variable(
        run->results, (VariableInfo){"source_y", "m", "y of the source", {axis}, .precise = true},
        &y));
    for (size_t k = 0; k < inventory->count; k++) {
        Float3 centre =
            add_scaled3(inventory->sources[k].corner, inventory->sources[k].extent, 0.5f);
        x->values[k] = records->flow->origin[0] + centre.x;
        y->values[k] = records->flow->origin[1] + centre.y;
    }
    return OK;
}

static Status choose_pictures(const Records *records, Run *run, bool has_dose) {
    const char *name = records->mixture->species[0].name;
    for (size_t s = records->mixture->count; s-- > 0;)
        if (records->mixture->species[s].scale > 0)
            name = records->mixture->species[s].name;
    const char *map = has_dose ? "total_dose" : arena_format(run->arena, "%s_integrated", name);
    const char *series = arena_format(run->arena, "probe_%s_mean", name);
    TRY_MEMORY(map && series);
    TRY(results_attribute(run->results, (Attribute){.name = "plot_variable", .text = map}));
    return results_attribute(run->results, (Attribute){.name = "plot_series", .text = series});
}

Status records_declare(Records *records, Run *run) {
    const Inventory *inventory = records->inventory;
    Axis *groups = NULL;
    bool has_dose = false, total_is_taken = false;
    TRY(allocate_sums(records, run->arena));
    TRY(declare_times(records, run));
    TRY(declare_views(records, run));
    TRY(declare_sources(records, run));
    if (inventory->group_count > 1 && records->network->probes.count > 0)
        TRY(results_axis(run->results,
                         (AxisInfo){"group", NULL, "group of sources",
                                    .length = inventory->group_count, .step = 1,
                                    .labels = inventory->groups},
                         &groups));
    for (size_t q = 0; q < records->quantity_count; q++) {
        total_is_taken |= strcmp(records->quantities[q].name, "total") == 0;
        for (size_t v = 0; v < records->view_count; v++)
            TRY(declare_in_view(records, run, &records->views[v], &records->quantities[q], groups));
    }
    for (size_t s = 0; s < records->mixture->count; s++) {
        has_dose |= records->mixture->species[s].settings->dose.node != NULL;
        TRY(declare_budget(records, run, &records->quantities[s]));
    }
    for (size_t v = 0; has_dose && !total_is_taken && v < records->view_count; v++) {
        const View *view = &records->views[v];
        TRY(add_field(
            records, run,
            (Field){.view = view,
                    .quantity = &records->quantities[records->quantity_count],
                    .average = &records->averages[view->map ? AVERAGE_OF_MAPS : AVERAGE_OF_PROBES]},
            FIELD_DOSE));
    }
    for (size_t k = 0; k < records->ranking_count; k++)
        TRY(ranking_declare(&records->rankings[k], run));
    return choose_pictures(records, run, has_dose);
}
