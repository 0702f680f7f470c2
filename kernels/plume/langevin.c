#include "plume/move.h"

DEFINE_MOVE_KERNEL(plume_move_langevin, SCHEME_LANGEVIN)
