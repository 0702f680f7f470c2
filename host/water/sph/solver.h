// An SPH solver: water with a free surface in one box, at one spacing. It has no clock, results or
// files, and shares nothing with another but what it is given, so a run may own several and open
// and close them as it goes. readings.h tells what the water is doing, and storage.h keeps it.
//
// Every rank makes each call. All is in SI.
#pragma once

#include "model/stages.h"
#include "ranks/ranks.h"
#include "record/probes.h"
#include "water/sph/problem.h"

typedef struct SphSolver SphSolver;

typedef struct {
    Device *device;
    Ranks *ranks;
    Stages *stages;    // that its work is timed in
    double free_bytes; // that it may take on each rank
} SphResources;

// Reads and checks the inputs and works out the sizes, quickly and without filling the device.
// Close the solver even if this fails.
Status sph_solver_open(const SphProblem *problem, SphResources resources, SphSolver **solver);
// Fills the device with the water at the problem's start. A probe whose z is NaN is a gauge through
// the water column.
Status sph_solver_start(SphSolver *solver, const ProbeSite *probes, size_t probe_count);

typedef struct {
    double reached;
    size_t updates;   // the particles that this rank moved
    bool is_unstable; // the step then fails, but the solver can still be read
} SphStepReport;

// Takes one step from `time`. Steps are shortened evenly, so that one ends exactly at `until`.
Status sph_solver_step(SphSolver *solver, double time, double until, SphStepReport *report);
// The time at which that step will end.
double sph_solver_step_end(const SphSolver *solver, double time, double until);

// Frees all its memory, on the host and the device. It may be NULL.
void sph_solver_close(SphSolver *solver);
