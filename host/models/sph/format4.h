// Names the bytes of an `sph` checkpoint of format 4.
#pragma once

#include "checkpoint/checkpoint.h"

void sph_name_format4(bool has_buildings, Checkpoint *checkpoint);
