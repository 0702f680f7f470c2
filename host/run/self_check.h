// Compares two runs of a model, for `devices --check`.
#pragma once

#include "run/simulation.h"

// The largest, over the case's fields, of the RMS difference over the RMS. Gaps count as 0. It is
// NaN, which is no agreement, if there is nothing to compare.
Status simulations_difference(const CheckCase *check, Simulation *trusted, Simulation *other,
                              double *difference);
double check_tolerance(const CheckCase *check, int size);
// Opens a case at one of its sizes.
Status check_case_open(const CheckCase *check, int size, Arena *arena, Simulation **simulation);
