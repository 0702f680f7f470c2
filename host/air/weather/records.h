// Observations as the readers of weather files deliver them.
#pragma once

#include "air/weather/settings.h"
#include "case/series.h"

#define DEGREE (M_PI / 180)
#define HOUR 3600.0

// In SI, but for rain in mm/h. The wind's components point to true east and north.
typedef enum {
    EAST,
    NORTH,
    TEMPERATURE,
    CLOUD_COVER,
    RAIN,
    SIGMA_THETA,
    STABILITY,
    INVERSE_OBUKHOV,
    FRICTION_VELOCITY,
    CONVECTIVE_VELOCITY,
    MIXING_HEIGHT,
    ROUGHNESS,
    GRADIENT_ALOFT,
    QUANTITY_COUNT
} Quantity;

// What was measured at one time and height; NaN for what was not.
typedef struct {
    double time; // since 1970; NaN in a file without times
    double height;
    double values[QUANTITY_COUNT];
    size_t order; // of reading
} Report;

// Either pair of coordinates may be NaN.
typedef struct {
    const char *name;
    double x, y, lon, lat;
} Site;

// The wind against height at one time.
typedef struct {
    Series east, north;
} Ascent;

// An anemometer, or a place where soundings are made.
typedef struct {
    Site site;
    const char *path;
    Report *reports;
    size_t report_count;
    // The rest is set by network_finish. Times are since 1970.
    bool steady;                   // it has no times
    Series series[QUANTITY_COUNT]; // of an anemometer
    Series launches;               // the times of `ascents`; it has no values
    Ascent *ascents;
} Station;

typedef struct {
    Arena *arena;
    bool aloft;
    Station *stations;
    size_t count;
    const RecordFileSettings *file; // that is being read
    size_t first_of_file;
} Network;

// To these, NaN equals NaN.
bool same_number(double a, double b);
bool same_site(const Site *a, const Site *b);

Report report_blank(double time, double height);
// A calm needs no direction. Refuses what no wind can be.
Status report_set_wind(Report *report, double speed, double direction);

// Adds a report to its station. Anemometers at different heights are different stations.
Status network_add(Network *network, Site site, Report report);
// Reads every file, whatever its format, and finishes the network.
Status network_read(Network *network, const RecordFileSettings *files, size_t count);
// Puts the reports in order, and drops stations that never measured a wind.
Status network_finish(Network *network);

// The readers. `text` is the whole of network->file.
Status records_read_table(Network *network);
bool records_are_isd(const char *text);
Status records_read_isd(Network *network, char *text);
bool records_are_igra(const char *text);
Status records_read_igra(Network *network, char *text);
bool records_are_wyoming(const char *text);
Status records_read_wyoming(Network *network, char *text);

// The number in these columns of a line, counting from 1; NaN if there is none.
double fixed_number(const char *line, size_t first, size_t last);

// Like TRY, but starts the message with a file and line.
#define TRY_ON_LINE(path, line, call) \
    do { \
        Status tried_there = (call); \
        if (tried_there != OK) \
            return set_message("%s:%zu: %s", path, line, spindrift_message()), tried_there; \
    } while (0)

// A time among increasing ones: (1 - share) of `before` and `share` of `after`.
typedef struct {
    size_t before, after;
    double share;
    bool known; // else it is in a gap, and `before` is the last record
} Bracket;

// Records further apart than `longest_gap` are not joined; each then holds for `reach` either way.
Bracket bracket_time(const Series *times, double time, double longest_gap, double reach);
