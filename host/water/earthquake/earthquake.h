// An earthquake, as the rise and fall of the ground that it causes.
#pragma once

#include "case/table_format.h"
#include "water/earthquake/dislocations.h"
#include "water/earthquake/uplift_file.h"

enum { RUPTURE_TIMED, RUPTURE_INSTANT };

typedef struct {
    const Node *node;
    double lat, lon;
    Vector at;
    const char *file, *uplift;
    TableFormat format;
    double depth, length, width, strike, dip, rake, slip, magnitude, rise_time, rigidity;
    int rupture, reference;
    const char *unit, *crs, *variable;
    int64_t band;
    double no_data;
} EarthquakeSettings;

extern const Setting earthquake_settings[];

typedef struct {
    double magnitude; // NaN for a file of uplift
    size_t subfault_count;
    double start, end;      // the ground moves between these times; both are 0 if it is instant
    size_t stage_count;     // equal intervals between them that resolve the rupture
    double lowest, highest; // of the final uplift on the grid that it was read for
    const Node *node;
    Fault fault;
    Dislocation *sources; // one for each subfault
    UpliftFile file;      // if there are no subfaults
} Earthquake;

// `grid` is the whole of the outermost grid.
Status earthquake_read(Arena *arena, const EarthquakeSettings *settings, const MapGrid *grid,
                       Earthquake *earthquake);
// What the ground rises after `from` and up to `to`, either of which may be infinite. Only the
// subfaults that slip in that time take any work.
Status earthquake_uplift(const Earthquake *earthquake, const MapGrid *grid, double from, double to,
                         float *rise);
// Its magnitude and range of uplift, on one line.
void earthquake_describe(const Earthquake *earthquake, char *text, size_t size);

// In settings.c: refuses keys that are missing from this kind of earthquake, or foreign to it.
Status earthquake_check_keys(const EarthquakeSettings *settings);
// In rupture.c: reads and checks the subfaults, and sets the magnitude and the sources.
Status earthquake_read_fault(Arena *arena, const EarthquakeSettings *settings, const MapGrid *grid,
                             Earthquake *earthquake);
