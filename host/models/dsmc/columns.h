// The molecules as columns, for their file, the checkpoint and the public API.
#pragma once

#include "models/dsmc/population.h"

Status dsmc_add_particles(DsmcPopulation *population, const struct DsmcOutputSettings *output,
                          Run *run);
