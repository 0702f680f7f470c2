#include "lattice/step.h"

#if DEVICE_IS_GPU
#include "lattice/step_by_word.h"
#elif defined(KERNEL_SCALAR)
#include "lattice/step_by_site.h"
#else
#include "lattice/step_by_band.h"
#endif

#if DEVICE_IS_GPU
DEFINE_KERNEL(lattice_step, LatticeStepArgs, step_piece)
DEFINE_KERNEL(lattice_step_by_table, LatticeStepArgs, step_piece_by_table)
#else
DEVICE_CALL void step_any_piece(const LatticeStepArgs *args, size_t item) {
    step_piece(args, item);
}
DEFINE_KERNEL(lattice_step, LatticeStepArgs, step_any_piece)
DEFINE_KERNEL(lattice_step_by_table, LatticeStepArgs, step_any_piece)
#endif
