// Makes a first guess conserve mass, by the least change that does so.
#pragma once

#include "air/flow/hierarchy.h"
#include "air/flow/settings.h"
#include "model/model.h"
#include "wind/guess.h"

typedef struct {
    const SolverSettings *settings;
    const WindGrid *grid; // in host memory
    MeshPlan plan;
    bool follows_shear;
    Hierarchy hierarchy; // its finest rhs is the residual
    MeshLayer layers[MOST_LAYERS + 1];
    bool is_warm; // the potential holds an earlier solution to start from
    // On the device.
    MeshLayer *device_layers;
    CellLayer *cell_layers;
    float *high, *low, *direction, *scratch, *sums, *parts, *totals;
    // Of all the solves so far.
    int64_t iterations, most_iterations;
    double worst_residual;
} Solver;

// Returns the bytes that solver_start will take.
double solver_plan(Solver *solver, const SolverSettings *settings, const WindGrid *grid,
                   bool has_solids, bool closed_y);
Status solver_start(Solver *solver, Device *device);
// `grid` and `cells` are on the device. A failure names how far the solve came.
Status solver_adjust(Solver *solver, Run *run, const WindGrid *grid, const BoundaryLayer *layer,
                     Float4 *cells);

// The best factor for SOR with the present layers, as if the ground were flat.
double solver_best_omega(const Solver *solver);
