// Finds the winds to put in at the stations so that the measured ones come out, by Broyden's
// method. Adding the error back is not enough: on a ridge the field answers twice as strongly.
#include "air/flow/match.h"

enum { MOST_PASSES = 40 };

// The inverse of the Jacobian is the identity plus the sum of left[k] right[k]^T.
typedef struct {
    size_t count, passes;
    WindObservation **stations; // those in the grid's air
    Float3 *points;
    Float4 *winds;
    double *wanted, *error, *step, *left, *right; // two numbers for each station
} Search;

static Status search_begin(Arena *arena, const WindGrid *grid, WeatherMoment *moment,
                           Search *search) {
    size_t most = moment->count;
    TRY_MEMORY(search->stations = arena_allocate(arena, most, sizeof(WindObservation *)));
    TRY_ALLOCATE(arena, search->points, most);
    TRY_ALLOCATE(arena, search->winds, most);
    TRY_ALLOCATE(arena, search->wanted, 2 * most);
    TRY_ALLOCATE(arena, search->error, 2 * most);
    TRY_ALLOCATE(arena, search->step, 2 * most);
    TRY_ALLOCATE(arena, search->left, 2 * most * MOST_PASSES);
    TRY_ALLOCATE(arena, search->right, 2 * most * MOST_PASSES);
    for (WindObservation *at = moment->observations; at < moment->observations + most; at++) {
        Float3 point = vec3((float)at->x, (float)at->y, (float)at->height);
        if (!wind_grid_contains(grid, point.x, point.y) || wind_solid_at(grid, point) ||
            point.z > grid->top - wind_ground_at(grid, point.x, point.y))
            continue;
        search->wanted[2 * search->count] = at->wind.x;
        search->wanted[2 * search->count + 1] = at->wind.y;
        search->points[search->count] = point;
        search->stations[search->count++] = at;
    }
    return OK;
}

// Returns the largest error, and whose it is.
static double measure(const StationMatch *match, Device *device, const WindField *field,
                      Search *search, const char **name) {
    device_upload(device, match->device_points, search->points, search->count * sizeof(Float3));
    wind_probe(device, search->count,
               &(WindSampleArgs){*field, match->device_points, 0, match->device_winds});
    device_download(device, search->winds, match->device_winds, search->count * sizeof(Float4));
    double worst = 0;
    for (size_t k = 0; k < search->count; k++) {
        double *error = search->error + 2 * k;
        error[0] = search->wanted[2 * k] - search->winds[k].x;
        error[1] = search->wanted[2 * k + 1] - search->winds[k].y;
        if (hypot(error[0], error[1]) > worst)
            worst = hypot(error[0], error[1]), *name = search->stations[k]->name;
    }
    return worst;
}

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

// result = (identity + sum of first[k] second[k]^T) vector
static void apply_inverse(const Search *search, const double *first, const double *second,
                          const double *vector, double *result) {
    size_t size = 2 * search->count;
    for (size_t k = 0; k < size; k++)
        result[k] = vector[k];
    for (size_t pass = 0; pass < search->passes; pass++) {
        double weight = dot(second + pass * size, vector, size);
        for (size_t k = 0; k < size; k++)
            result[k] += weight * first[pass * size + k];
    }
}

// Had the inverse been right, the last step would have left no error; what it left corrects it.
static void update_inverse(Search *search) {
    size_t size = 2 * search->count;
    double *left = search->left + search->passes * size,
           *right = search->right + search->passes * size;
    apply_inverse(search, search->left, search->right, search->error, left);
    apply_inverse(search, search->right, search->left, search->step, right);
    double length = dot(search->step, search->step, size);
    double scale = length - dot(search->step, left, size);
    if (fabs(scale) < 0.02 * length)
        return; // the field hardly answers, as between two stations in one cell
    for (size_t k = 0; k < size; k++)
        left[k] /= scale;
    search->passes++;
}

static Status search_winds(Arena *arena, const StationMatch *match, Device *device,
                           WeatherMoment *moment, MatchedField target) {
    Search search = {0};
    TRY(search_begin(arena, match->grid, moment, &search));
    for (int pass = 0;; pass++) {
        const char *name = "";
        TRY(target.remake(target.context));
        double worst = search.count ? measure(match, device, &target.field, &search, &name) : 0;
        if (worst <= match->tolerance)
            return OK;
        if (pass == MOST_PASSES)
            return FAILED(
                "the wind cannot be made to match the stations: after %d passes it is %.2g "
                "m/s off at \"%s\". Raise solver.match_tolerance, or refine the grid",
                pass, worst, name);
        if (pass > 0)
            update_inverse(&search);
        apply_inverse(&search, search.left, search.right, search.error, search.step);
        for (size_t k = 0; k < search.count; k++) {
            search.stations[k]->wind.x += (float)search.step[2 * k];
            search.stations[k]->wind.y += (float)search.step[2 * k + 1];
        }
    }
}

void station_match_start(StationMatch *match, Device *device, size_t most_stations) {
    match->device_points = device_allocate(device, most_stations, sizeof(Float3));
    match->device_winds = device_allocate(device, most_stations, sizeof(Float4));
}

Status station_match_run(const StationMatch *match, Device *device, WeatherMoment *moment,
                         MatchedField target) {
    Arena scratch = {0};
    Status status = search_winds(&scratch, match, device, moment, target);
    arena_release(&scratch);
    return status;
}
