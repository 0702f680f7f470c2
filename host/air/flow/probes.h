// The probes of the air models: those of every model, and arcs.
#pragma once

#include "air/flow/flow.h"
#include "record/probes.h"

typedef struct {
    const Node *node;
    Place centre;
    LIST_OF(double) radii;
    struct ArcBearingSettings {
        const Node *node;
        double from, to, step;
    } bearings;
    double height;
} ProbeArcSettings;

// A model declares {GROUP(Mine, probes, air_probe_settings)}.
typedef struct {
    const Node *node;
    ProbeSettings common;
    LIST_OF(ProbeArcSettings) arcs;
    double height; // of probes that give none
} AirProbeSettings;

extern const Setting air_probe_settings[];

// Points first, then the file's rows, then the arcs, whose probes are named RADIUS_BEARING.
typedef struct {
    size_t count;
    Probes sites;
    Float3 *points; // as wind/field.h takes them; in host memory
} AirProbes;

// Refuses a probe that is off the grid or under the ground, and a name that is used twice.
// `default_height` serves where neither a probe nor the settings give one.
Status air_probes_read(Arena *arena, const AirProbeSettings *settings, const Flow *flow,
                       double default_height, AirProbes *probes);
