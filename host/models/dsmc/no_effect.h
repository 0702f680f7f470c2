// Warnings of the settings that the rest of a case leaves without effect.
#pragma once

#include "models/dsmc/conditions.h"

void dsmc_warn_of_no_effect(const DsmcSettings *settings, const DsmcConditions *conditions);
