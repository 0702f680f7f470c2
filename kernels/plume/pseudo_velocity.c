#include "plume/move.h"

DEFINE_MOVE_KERNEL(plume_move_pseudo_velocity, SCHEME_PSEUDO_VELOCITY)
