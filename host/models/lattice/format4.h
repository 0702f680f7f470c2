// For checkpoints of format 4.
#pragma once

#include "checkpoint/checkpoint.h"

void lattice_name_items(int channels, Checkpoint *checkpoint);
