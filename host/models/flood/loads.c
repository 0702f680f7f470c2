#include "models/flood/loads.h"

#include <stdlib.h>

typedef struct {
    Arena *arena;
    const ShallowSetup *setup;
    FloodLoads *loads;
    int grid;
    MapGrid band; // with a row beyond each end, where the grid has one
    float *ground;
    int32_t *shapes;
    bool *is_met; // of each shape
} Search;

static Status add_contact(Search *search, FloodPlace place, FloodContact contact) {
    FloodLoads *loads = search->loads;
    size_t count = loads->watch.count;
    search->is_met[contact.shape] = true;
    TRY_APPEND(search->arena, loads->contacts, count, contact);
    TRY_APPEND(search->arena, loads->watch.places, loads->watch.count, place);
    return OK;
}

// `row` counts in the band.
static Status search_cell(Search *search, int i, int row) {
    const MapGrid *band = &search->band;
    const FloodScene *scene = search->loads->scene;
    const ShapeOwner *owners = scene->obstacles.solids.owners;
    int width = (int)band->size[0], at = row * width + i, own = search->shapes[at];
    FloodPlace place = {search->grid, {i, (int)band->first[1] + row}};
    double sides[2];
    if (own < 0 && search->shapes[at - (i > 0)] < 0 && search->shapes[at + (i + 1 < width)] < 0 &&
        search->shapes[row > 0 ? at - width : at] < 0 &&
        search->shapes[row + 1 < (int)band->size[1] ? at + width : at] < 0)
        return OK;
    if (shallow_is_covered(search->setup, search->grid, place.cell))
        return OK;
    for (int axis = 0; axis < 2; axis++)
        sides[axis] = shallow_cell_length(search->setup, search->grid, axis, place.cell.j + 0.5);
    sides[1] = scene->layout.is_slice ? 1 : sides[1];
    if (own >= 0)
        search->is_met[own] = true;
    if (own >= 0 && owners[own].named >= 0)
        TRY(add_contact(search, place, (FloodContact){(size_t)own, 2, -sides[0] * sides[1], 0}));
    for (int face = 0; face < 4; face++) {
        int axis = face / 2, step = face % 2 ? 1 : -1, next = (axis ? row : i) + step;
        int other = at + step * (axis ? width : 1);
        if (next < 0 || next >= (int)band->size[axis] || search->shapes[other] < 0)
            continue;
        ShapeOwner owner = owners[search->shapes[other]];
        double reach = search->ground[other] - search->ground[at];
        if (reach > 0 && (owner.named >= 0 || owner.building >= 0))
            TRY(add_contact(search, place,
                            (FloodContact){(size_t)search->shapes[other], axis,
                                           step * sides[1 - axis], reach}));
    }
    return OK;
}

static Status search_rows(Search *search, const MapGrid *whole, size_t first, size_t most) {
    const FloodScene *scene = search->loads->scene;
    size_t before = first > 0;
    search->band = map_grid_band(whole, first - before, before + most + 1);
    TRY(terrain_sample(&scene->terrain, &search->band, search->ground));
    TRY(obstacles_sample(&scene->obstacles, &search->band, search->ground, search->shapes));
    for (size_t row = before; row < before + most && row < search->band.size[1]; row++)
        for (size_t i = 0; i < whole->size[0]; i++)
            TRY(search_cell(search, (int)i, (int)row));
    return OK;
}

static Status search_grid(Search *search) {
    const MapGrid *whole = &search->loads->scene->layout.parts[search->grid].map;
    size_t most = flood_band_rows(whole), room = (most + 2) * whole->size[0];
    search->ground = malloc(room * sizeof *search->ground);
    search->shapes = malloc(room * sizeof *search->shapes);
    Status status = search->ground && search->shapes ? OK : FAILED("out of memory");
    for (size_t row = 0; status == OK && row < whole->size[1]; row += most)
        status = search_rows(search, whole, row, most);
    free(search->ground);
    free(search->shapes);
    return status;
}

// A footprint that holds no cell's centre takes the water of the cell that holds its own.
static Status add_small_shape(Search *search, size_t shape) {
    const FloodScene *scene = search->loads->scene;
    double at[2];
    obstacles_centre(&scene->obstacles, shape, at);
    at[0] = map_grid_unwrap(&scene->layout.parts->map, at[0]);
    FloodPlace place = {.grid = shallow_grid_at(search->setup, at)};
    if (place.grid < 0)
        return OK;
    const MapGrid *map = &scene->layout.parts[place.grid].map;
    place.cell.i = clampi((int)round(map_grid_index(map, 0, at[0])), 0, (int)map->size[0] - 1);
    place.cell.j = clampi((int)round(map_grid_index(map, 1, at[1])), 0, (int)map->size[1] - 1);
    return add_contact(search, place, (FloodContact){shape, .axis = -1});
}

static Status declare_peaks(Results *results, FloodLoads *loads) {
    Axis *building = loads->results.building;
    const VariableInfo table[BUILDING_PEAKS] = {
        {"building_max_depth", "m", "greatest depth of water beside it", .axes = {building}},
        {"building_max_speed", "m s-1", "greatest speed of water beside it", .axes = {building}},
        {"building_max_momentum_flux", "m3 s-2", "greatest momentum flux beside it",
         .axes = {building}}};
    for (size_t k = 0; building && k < BUILDING_PEAKS; k++)
        TRY(results_variable(results, table[k], &loads->building_peaks[k]));
    return OK;
}

Status flood_loads_start(Run *run, const ShallowSetup *setup, Axis *time, FloodLoads *loads) {
    const WaterSolids *solids = &loads->scene->obstacles.solids;
    if (solids->named_count + solids->building_count == 0)
        return OK;
    Search search = {run->arena, setup, .loads = loads};
    TRY_ALLOCATE(run->arena, search.is_met, solids->set.count);
    for (search.grid = 0; search.grid < setup->grid_count; search.grid++)
        TRY(search_grid(&search));
    size_t small = 0, met = loads->watch.count;
    for (size_t shape = 0; shape < solids->set.count; shape++)
        if (!search.is_met[shape] && solids->owners[shape].building >= 0)
            TRY(add_small_shape(&search, shape));
    if ((small = loads->watch.count - met) > 0)
        warning(
            "%zu of the buildings are smaller than their cells: they have a depth and a speed, but "
            "block no water and bear no force",
            small);
    TRY_ALLOCATE(run->arena, loads->on_shapes, 3 * solids->set.count);
    TRY_ALLOCATE(run->arena, loads->peaks, loads->watch.count + 1);
    TRY(water_loads_declare(run->results, solids, time, &loads->results));
    return declare_peaks(run->results, loads);
}

// A face bears the hydrostatic pressure on its wetted height, and the momentum that runs at it.
Status flood_loads_measure(FloodLoads *loads) {
    const WaterSettings *given = &loads->scene->settings->scene;
    if (!loads->on_shapes)
        return OK;
    TRY(shallow_read(loads->shallow, &loads->watch));
    for (size_t k = 0; k < 3 * loads->results.solids->set.count; k++)
        loads->on_shapes[k] = 0;
    for (size_t k = 0; k < loads->watch.count; k++) {
        const FloodContact *contact = &loads->contacts[k];
        const FloodWater *water = &loads->watch.waters[k];
        if (contact->axis < 0 || water->depth == 0)
            continue;
        double push = given->gravity * water->depth;
        if (contact->axis < 2) {
            double wetted = fmin(water->depth, contact->reach);
            double towards = fmax(copysign(1, contact->size) * water->velocity[contact->axis], 0);
            push = wetted * (given->gravity * (water->depth - wetted / 2) + towards * towards);
        }
        loads->on_shapes[3 * contact->shape + (size_t)contact->axis] +=
            given->density * contact->size * push;
    }
    return OK;
}

Status flood_loads_track(FloodLoads *loads, double time) {
    if (!loads->results.building)
        return OK;
    TRY(flood_loads_measure(loads));
    water_loads_track_peaks(&loads->results, loads->on_shapes, time);
    return OK;
}

Status flood_loads_sample(FloodLoads *loads) {
    static const int fields[BUILDING_PEAKS] = {FLOOD_FIELD_MAX_DEPTH, FLOOD_MAX_SPEED,
                                               FLOOD_MAX_MOMENTUM_FLUX};
    for (size_t peak = 0; loads->results.building && peak < BUILDING_PEAKS; peak++) {
        const WaterSolids *solids = loads->results.solids;
        double *values = loads->building_peaks[peak]->values;
        TRY(shallow_read_field(loads->shallow, &loads->watch, fields[peak], loads->peaks));
        for (size_t k = 0; k < solids->building_count; k++)
            values[k] = 0;
        for (size_t k = 0; k < loads->watch.count; k++) {
            int32_t building = solids->owners[loads->contacts[k].shape].building;
            if (building >= 0 && loads->contacts[k].axis < 2)
                values[building] = fmax(values[building], loads->peaks[k]);
        }
    }
    return OK;
}

void flood_loads_checkpoint(FloodLoads *loads, Checkpoint *checkpoint) {
    const WaterLoads *results = &loads->results;
    if (!results->building)
        return;
    CHECKPOINT_NUMBERS(checkpoint, "building_peak_force", results->peak_force->values,
                       results->peak_force->count);
    CHECKPOINT_NUMBERS(checkpoint, "building_peak_time", results->peak_time->values,
                       results->peak_time->count);
}
