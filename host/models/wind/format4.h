// For checkpoints of format 4.
#pragma once

#include "checkpoint/checkpoint.h"

void wind_name_format4(const void *state, Checkpoint *checkpoint);
