// Lists the neighbours of each cluster of particles (after Pall and Hess 2013), in rising order of
// row (unwrapped along y), image along x and index. So a particle's sums do not depend on which
// others share its cluster, and a run gives the same bits however ranks divide it.
#include "device/team.h"
#include "sph/kernels.h"

#if DEVICE_IS_GPU
#include "sph/search_by_team.h"
#else
#include "sph/search_by_segment.h"
#endif

DEFINE_TEAM_KERNEL(sph_find_neighbours, SphWater, find_neighbours)
