#include "plume/move.h"

DEFINE_PLUME_MOVE_KERNEL(plume_move_pseudo_velocity, TURBULENCE_PSEUDO_VELOCITY)
