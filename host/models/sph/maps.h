// The results over x and y.
#pragma once

#include "model/model.h"
#include "models/sph/forces.h"

typedef struct {
    SphSolver *solver;
    SphForces *forces; // whose peaks are written with the extremes
    Stream stream;
    HazardMaps hazards;
    double interval, last_tracked; // of the extremes, in s
} SphMaps;

// `stream` needs only its interval.
Status sph_maps_plan(SphMaps *maps, Run *run, SphSolver *solver, SphForces *forces, Stream stream);
Status sph_maps_declare(SphMaps *maps, Results *results);
// Whether the extremes are to be tracked after a step that reached `time`.
bool sph_maps_are_due(const SphMaps *maps, const Recorder *recorder, double time);
void sph_maps_track(SphMaps *maps, double time);
// Fills the variables: afresh, or as the extremes were last tracked.
Status sph_maps_sample(SphMaps *maps, bool afresh);
