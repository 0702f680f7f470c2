#include "plume/move.h"

DEFINE_MOVE_KERNEL(plume_move_random_walk, SCHEME_RANDOM_WALK)
