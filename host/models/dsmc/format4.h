// What the bytes of a checkpoint of format 4 are. It describes released files, and never changes.
#pragma once

#include "models/dsmc/records.h"

void dsmc_name_items(const DsmcConditions *conditions, const DsmcRecords *records,
                     Checkpoint *checkpoint);
