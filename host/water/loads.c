#include "water/loads.h"

#include <string.h>

#include "geo/map_grid.h"

const Setting load_settings[] = {
    {NUMBER(LoadSettings, averaging, "s"), BETWEEN(0, 1e9),
     .help = "Time over which loads are averaged before their peaks are taken; by default "
             "sqrt(spacing / gravity) in sph, and 0 in flood"},
    {NUMBER(LoadSettings, start, "s"), BETWEEN(0, 1e9), .fallback = "0",
     .help = "Loads before this time make no peaks, as when a current starts with a jolt"},
    {0}};

static size_t peaks_size(LoadProfile profile) {
    return PEAK_PRESSURES + PROFILES_KEPT * profile.faces * profile.heights;
}

double *water_loads_peaks(const WaterLoads *loads, size_t structure) {
    return loads->peaks + structure * peaks_size(loads->plan.profile);
}

void water_loads_check(const LoadSettings *settings, const WaterSolids *solids, double end) {
    if (settings->node && solids->named_count + solids->building_count == 0)
        node_warning(settings->node, NULL,
                     "\"loads\" has no effect: there is no named solid or building");
    else if (settings->start > end)
        node_warning(settings->node, "start", "the run ends before this, so no load has a peak");
    else if (settings->averaging > end)
        node_warning(settings->node, "averaging",
                     "this is longer than the run, so the peaks of loads will be too low");
}

Status water_loads_declare(Results *results, const LoadPlan *plan, WaterLoads *loads) {
    size_t count = plan->structures->count, size = count * load_size(plan->profile);
    double averaging = plan->settings->averaging;
    *loads = (WaterLoads){.plan = *plan};
    if (count == 0)
        return OK;
    TRY(moving_mean_open(results->arena, size,
                         isnan(averaging) ? plan->default_averaging : averaging, &loads->mean));
    TRY_ALLOCATE(results->arena, loads->now, size);
    TRY_ALLOCATE(results->arena, loads->peaks, count * peaks_size(plan->profile));
    for (size_t k = 0; k < count; k++)
        water_loads_peaks(loads, k)[PEAK_TIME] = NAN;
    const Attribute attributes[] = {{.name = "loads_averaging", .number = loads->mean.window},
                                    {.name = "water_density", .number = plan->scene->density}};
    for (size_t k = 0; k < COUNT_OF(attributes); k++)
        TRY(results_attribute(results, attributes[k]));
    return load_results_declare(results, plan->structures, plan->time, plan->profile,
                                plan->on_sphere, &loads->results);
}

// In one unit of the shapes, along x or y.
static double metres(const LoadPlan *plan, const WaterStructure *structure, int axis) {
    const ShapeSet *set = &plan->structures->solids->set;
    return set->unit * map_grid_scale(&(MapGrid){.on_sphere = plan->on_sphere}, axis,
                                      set->origin[1] + set->unit * structure->base.y);
}

// Water seeps under a base, at the pressure around it. So a structure that stands in still water
// is lifted by the weight that it displaces, as the codes assume (FEMA P-646, equation 6-4).
static double uplift(const LoadPlan *plan, const WaterStructure *structure, const double *load) {
    bool is_slice = plan->structures->solids->set.dimensions == 2;
    double area = structure->contact_area * metres(plan, structure, 0) *
                  (is_slice ? 1 : metres(plan, structure, 1));
    return load[LOAD_FORCE + 2] + load[LOAD_FOOT_PRESSURE] * area;
}

static void raise_peaks(const WaterLoads *loads, size_t structure, double time) {
    const LoadPlan *plan = &loads->plan;
    const double *load = loads->mean.means + structure * load_size(plan->profile);
    size_t pressures = load_size(plan->profile) - LOAD_PRESSURES;
    double *peaks = water_loads_peaks(loads, structure), *greatest = peaks + PEAK_PRESSURES;
    double force = hypot(load[LOAD_FORCE], load[LOAD_FORCE + 1]);
    if (force > peaks[PEAK_FORCE]) {
        peaks[PEAK_FORCE] = force;
        peaks[PEAK_TIME] = time;
        memcpy(peaks + PEAK_FORCE_X, load + LOAD_FORCE, 3 * sizeof *load);
        memcpy(greatest + pressures, load + LOAD_PRESSURES, pressures * sizeof *load);
    }
    peaks[PEAK_MOMENT] = fmax(peaks[PEAK_MOMENT], hypot(load[LOAD_MOMENT], load[LOAD_MOMENT + 1]));
    peaks[PEAK_UPLIFT] =
        fmax(peaks[PEAK_UPLIFT], uplift(plan, &plan->structures->items[structure], load));
    for (size_t k = 0; k < pressures; k++)
        greatest[k] =
            load[LOAD_PRESSURES + k] > greatest[k] ? load[LOAD_PRESSURES + k] : greatest[k];
}

void water_loads_start(WaterLoads *loads, double time) {
    moving_mean_start(&loads->mean, time, loads->now);
}

void water_loads_track(WaterLoads *loads, double time) {
    moving_mean_advance(&loads->mean, time, loads->now);
    for (size_t k = 0; time >= loads->plan.settings->start && k < loads->plan.structures->count;
         k++)
        raise_peaks(loads, k, time);
}

void water_loads_note_flow(WaterLoads *loads, int32_t structure, size_t peak, double value) {
    if (structure >= 0 && value > water_loads_peaks(loads, (size_t)structure)[peak])
        water_loads_peaks(loads, (size_t)structure)[peak] = value;
}

void water_loads_store_series(const WaterLoads *loads) {
    size_t size = load_size(loads->plan.profile);
    for (size_t k = 0; k < SERIES_PER_SOLID * loads->plan.structures->solids->named_count; k++)
        if (loads->results.series[k])
            *loads->results.series[k]->values =
                loads->mean.means[k / SERIES_PER_SOLID * size + k % SERIES_PER_SOLID];
}

void water_loads_store_peaks(WaterLoads *loads) {
    const LoadPlan *plan = &loads->plan;
    for (size_t k = 0; k < plan->structures->count; k++) {
        const WaterStructure *structure = &plan->structures->items[k];
        double *peaks = water_loads_peaks(loads, k), x = peaks[PEAK_FORCE_X],
               y = peaks[PEAK_FORCE_Y];
        double force = hypot(x, y);
        peaks[PEAK_WIDTH] =
            force > 0 ? outline_extent(&structure->outline, -y / force * metres(plan, structure, 0),
                                       x / force * metres(plan, structure, 1))
                      : NAN;
        load_results_store(&loads->results, plan->structures->solids, k, peaks);
        peaks[PEAK_DEPTH] = peaks[PEAK_SPEED] = peaks[PEAK_MOMENTUM_FLUX] = 0;
    }
}

// Those of the first release.
static void load_peak_forces(WaterLoads *loads, Checkpoint *checkpoint) {
    const WaterSolids *solids = loads->plan.structures->solids;
    const char *const names[] = {
        [PEAK_FORCE] = "buildings/peak_force", [PEAK_TIME] = "buildings/peak_time"};
    for (size_t peak = 0; solids->building_count > 0 && peak < COUNT_OF(names); peak++) {
        double *values = loads->results.peaks[1][peak]->values;
        CHECKPOINT_NUMBERS(checkpoint, names[peak], values, solids->building_count);
        for (size_t k = 0; k < solids->building_count; k++)
            water_loads_peaks(loads, solids->named_count + k)[peak] = values[k];
    }
}

bool water_loads_checkpoint(WaterLoads *loads, Checkpoint *checkpoint) {
    size_t count = loads->plan.structures->count;
    if (count == 0)
        return true;
    if (!checkpoint_has(checkpoint, "loads/peaks")) {
        load_peak_forces(loads, checkpoint);
        return false;
    }
    CHECKPOINT_NUMBERS(checkpoint, "loads/peaks", loads->peaks,
                       count * peaks_size(loads->plan.profile));
    moving_mean_checkpoint(&loads->mean, "loads", checkpoint);
    return true;
}
