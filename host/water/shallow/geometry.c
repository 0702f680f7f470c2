// Where the grids lie.
#include "water/shallow/shallow.h"

int shallow_grid_at(const ShallowSetup *setup, const double at[2]) {
    for (int index = setup->grid_count - 1; index >= 0; index--) {
        const ShallowGrid *grid = &setup->grids[index];
        bool holds = true;
        for (int axis = 0; axis < 2; axis++) {
            double cells = (at[axis] - grid->min[axis]) / grid->step[axis];
            holds &= cells > -1e-6 && cells < grid->size[axis] + 1e-6;
        }
        if (holds)
            return index;
    }
    return -1;
}

bool shallow_is_covered(const ShallowSetup *setup, int grid, FloodCell cell) {
    for (const ShallowGrid *nest = setup->grids; nest < setup->grids + setup->grid_count; nest++) {
        int i = cell.i - nest->offset[0], j = cell.j - nest->offset[1];
        if (nest->parent == grid && i >= 0 && j >= 0 && i < nest->size[0] / nest->ratio[0] &&
            j < nest->size[1] / nest->ratio[1])
            return true;
    }
    return false;
}

double shallow_cell_length(const ShallowSetup *setup, int grid, int axis, double row) {
    const ShallowGrid *plan = &setup->grids[grid];
    if (setup->radius == 0)
        return plan->step[axis];
    double latitude = (plan->min[1] + row * plan->step[1]) * M_PI / 180;
    return setup->radius * plan->step[axis] * M_PI / 180 * (axis ? 1 : fmax(cos(latitude), 1e-3));
}
