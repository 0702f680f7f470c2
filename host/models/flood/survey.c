#include "models/flood/survey.h"

#include <string.h>

// Sums over the sea, weighted by area, of the square of the first wave's height; of that times the
// depth and the spacing; and of the square of its slope. Then counts of cells.
enum { HEIGHTS, DEPTHS, SPACINGS, SLOPES, WET_CELLS, CELLS, SUMS };

typedef struct {
    const FloodScene *scene;
    FloodSurvey *survey;
    double sums[SUMS];
} Surveying;

// At k h = 0.55, a wave of 11 depths, the true speed is 5% below that of a long wave.
void flood_warn_of_short_wave(const Node *node, const char *what, double wavenumber, double depth,
                              double spacing) {
    const double longest_kh = 0.55, fewest_cells = 10, length = 2 * M_PI / wavenumber;
    double kh = wavenumber * depth;
    if (kh > longest_kh)
        node_warning(
            node, NULL,
            "%s is too short for its depth: about %.3g m long in %.3g m of water. The model "
            "has no dispersion, so it will run %.0f%% too fast and keep too steep a front",
            what, length, depth, 100 * (sqrt(kh / tanh(kh)) - 1));
    if (length < fewest_cells * spacing)
        node_warning(node, NULL,
                     "%s is about %.3g m long, only %.1f cells, so it will be damped; use a finer "
                     "spacing",
                     what, length, length / spacing);
}

// The band's spare values are the uplift.
static double disturbance(const FloodBand *band, size_t k) {
    return band->still[k] > band->ground[k] ? band->level[k] - band->still[k] + band->spare[k]
                                            : NAN;
}

static void add_wave(Surveying *surveying, const FloodBand *band, size_t k, const double sides[2]) {
    const FloodScene *scene = surveying->scene;
    const ShallowSetup grids = {scene->layout.grids, .grid_count = scene->layout.count};
    size_t width = band->map.size[0];
    double height = disturbance(band, k), area = sides[0] * sides[1];
    if (!(fabs(height) > 0) ||
        shallow_is_covered(&grids, band->grid,
                           (FloodCell){(int)(k % width), (int)(band->rows.first + k / width)}))
        return;
    surveying->survey->height = fmax(surveying->survey->height, fabs(height));
    double *sums = surveying->sums, weight = area * height * height;
    sums[HEIGHTS] += weight;
    sums[DEPTHS] += weight * (band->still[k] - band->ground[k]);
    sums[SPACINGS] += weight * (scene->layout.is_slice ? sides[0] : fmax(sides[0], sides[1]));
    const double rises[2] = {k % width ? height - disturbance(band, k - 1) : 0,
                             k >= width ? height - disturbance(band, k - width) : 0};
    for (int axis = 0; axis < 2; axis++)
        sums[SLOPES] += isnan(rises[axis]) ? 0 : area * pow(rises[axis] / sides[axis], 2);
}

static void add_side(FloodSurvey *survey, int side, const FloodBand *band, size_t k) {
    survey->side_depths[side] = fmax(survey->side_depths[side], band->still[k] - band->ground[k]);
    survey->side_beds[side] = fmin(survey->side_beds[side], band->ground[k]);
}

static Status survey_band(void *context, const FloodBand *band) {
    Surveying *surveying = context;
    const FloodScene *scene = surveying->scene;
    FloodSurvey *survey = surveying->survey;
    const MapGrid *map = &band->map;
    if (scene->settings->earthquake.node)
        TRY(earthquake_uplift(&scene->earthquake, map, -INFINITY, INFINITY, band->spare));
    else
        memset(band->spare, 0, band->cells * sizeof *band->spare);
    for (size_t j = 0, width = map->size[0]; j < map->size[1]; j++) {
        double y = map_grid_centre(map, 1, (double)j);
        const double sides[2] = {map->step[0] * map_grid_scale(map, 0, y),
                                 map->step[1] * map_grid_scale(map, 1, y)};
        float deepest = 0, lowest = INFINITY;
        for (size_t k = j * width; k < (j + 1) * width; k++) {
            deepest = maxf(deepest, band->level[k] - band->ground[k]);
            lowest = minf(lowest, band->ground[k]);
            surveying->sums[WET_CELLS] += band->level[k] > band->ground[k];
            add_wave(surveying, band, k, sides);
        }
        surveying->sums[CELLS] += (double)width;
        survey->deepest = fmax(survey->deepest, deepest);
        survey->lowest = fmin(survey->lowest, lowest);
        if (band->grid > 0)
            continue;
        survey->rate =
            fmax(survey->rate, sqrt(scene->water.gravity * deepest) / fmin(sides[0], sides[1]));
        add_side(survey, 0, band, j * width);
        add_side(survey, 1, band, (j + 1) * width - 1);
        for (int side = 2; side < 4; side++)
            if (band->rows.first + j == (side == 2 ? 0 : scene->layout.parts->map.size[1] - 1))
                for (size_t k = j * width; k < (j + 1) * width; k++)
                    add_side(survey, side, band, k);
    }
    return OK;
}

Status flood_survey(const FloodScene *scene, Ranks *ranks, FloodSurvey *survey) {
    *survey =
        (FloodSurvey){.lowest = INFINITY, .side_beds = {INFINITY, INFINITY, INFINITY, INFINITY}};
    Surveying surveying = {scene, .survey = survey};
    const double *sums = surveying.sums;
    TRY(flood_scene_visit(scene, survey_band, &surveying));
    TRY(ranks_sum(ranks, surveying.sums, SUMS));
    TRY(ranks_max(ranks, &survey->deepest, 1));
    TRY(ranks_max(ranks, &survey->height, 1));
    TRY(ranks_min(ranks, &survey->lowest, 1));
    TRY(ranks_max(ranks, &survey->rate, 1));
    TRY(ranks_max(ranks, survey->side_depths, UPRIGHT_SIDES));
    TRY(ranks_min(ranks, survey->side_beds, UPRIGHT_SIDES));
    survey->wet_share = sums[WET_CELLS] / sums[CELLS];
    const FloodSettings *settings = scene->settings;
    const Node *quake = settings->earthquake.node;
    if (sums[SLOPES] > 0)
        flood_warn_of_short_wave(quake ? quake : node_member(settings->node, "water"),
                                 quake ? "the earthquake's wave" : "the wave at the start",
                                 sqrt(sums[SLOPES] / sums[HEIGHTS]), sums[DEPTHS] / sums[HEIGHTS],
                                 sums[SPACINGS] / sums[HEIGHTS]);
    return OK;
}
