// The probes of the air models: named points, a table, and arcs.
#pragma once

#include "air/flow/flow.h"
#include "geo/place.h"

typedef struct {
    const Node *node;
    Place centre;
    LIST_OF(double) radii;
    struct BearingSettings {
        const Node *node;
        double from, to, step;
    } bearings;
    double height;
} ArcSettings;

// A model declares {GROUP(Mine, probes, air_probe_settings)}.
typedef struct {
    const Node *node;
    LIST_OF(Place) points;
    const char *file;
    LIST_OF(ArcSettings) arcs;
    double height; // of probes that give none
    double every;  // NaN to follow output.every
} AirProbeSettings;

extern const Setting air_probe_settings[];

// Points first, then the file's rows, then the arcs, whose probes are named RADIUS_BEARING.
typedef struct {
    size_t count;
    const char **names;
    Float3 *points; // as wind/field.h takes them; in host memory
} AirProbes;

// Refuses a probe that is off the grid or under the ground, and a name that is used twice.
// `default_height` serves where neither a probe nor the settings give one.
Status air_probes_read(Arena *arena, const AirProbeSettings *settings, const Flow *flow,
                       double default_height, AirProbes *probes);
// Declares the axis `probe`, with `probe_x`, `probe_y` and `probe_height`.
Status air_probes_declare(const AirProbes *probes, const Flow *flow, Results *results, Axis **axis);
