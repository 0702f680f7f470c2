// Warnings when the gas at a side is not the one that the case seems to ask for.
#pragma once

#include "models/dsmc/gas_averages.h"

// Judges the fields of the window between two times.
void dsmc_judge_openings(const DsmcGasAverages *fields, double from, double to);
