// The results of a dispersion run. Everything is built from sums over sites, which grow by what
// the device has tallied at the end of each window of time.
#pragma once

#include "air/dispersion/network.h"
#include "air/dispersion/sources.h"
#include "base/text.h"

// What is written under one name: a species, or a sum of species.
typedef struct {
    const char *name, *unit;
    size_t *members;
    size_t member_count;
} Quantity;

// Where it is written: a map, or the probes.
typedef struct {
    const char *prefix; // of the variables' names
    const Map *map;     // NULL for the probes
    Axis *height, *y, *x, *probe;
    size_t count;   // of values in the air
    bool *is_solid; // for each of them; NULL if none is
} View;

// The sums since the last end of an interval.
typedef struct {
    Stream stream; // without an axis if its means are not written
    struct Records *records;
    double since;
    double *sums; // [species][site]
} Average;

typedef enum {
    FIELD_MEAN,
    FIELD_MEAN_ERROR,
    FIELD_INTEGRATED,
    FIELD_INSTANT,
    FIELD_DRY,
    FIELD_WET,
    FIELD_DOSE,
    FIELD_SHARE,
    FIELD_RELEASED,
    FIELD_TERM
} FieldKind;

// A variable, and what fills it.
typedef struct {
    FieldKind kind;
    Term term;
    const View *view;
    const Quantity *quantity;
    const Average *average;
    Variable *variable;
} Field;

// The highest means of one quantity in one view, and the count of those over a limit.
typedef struct {
    const StatisticSettings *settings;
    const Average *average;
    const View *view;
    const Quantity *quantity;
    double limit; // NaN if there is none
    size_t kept;  // the highest this many
    size_t seen;  // means so far
    float *heaps; // [value][kept], least first
    uint32_t *over;
    Variable **variables; // the ranks, the percentiles, then the hours over the limit
} Ranking;

// The first three averages, before those of output.averages and output.statistics.
enum { AVERAGE_OF_RUN, AVERAGE_OF_MAPS, AVERAGE_OF_PROBES, FIXED_AVERAGES };

typedef struct Records {
    const DispersionSettings *settings;
    const Flow *flow;
    const Mixture *mixture;
    const Inventory *inventory;
    const Network *network;
    Quantity *quantities;
    View *views;
    Average *averages;
    Field *fields;
    Ranking *rankings;
    size_t quantity_count, view_count, average_count, field_count, ranking_count;
    // Each of these is [species][site].
    double *pending;   // tallied in the present window
    double *instant;   // at present, times SITE_SECONDS
    double *on_ground; // in the dry plane what lies there now, in the wet one its integral in time
    double *released;  // [species]
    double *terms;     // [species][TERM_COUNT]
    double *scratch;
} Records;

// Set the first five members, and leave the rest zero.
Status records_prepare(Records *records, Run *run);
double records_bytes(const Records *records);
Status records_declare(Records *records, Run *run);

// Moves what is pending, which took `seconds`, into the sums.
void records_commit(Records *records, double seconds);
// Puts the present values in every variable.
void records_sample(Records *records, double time);

// For the files of this module.
void field_fill(const Records *records, const Field *field, double time);
// Adds `factor` times the sums of a quantity in the air of a view to `values`.
void view_add(const Records *records, const View *view, const Quantity *quantity,
              const double *sums, double factor, double *values);
void view_blank_solids(const View *view, double *values);
// A variable named after view, quantity and `suffix`. `first` is its slowest axis, and may be NULL.
Status view_declare(Run *run, const View *view, const Quantity *quantity, const char *suffix,
                    VariableInfo info, Axis *first, bool in_air, Variable **variable);
// Such as "24h", "10min" or "45s".
ShortText duration_name(double seconds);

Status rankings_prepare(Records *records, Arena *arena, const StatisticSettings *settings,
                        const Average *average);
Status ranking_declare(Ranking *ranking, Run *run);
void ranking_add(Ranking *ranking, const double *means);
// `scratch` has room for `kept` values.
void ranking_fill(const Ranking *ranking, double *scratch);
