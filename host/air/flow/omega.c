// The best factor for SOR, from the slowest mode of the Jacobi iteration (Young, 1954).
#include "air/flow/solver.h"

enum { PASSES = 50 };

// The mode is half a sine wave each way, times a profile that inverse iteration finds.
double wind_solver_best_omega(const WindSolver *solver) {
    const WindMesh *mesh = &solver->hierarchy.levels[0].mesh;
    double sideways =
        2 - 2 * cos(M_PI / mesh->nx) + (solver->plan.closed_y ? 0 : 2 - 2 * cos(M_PI / mesh->ny));
    double area = (double)solver->grid->spacing * solver->grid->spacing;
    double mode[WIND_MOST_LAYERS + 2] = {0}, ratios[WIND_MOST_LAYERS + 1] = {0}, growth = 1;
    for (int k = 0; k < mesh->levels; k++)
        mode[k] = 1;
    for (int pass = 0; pass < PASSES; pass++) {
        double below = 0, half_below = 0;
        for (int k = 0; k < mesh->levels; k++) {
            const WindMeshLayer *layer = &solver->layers[k];
            double above = area * layer->area;
            double thickness = half_below + layer->level;
            double pivot = sideways * thickness + above + (k ? below * (1 - ratios[k - 1]) : 0);
            double diagonal = 4 * thickness + below + above;
            ratios[k] = above / pivot;
            mode[k] = (diagonal * mode[k] / growth + (k ? below * mode[k - 1] : 0)) / pivot;
            below = above, half_below = layer->level;
        }
        growth = 0;
        for (int k = mesh->levels - 1; k >= 0; k--) {
            mode[k] += ratios[k] * mode[k + 1];
            growth = fmax(growth, mode[k]);
        }
    }
    double jacobi = fmax(1 - 1 / growth, 0);
    return 2 / (1 + sqrt(1 - jacobi * jacobi));
}
