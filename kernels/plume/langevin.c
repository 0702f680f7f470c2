#include "plume/move.h"

DEFINE_PLUME_MOVE_KERNEL(plume_move_langevin, TURBULENCE_LANGEVIN)
