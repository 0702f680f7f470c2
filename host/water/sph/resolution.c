#include "water/sph/resolution.h"

#include <string.h>

#include "sph/ground.h"
#include "water/sph/map.h"
#include "water/sph/wall_samples.h"

// The fewest spacings that resolve each thing.
static const float fewest_across_structure = 3, fewest_across_gap = 3, fewest_over_depth = 3,
                   fewest_over_crest = 3, fewest_over_land = 2, fewest_through_wall = 1;
static const float slack = 0.99f; // so that a size of just that many passes
// Less of a wall than these is a corner or the top of a post, in spacings.
static const float least_wall = 2, least_crest = 12;

// Of all the places that fall short in one way, the one that is named, with its size in spacings.
typedef struct {
    double extent; // their number, or their length
    float size;
    Float3 at;
} Shortfall;

static void note_smallest(Shortfall *shortfall, double extent, float size, Float3 at) {
    if (shortfall->extent == 0 || size < shortfall->size)
        shortfall->size = size, shortfall->at = at;
    shortfall->extent += extent;
}

static void note_largest(Shortfall *shortfall, double extent, float size, Float3 at) {
    if (shortfall->extent == 0 || size > shortfall->size)
        shortfall->size = size, shortfall->at = at;
    shortfall->extent += extent;
}

// `format` takes the place, and then the size in metres.
static void warn_of(const SphResolution *resolution, Shortfall shortfall, const char *format,
                    float fewest) {
    char finding[400];
    double size = shortfall.size * resolution->basin->scales.length;
    snprintf(finding, sizeof finding, format, sph_place_text(resolution->basin, shortfall.at).text,
             size);
    double most = size / (slack * fewest), digit = pow(10, floor(log10(most)) - 1);
    node_warning(resolution->node, "spacing", "%s. That needs a spacing of %.2g m or less", finding,
                 digit * floor(most / digit));
}

// ---- Solids ----

typedef struct {
    const SphBasin *basin;
    Shortfall gaps, thin_walls;
} WallSurvey;

// The distance to a surface that faces the wall, outwards (1) or through it (-1); else infinite.
static float distance_across(const SphBasin *basin, const SphWallSample *sample, float way,
                             float most) {
    const float step = 0.125f, facing = -0.8f;
    for (int k = 1; (float)k * step <= most; k++) {
        Surface surface = sph_basin_nearest_solid(
            basin, add_scaled3(sample->at, sample->normal, way * (float)k * step), 1);
        if (way * surface.distance < 0)
            return dot3(surface.normal, sample->normal) < facing
                       ? (float)k * step + way * surface.distance
                       : INFINITY;
    }
    return INFINITY;
}

// A solid whose bounds are thin has had its warning.
static Status survey_wall(void *context, const SphWallSample *sample) {
    WallSurvey *survey = context;
    const Shape *shape = &survey->basin->site.shapes[sample->shape];
    Float3 bounds = sub3(shape->max, shape->min);
    float gap = distance_across(survey->basin, sample, 1, fewest_across_gap);
    float thickness = distance_across(survey->basin, sample, -1, fewest_through_wall);
    if (gap < slack * fewest_across_gap)
        note_largest(&survey->gaps, sample->length / 2, gap,
                     add_scaled3(sample->at, sample->normal, gap / 2));
    if (thickness < slack * fewest_through_wall &&
        minf(bounds.x, minf(bounds.y, bounds.z)) >= 0.999f)
        note_smallest(&survey->thin_walls, sample->length / 2, thickness, sample->at);
    return OK;
}

static Status judge_walls(const SphResolution *resolution) {
    WallSurvey survey = {.basin = resolution->basin};
    TRY(sph_visit_walls(resolution->basin, survey_wall, &survey));
    if (survey.gaps.extent >= least_wall)
        warn_of(resolution, survey.gaps,
                "the street or gap at %s is %.3g m wide, so it and any narrower will pass too "
                "little water",
                fewest_across_gap);
    if (survey.thin_walls.extent >= least_wall)
        warn_of(resolution, survey.thin_walls,
                "the wall at %s is %.3g m thick, and a solid thinner than the spacing may let "
                "water through",
                fewest_through_wall);
    return OK;
}

// A named solid may be a wall, whose load does not depend on its thickness.
static void judge_structures(const SphResolution *resolution) {
    const WaterStructures *structures = resolution->structures;
    Shortfall narrow[STRUCTURE_KINDS] = {{0}};
    for (size_t k = 0; resolution->basin->dimensions == 3 && k < structures->count; k++) {
        const WaterStructure *structure = &structures->items[k];
        double x = cos(structure->turn), y = sin(structure->turn);
        double sides[] = {outline_extent(&structure->outline, x, y),
                          outline_extent(&structure->outline, -y, x)};
        bool is_building = k >= structures->solids->named_count;
        double width = (is_building ? fmin : fmax)(sides[0], sides[1]);
        if (fmin(sides[0], sides[1]) > 0 && width < slack * fewest_across_structure)
            note_smallest(&narrow[is_building], 1, (float)width, structure->base);
    }
    for (int kind = 0; kind < STRUCTURE_KINDS; kind++) {
        char format[200];
        snprintf(format, sizeof format,
                 "the %s at %%s is %%.3g m across, so its loads are not resolved",
                 kind ? "building" : "solid");
        if (narrow[kind].extent > 1)
            snprintf(format + strlen(format), sizeof format - strlen(format),
                     ", nor are those of %.0f more", narrow[kind].extent - 1);
        if (narrow[kind].extent > 0)
            warn_of(resolution, narrow[kind], format, fewest_across_structure);
    }
}

// ---- Water ----

// In spacings; NaN where there is none.
typedef double LevelAt(const void *context, const SphBasin *basin, Float3 at);

static bool judge_overflow(const SphResolution *resolution, LevelAt *level_at, const void *context,
                           const char *format) {
    const float least_head = 0.1f;
    Shortfall overflow = {0};
    for (size_t k = 0; k < resolution->crests.count; k++) {
        const SphCrest *crest = &resolution->crests.items[k];
        double head =
            level_at(context, resolution->basin, add3(crest->at, crest->away)) - crest->at.z;
        if (head > least_head && head < slack * fewest_over_crest)
            note_largest(&overflow, crest->length, (float)head, crest->at);
    }
    bool falls_short = overflow.extent > (resolution->basin->dimensions == 3 ? least_crest : 0);
    if (falls_short)
        warn_of(resolution, overflow, format, fewest_over_crest);
    return falls_short;
}

typedef struct {
    const SphInitialWater *initial;
    double sea_level;
} Expectation;

static SphWetRange first_water(const SphInitialWater *initial, const SphBasin *basin, Float3 at) {
    SphWetRange whole = {NAN, NAN};
    at.z = (float)sph_basin_ground(basin, at.x, at.y);
    for (size_t k = 0; k < initial->count; k++) {
        SphWetRange range = sph_region_range(initial, &initial->regions[k], &basin->site, at, 0);
        if (range.top > range.bottom)
            whole = (SphWetRange){fmin(whole.bottom, range.bottom), fmax(whole.top, range.top)};
    }
    return whole;
}

static double expected_level(const void *context, const SphBasin *basin, Float3 at) {
    const Expectation *expectation = context;
    return fmax(first_water(expectation->initial, basin, at).top, expectation->sea_level);
}

static bool judge_first_depth(const SphResolution *resolution, const SphInitialWater *initial,
                              double deepest) {
    enum { SAMPLES = 64 };
    const SphBasin *basin = resolution->basin;
    Shortfall depth = {0};
    for (int k = 0; deepest < slack * fewest_over_depth && k < SAMPLES * SAMPLES; k++) {
        int row = k / SAMPLES;
        Float3 at = vec3(basin->site.size.x * ((float)(k % SAMPLES) + 0.5f) / SAMPLES,
                         basin->site.size.y * ((float)row + 0.5f) / SAMPLES, 0);
        SphWetRange range = first_water(initial, basin, at);
        if (range.top > range.bottom)
            note_largest(&depth, 1, (float)(range.top - range.bottom),
                         vec3(at.x, at.y, (float)range.top));
    }
    if (depth.extent > 0)
        warn_of(resolution, depth,
                "the water is deepest at %s, and a depth of %.3g m is not resolved",
                fewest_over_depth);
    return depth.extent > 0;
}

Status sph_resolution_judge_case(Arena *arena, SphResolution *resolution,
                                 const SphInitialWater *initial, double deepest, double sea_level) {
    TRY(judge_walls(resolution));
    judge_structures(resolution);
    TRY(sph_crests_find(arena, resolution->basin, &resolution->crests));
    resolution->has_warned_of_depth = judge_first_depth(resolution, initial, deepest);
    resolution->has_warned_of_overflow =
        !resolution->has_warned_of_depth &&
        judge_overflow(resolution, expected_level, &(Expectation){initial, sea_level},
                       "the crest at %s may have only %.3g m of water over it, so its overflow "
                       "will be too small");
    return OK;
}

static double highest_level(const void *maps, const SphBasin *basin, Float3 at) {
    size_t cell = 0;
    for (int a = 1; a >= 0; a--) {
        size_t cells = sph_map_cells_along(&basin->site, a);
        cell =
            cell * cells + (size_t)clampf(component(at, a) / SPH_MAP_SPACING, 0, (float)cells - 1);
    }
    return sph_basin_local(basin, 2,
                           ((const HazardMaps *)maps)->of[HAZARD_MAX_LEVEL]->values[cell]);
}

static Shortfall deepest_flooding(const SphBasin *basin, const HazardMaps *maps) {
    const Variable *depths = maps->of[HAZARD_FLOOD_DEPTH];
    size_t columns = sph_map_cells_along(&basin->site, 0);
    Shortfall deepest = {0};
    for (size_t k = 0; k < depths->count; k++) {
        size_t row = k / columns;
        if (depths->values[k] > 0)
            note_largest(
                &deepest, 1, (float)(depths->values[k] / basin->scales.length),
                vec3(((float)(k % columns) + 0.5f) * SPH_MAP_SPACING,
                     ((float)row + 0.5f) * SPH_MAP_SPACING,
                     (float)sph_basin_local(basin, 2, maps->of[HAZARD_MAX_LEVEL]->values[k])));
    }
    return deepest;
}

void sph_resolution_judge_run(const SphResolution *resolution, const HazardMaps *maps,
                              const double *depths_beside) {
    const double least_flooding = 4,
                 least_depth = 0.5; // cells and spacings; less is a shoreline that wavers
    const SphBasin *basin = resolution->basin;
    if (resolution->has_warned_of_depth)
        return;
    if (!resolution->has_warned_of_overflow)
        judge_overflow(
            resolution, highest_level, maps,
            "the crest at %s had only %.3g m of water over it, so its overflow is too small");
    Shortfall flooding = deepest_flooding(basin, maps), beside = {0};
    if (flooding.extent >= least_flooding && flooding.size > least_depth &&
        flooding.size < fewest_over_land)
        warn_of(resolution, flooding,
                "the flooding was deepest at %s, and a depth of %.3g m is not resolved",
                fewest_over_depth);
    for (size_t k = 0; k < resolution->structures->count; k++) {
        float depth = (float)(depths_beside[k] / basin->scales.length);
        if (depth > 0 && depth < slack * fewest_over_depth)
            note_largest(&beside, 1, depth, resolution->structures->items[k].base);
    }
    char format[200];
    snprintf(format, sizeof format,
             "the structure at %%s stood in a depth of %%.3g m, so its loads are not resolved%s",
             beside.extent > 1 ? ", nor are those of any in shallower water" : "");
    if (beside.extent > 0)
        warn_of(resolution, beside, format, fewest_over_depth);
}
