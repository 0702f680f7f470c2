// A surveyed place that the run floods is given the highest water level there. Any other, inland of
// the water or out at sea, is given that of the nearest cell on the limit of the water. So a place
// is never left out because the run fell short of it.
#include "output/survey.h"

#include <math.h>

#include "case/units.h"

enum { FAR_CELLS = 20 }; // beyond this, the water that is found may be that of another valley

// A cell that the water reached, beside one that it did not.
typedef struct {
    double x, y, level;
    size_t grid;
} LimitCell;

typedef struct {
    Section *levels, *flood_depths; // of each grid; the second has no values if the result lacks it
    LimitCell *limit;
    size_t limit_count;
} HighWater;

static bool is_on_limit(const Section *level, size_t i, size_t j) {
    size_t width = level->axes[1].length;
    const double *cell = level->values + j * width + i;
    return !isnan(*cell) && ((i > 0 && isnan(cell[-1])) || (i + 1 < width && isnan(cell[1])) ||
                             (j > 0 && isnan(*(cell - width))) ||
                             (j + 1 < level->axes[0].length && isnan(cell[width])));
}

static Status read_high_water(const Dataset *dataset, const ResultGrids *grids, HighWater *water) {
    TRY_ALLOCATE(dataset->arena, water->levels, grids->count);
    TRY_ALLOCATE(dataset->arena, water->flood_depths, grids->count);
    for (size_t k = 0; k < grids->count; k++) {
        const ResultGrid *grid = &grids->items[k];
        const char *levels = result_grid_variable(dataset, grid, "max_water_level"),
                   *depths = result_grid_variable(dataset, grid, "flood_depth");
        Section *level = &water->levels[k];
        TRY_MEMORY(levels);
        TRY(dataset_read(dataset, levels, NULL, 0, level));
        if (depths)
            TRY(dataset_read(dataset, depths, NULL, 0, &water->flood_depths[k]));
        for (size_t cell = 0; cell < level->count; cell++) {
            size_t i = cell % grid->axes[0].length, j = cell / grid->axes[0].length;
            LimitCell found = {grid->axes[0].values[i], grid->axes[1].values[j],
                               level->values[cell], k};
            if (is_on_limit(level, i, j) && result_grids_finest_at(grids, found.x, found.y) == k)
                TRY_APPEND(dataset->arena, water->limit, water->limit_count, found);
        }
    }
    return water->limit_count
               ? OK
               : BAD_INPUT("%s: the water has no shore, so there is no run-up", dataset->path);
}

static double cell_size(const ResultGrid *grid, int axis) {
    return (grid->max[axis] - grid->min[axis]) / (double)grid->axes[axis].length;
}

static size_t cell_at(const ResultGrid *grid, const double at[2]) {
    size_t index[2];
    for (int a = 0; a < 2; a++)
        index[a] = (size_t)fmin(fmax((at[a] - grid->min[a]) / cell_size(grid, a), 0),
                                (double)grid->axes[a].length - 1);
    return index[1] * grid->axes[0].length + index[0];
}

static void find_level(const HighWater *water, const ResultGrids *grids, SurveyPlace *place) {
    const ResultGrid *grid = &grids->items[place->grid];
    size_t cell = cell_at(grid, place->at);
    const double *depths = water->flood_depths[place->grid].values;
    place->modelled = water->levels[place->grid].values[cell];
    if (depths && depths[cell] > 0)
        return;
    double east = result_grid_metres(grid, 0, place->at[1]),
           north = result_grid_metres(grid, 1, place->at[1]), least = INFINITY;
    for (const LimitCell *near = water->limit; near < water->limit + water->limit_count; near++) {
        double dx = east * (near->x - place->at[0]), dy = north * (near->y - place->at[1]);
        if (dx * dx + dy * dy < least)
            least = dx * dx + dy * dy, place->modelled = near->level, place->grid = near->grid;
    }
    place->distance = sqrt(least);
}

// The rows that one warning is about.
typedef struct {
    const char *what;
    size_t count, first_line;
} Remark;

static void note(Remark *remark, size_t line) {
    if (remark->count++ == 0)
        remark->first_line = line;
}

static void warn_of(const Remark *remark, const Table *table) {
    if (remark->count == 1)
        warning("%s:%zu: this place is %s", table->path, remark->first_line, remark->what);
    else if (remark->count > 1)
        warning("%s:%zu: this place and %zu more are %s", table->path, remark->first_line,
                remark->count - 1, remark->what);
}

static Status read_datum(const Dataset *dataset, const char *text, double *datum) {
    double still = dataset_number(dataset, "still_level");
    *datum = isnan(still) ? 0 : still;
    return !text || units_parse(text, "m", datum) == OK
               ? OK
               : BAD_INPUT("--datum: %s", spindrift_message());
}

Status survey_pair(const Dataset *dataset, const Table *table, SurveyOptions options,
                   Survey *survey) {
    enum { OUTSIDE, NOT_POSITIVE, FAR };
    Remark remarks[] = {{.what = "left out for not lying on the grid"},
                        {.what = "left out since a height is not above the datum"},
                        {.what = "paired with water that is many cells away"}};
    SurveyTable rows = {0};
    HighWater water = {0};
    *survey = (Survey){0};
    TRY(read_datum(dataset, options.datum, &survey->datum));
    TRY(result_grids_find(dataset, "max_water_level", &survey->grids));
    if (survey->grids.count == 0)
        return BAD_INPUT("%s: max_water_level is not a map", dataset->path);
    TRY(survey_table_read(dataset, survey->grids.items, table, options.matches, options.column,
                          &rows));
    survey->columns_used = rows.columns_used;
    TRY(read_high_water(dataset, &survey->grids, &water));
    for (size_t row = 0; row < table->row_count; row++) {
        SurveyPlace place = {table->lines[row], .at = {rows.at[0][row], rows.at[1][row]},
                             .observed = rows.heights[row]};
        place.grid = result_grids_finest_at(&survey->grids, place.at[0], place.at[1]);
        if (isnan(place.observed))
            continue;
        if (place.grid != SIZE_MAX)
            find_level(&water, &survey->grids, &place);
        place.modelled -= survey->datum;
        if (place.grid == SIZE_MAX || !(place.observed > 0 && place.modelled > 0)) {
            note(&remarks[place.grid == SIZE_MAX ? OUTSIDE : NOT_POSITIVE], place.line);
            continue;
        }
        const ResultGrid *grid = &survey->grids.items[place.grid];
        if (place.distance > FAR_CELLS * cell_size(grid, 1) * result_grid_metres(grid, 1, 0))
            note(&remarks[FAR], place.line);
        TRY_APPEND(dataset->arena, survey->places, survey->count, place);
    }
    for (size_t k = 0; k < COUNT_OF(remarks); k++)
        warn_of(&remarks[k], table);
    return survey->count
               ? OK
               : BAD_INPUT("%s: no place of the survey can be paired with the run", table->path);
}

SurveyFit survey_fit(const Survey *survey, size_t grid) {
    double count = 0, sum = 0, sum_of_squares = 0;
    for (const SurveyPlace *place = survey->places; place < survey->places + survey->count;
         place++) {
        double ratio = log(place->observed / place->modelled);
        if (grid == SIZE_MAX || place->grid == grid)
            count++, sum += ratio, sum_of_squares += ratio * ratio;
    }
    if (count == 0)
        return (SurveyFit){0, NAN, NAN};
    double mean = sum / count;
    return (SurveyFit){(size_t)count, exp(mean),
                       exp(sqrt(fmax(sum_of_squares / count - mean * mean, 0)))};
}
