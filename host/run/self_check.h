// Compares two runs of a model, for `devices --check`.
#pragma once

#include "run/simulation.h"

// The RMS difference of the model's main field over its RMS. Gaps count as 0.
Status simulations_difference(Simulation *trusted, Simulation *other, double *difference);
