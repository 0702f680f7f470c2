#include "lattice/step.h"

#if DEVICE_IS_GPU
#include "lattice/step_by_word.h"
#elif defined(KERNEL_SCALAR)
#include "lattice/step_by_site.h"
#else
#include "lattice/step_by_band.h"
#endif

DEFINE_KERNEL(lattice_step, LatticeStepArgs, step_piece)
