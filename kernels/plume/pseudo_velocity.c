#include "plume/move.h"

DEVICE_FN void move(const MoveArgs *args, size_t first) {
    move_particles(args, first, SCHEME_PSEUDO_VELOCITY);
}
DEFINE_LANES_KERNEL(plume_move_pseudo_velocity, MoveArgs, move)
