// The particles of a record of OUT-particles.nc, as a picture sees them.
#pragma once

#include "plot/plot.h"

typedef struct {
    const Dataset *dataset;
    const char *axes[3]; // across, up, and towards the eye; the last is NULL for a flat case
    const char *variable, *units;
    bool is_from_above;
    double slice_at, thickness; // of what is shown along the last axis; the first is NaN for all
    double spacing;             // of particles that fill the space; 0 for others
    Coordinate times;
    size_t *starts; // of each record, and the end of the last
} ParticleView;

// From the options --var and --slice.
Status particle_view_open(const Plot *plot, ParticleView *view);

typedef struct {
    double at[3], value; // along the view's axes
} SeenParticle;

typedef void ParticleVisitor(void *context, const SeenParticle *particle);
Status particle_view_visit(const ParticleView *view, size_t record, ParticleVisitor *visit,
                           void *context);
