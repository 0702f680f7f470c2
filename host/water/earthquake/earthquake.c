#include "water/earthquake/earthquake.h"

#include <stdlib.h>

enum { BAND_ROWS = 256, MOST_STAGES = 200 };
// A long wave crosses about a kilometre of deep sea in this time, which no subfault resolves.
static const double longest_stage = 5; // s
// Shares of the greatest slip, and of the greatest uplift.
static const double negligible = 1e-3, notable = 0.2;

static void time_rupture(const EarthquakeSettings *settings, Earthquake *earthquake) {
    const Fault *fault = &earthquake->fault;
    const UpliftFile *file = &earthquake->file;
    double end = file->frames ? fmax(file->times[file->frame_count - 1], 0) : 0;
    for (const Subfault *part = fault->parts; part < fault->parts + fault->count; part++)
        if (part->slip != 0)
            end = fmax(end, part->start + part->rise + part->fall);
    if (settings->rupture == RUPTURE_TIMED && end == 0)
        warning("the earthquake has no times, so its rupture is instant");
    if (settings->rupture == RUPTURE_INSTANT || end == 0)
        return;
    double stages = fmax(ceil(end / longest_stage), (double)file->frame_count - 1);
    earthquake->end = end;
    earthquake->stage_count =
        (size_t)fmin(settings->file || file->frames ? stages : fmax(stages, 8), MOST_STAGES);
}

static Status fault_uplift(const Earthquake *earthquake, const MapGrid *grid, double from,
                           double to, float *rise) {
    Dislocation *active = calloc(earthquake->subfault_count, sizeof *active);
    size_t count = 0;
    TRY_MEMORY(active);
    for (size_t k = 0; k < earthquake->subfault_count; k++) {
        const Subfault *part = &earthquake->fault.parts[k];
        double share = subfault_progress(part, to) - subfault_progress(part, from);
        if (share * part->slip == 0)
            continue;
        active[count] = earthquake->sources[k];
        active[count].okada.strike_slip *= share, active[count++].okada.dip_slip *= share;
    }
    Status status = dislocations_uplift(active, count, grid, rise);
    free(active);
    return status;
}

Status earthquake_uplift(const Earthquake *earthquake, const MapGrid *grid, double from, double to,
                         float *rise) {
    if (earthquake->stage_count == 0) {
        from = from < 0 ? -INFINITY : INFINITY;
        to = to < 0 ? -INFINITY : INFINITY;
    }
    if (earthquake->subfault_count > 0)
        return fault_uplift(earthquake, grid, from, to, rise);
    TRY_AT(earthquake->node, "uplift", uplift_file_sample(&earthquake->file, grid, from, to, rise));
    return OK;
}

// Also gives the most that the ground moves at the grid's edge.
static Status find_range(Earthquake *earthquake, const MapGrid *grid, double *at_edge) {
    size_t columns = grid->size[0], rows = grid->size[1];
    float *rise = calloc(columns * BAND_ROWS, sizeof *rise), lowest = INFINITY, highest = -INFINITY;
    TRY_MEMORY(rise);
    Status status = OK;
    for (size_t first = 0; status == OK && first < rows; first += BAND_ROWS) {
        MapGrid band = map_grid_band(grid, first, BAND_ROWS);
        status = earthquake_uplift(earthquake, &band, -INFINITY, INFINITY, rise);
        for (size_t j = 0; j < band.size[1]; j++)
            for (size_t i = 0; i < columns; i++) {
                float value = rise[j * columns + i];
                lowest = value < lowest ? value : lowest;
                highest = value > highest ? value : highest;
                if (i == 0 || i + 1 == columns || first + j == 0 || first + j + 1 == rows)
                    *at_edge = fmax(*at_edge, fabsf(value));
            }
    }
    free(rise);
    earthquake->lowest = lowest, earthquake->highest = highest;
    return status;
}

static bool is_over_grid(const Subfault *part, const MapGrid *grid) {
    double column = map_grid_index(grid, 0, map_grid_unwrap(grid, part->x)) + 0.5;
    double row = map_grid_index(grid, 1, part->y) + 0.5;
    return column >= 0 && column <= (double)grid->size[0] && row >= 0 &&
           row <= (double)grid->size[1];
}

static Status check_against_grid(const Earthquake *earthquake, const MapGrid *grid,
                                 double at_edge) {
    const Fault *fault = &earthquake->fault;
    double peak = fmax(earthquake->highest, -earthquake->lowest);
    double all = 0, off = 0, area = 0, slip = 0;
    for (const Subfault *part = fault->parts; part < fault->parts + fault->count; part++) {
        double potency = fabs(part->slip) * part->length * part->width;
        all += potency, off += is_over_grid(part, grid) ? 0 : potency;
        area += part->length * part->width, slip = fmax(slip, fabs(part->slip));
    }
    if (fault->count == 0 && peak == 0)
        return BAD_CASE(earthquake->node, "uplift",
                        "the uplift is off the grid, or is 0 all over it");
    if (fault->count > 0 && off == all && peak < negligible * slip)
        return BAD_CASE(earthquake->node, NULL,
                        "the fault is off the grid: it is near (%.8g, %.8g), and the grid runs "
                        "from (%.8g, %.8g) to (%.8g, %.8g)",
                        fault->parts->x, fault->parts->y, grid->min[0], grid->min[1],
                        map_grid_centre(grid, 0, (double)grid->size[0] - 0.5),
                        map_grid_centre(grid, 1, (double)grid->size[1] - 0.5));
    if (off > 0.01 * all)
        warning("%.0f%% of the fault's slip is off the grid, so the wave that it raises there is "
                "left out",
                100 * off / all);
    else if (at_edge > notable * peak && grid->size[0] > 2 && grid->size[1] > 2)
        warning("part of the earthquake's uplift is off the grid: the ground moves by %.2g m at "
                "its edge, and the wave that is raised beyond is left out",
                at_edge);
    double cell = grid->step[1] * map_grid_scale(grid, 1, 0);
    if (fault->count > 0 && sqrt(area) < 3 * cell)
        warning("the fault is about %.3g m across, which cells of %.3g m do not resolve",
                sqrt(area), cell);
    return OK;
}

Status earthquake_read(Arena *arena, const EarthquakeSettings *settings, const MapGrid *grid,
                       Earthquake *earthquake) {
    *earthquake = (Earthquake){.magnitude = NAN, .node = settings->node};
    TRY(earthquake_check_keys(settings));
    RasterSource source = {settings->uplift,
                           settings->crs,
                           isnan(settings->no_data) ? NULL : &settings->no_data,
                           settings->variable,
                           (int)settings->band,
                           grid->on_sphere,
                           .format = &settings->format};
    if (settings->uplift)
        TRY_AT(settings->node, "uplift",
               uplift_file_read(arena, source, settings->unit, grid, &earthquake->file));
    else
        TRY(earthquake_read_fault(arena, settings, grid, earthquake));
    time_rupture(settings, earthquake);
    double at_edge = 0;
    TRY(find_range(earthquake, grid, &at_edge));
    return check_against_grid(earthquake, grid, at_edge);
}

void earthquake_describe(const Earthquake *earthquake, char *text, size_t size) {
    static const char *const points[] = {"top centres", "centres", "NOAA points"};
    char source[96] = "", time[48] = "";
    if (earthquake->subfault_count > 1)
        snprintf(source, sizeof source, "magnitude %.2f, %zu subfaults placed by their %s, ",
                 earthquake->magnitude, earthquake->subfault_count,
                 points[earthquake->fault.reference]);
    else if (earthquake->subfault_count == 1)
        snprintf(source, sizeof source, "magnitude %.2f, slip %.3g m, ", earthquake->magnitude,
                 earthquake->fault.parts->slip);
    if (earthquake->stage_count > 0)
        snprintf(time, sizeof time, ", over %.4g s", earthquake->end);
    snprintf(text, size, "%suplift from %+.3g to %+.3g m%s", source, earthquake->lowest,
             earthquake->highest, time);
}
