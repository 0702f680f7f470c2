// A model's results: axes and variables, the values of their present record, and optionally the CF
// NetCDF file that records are appended to. Every rank declares and appends alike, but only rank 0
// has a file, so only its values count.
#pragma once

#include "base/files.h"
#include "ranks/ranks.h"

enum { RESULTS_FORMAT_VERSION = 1 };

// An attribute with a number. Results continue only from a file that has the same.
#define RESULTS_CASE_MARK "case_checksum"

typedef struct {
    const char *name, *units, *long_name;
    const char *standard_name; // optional
    const char *role;          // CF's axis: "X", "Y", "Z" or "T"; optional
    // Records are appended along a growing axis, and `length` is how many of them a variable
    // holds at once (1 if 0). Without units it has no coordinate.
    bool growing;
    size_t length;
    const double *at; // coordinates; if NULL, first + k step
    double first, step;
    const char *const *labels; // names in place of coordinates, as for `probe`
} AxisInfo;

typedef struct Axis {
    AxisInfo info;
    double *values;
    size_t records;     // written, on a growing axis
    size_t own_records; // given by this rank since the last results_end_shared
    // The store's own: the records that it has had, and those that the file has and its draft
    // lacks.
    size_t stored, gap_first, gap_end;
    int dimension_id, variable_id;
    struct Axis *next;
} Axis;

// For a map that is too large to hold: gives some rows of its present values, on every rank. A row
// runs along its last axis.
typedef struct RowSource {
    Status (*read)(const struct RowSource *source, Share rows, float *values);
    void *context;
    int part, field;  // for the model's use
    bool is_constant; // so it is written once
} RowSource;

typedef struct {
    const char *name, *units, *long_name;
    Axis *axes[SPINDRIFT_MAX_RANK + 1]; // slowest first; at most one grows
    const char *standard_name;          // optional
    const char *cell_methods;           // optional
    bool precise;                       // stored as double, not float
    RowSource source; // optional; `values` is then NULL until results_field asks for them
} VariableInfo;

typedef struct Variable {
    VariableInfo info;
    Axis *growing; // NULL for a variable that is rewritten in place
    int rank;
    size_t count;
    double *values; // one record, row-major. NaN, as they start, is stored as the fill value.
    int id;
    bool is_final; // it is constant, and in the file
    struct Variable *next;
} Variable;

typedef struct Attribute {
    const char *variable; // NULL for the file's own
    const char *name, *text;
    double number; // if there is no text
    struct Attribute *next;
} Attribute;

// Starts as {.arena = arena}.
typedef struct {
    Arena *arena;
    Ranks *ranks; // needed only for shared records
    Axis *axes;
    Variable *variables;
    Attribute *attributes;
    const char *crs;         // WKT; gives variables over x and y a grid mapping
    FileName name;           // NULL without a file
    struct ResultFile *file; // NULL unless it is open
    bool continues; // results_open keeps the records that the axes count, from the earlier file
    bool dense; // its fields have no wide empty areas, so compression would be slow and save little
    bool in_background; // another thread writes, and a later call reports its failure
} Results;

// Strings must last as long as the arena. Declare everything before results_open.
Status results_axis(Results *results, AxisInfo info, Axis **axis);
Status results_time_axis(Results *results, const char *name, const char *units, Axis **axis);
Status results_variable(Results *results, VariableInfo info, Variable **variable);
Status results_attribute(Results *results, Attribute attribute);

// The present values of a variable or coordinate. Every rank asks.
Status results_field(const Results *results, const char *name, spindrift_field *field);

// The names of the axes of an earlier file, in the order in which they were declared.
Status results_read_axis_names(Arena *arena, FileName name, const char ***names, size_t *count);

// Begins the file, with the variables that do not grow. Without one, the calls below only count
// records.
Status results_open(Results *results, FileName name);
// Appends the present values of every variable on this axis.
Status results_append(Results *results, Axis *axis, double coordinate);
// The same for the first `count` records that the variables hold.
Status results_append_many(Results *results, Axis *axis, size_t count);
// For records that are spread over the ranks, such as particles. Each rank appends its own, in any
// number of batches, and then ends, with no other collective call between. They are stored by rank,
// and pass through rank 0 a batch at a time. `*total` is how many all the ranks gave.
Status results_append_shared(Results *results, Axis *axis, size_t count);
Status results_end_shared(Results *results, Axis *axis, size_t *total);
// Rewrites the variables that do not grow, such as maxima so far.
Status results_rewrite_fixed(Results *results);

// All of that goes to a draft. Publishing puts the draft in the file's place in one move, so the
// file is whole wherever the run is killed or the disk fills.
Status results_publish(Results *results);
// Only completes the draft, to learn whether it could be published.
Status results_flush(Results *results);
// At most once a second, and without waiting for the background.
Status results_publish_if_due(Results *results);
// Publishes, and from now on also waits for the disk, so that the file outlasts a power cut.
Status results_secure(Results *results);
// Publishes, unless a write has failed, which is then reported again.
Status results_close(Results *results);
// Closes without publishing.
void results_abandon(Results *results);
