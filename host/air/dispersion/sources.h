// The sources of a run, and what they release when.
#pragma once

#include "air/dispersion/species.h"

// A constant rate through a period, or an amount at an instant if that period has no length.
typedef struct {
    uint32_t source;
    double start, end;
    const double *amounts;         // by species; in a second, unless at an instant
    const FactorSettings *factors; // NULL if there are none
} Release;

typedef struct {
    Arena *arena;
    const Flow *flow;
    const Mixture *mixture;
    Source *sources;
    size_t count;
    Release *releases; // only those within the run, and cut to it
    size_t release_count;
    const char **groups;
    size_t group_count;
    bool has_factors, has_instants;
} Inventory;

// Set the first three members, and leave the rest zero.
Status inventory_read(Inventory *inventory, const DispersionSettings *settings);

static inline bool release_is_instant(const Release *release) {
    return release->end == release->start;
}
// Whether two have the same times and factors, as the rows of a table do.
static inline bool releases_coincide(const Release *a, const Release *b) {
    return a->start == b->start && a->end == b->end && a->factors == b->factors;
}
// What its `amounts` are multiplied by to give what it releases from one time up to another.
double release_portion(const Inventory *inventory, const Release *release, double from, double to);

// For sources.c, source_table.c and releases.c. Messages of these three carry no place.
Status inventory_add_source(Inventory *inventory, const char *name, const char *group,
                            Source source);
Status inventory_add_release(Inventory *inventory, Release release);
Status inventory_time(const Inventory *inventory, const char *text, double *time);
// The period and factors that an item of `sources` gives, for the source that was added last.
Status release_read_period(Inventory *inventory, const SourceSettings *settings, Release *release);
Status releases_read(Inventory *inventory, const SourceSettings *settings, const char *name);
// Each row becomes a copy of `pattern` with what the row gives.
Status source_table_read(Inventory *inventory, const SourceSettings *settings, Source pattern);
Status timetable_file_read(Inventory *inventory, const char *path, const char *name,
                           Release period);
