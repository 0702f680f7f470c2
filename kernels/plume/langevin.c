#include "plume/move.h"

DEVICE_FN void move(const MoveArgs *args, size_t first) {
    move_particles(args, first, SCHEME_LANGEVIN);
}
DEFINE_LANES_KERNEL(plume_move_langevin, MoveArgs, move)
