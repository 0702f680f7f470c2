// A surface can only slide along itself. This warns of a solid whose velocity asks for more.
#pragma once

#include "models/dsmc/solids.h"

Status dsmc_judge_sliding(const DsmcSettings *settings, const DsmcConditions *conditions,
                          const DsmcSolids *solids);
