#include "plume/move.h"

DEFINE_PLUME_MOVE_KERNEL(plume_move_random_walk, TURBULENCE_RANDOM_WALK)
