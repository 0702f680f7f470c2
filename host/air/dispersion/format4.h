// For checkpoints of format 4: the `name_format4` of each model.
#pragma once

#include "checkpoint/checkpoint.h"

void plume_name_format4(const void *state, Checkpoint *checkpoint);
void puff_name_format4(const void *state, Checkpoint *checkpoint);
