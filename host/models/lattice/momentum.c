#include "models/lattice/momentum.h"

#include "models/lattice/settings.h"

static Status declare(Run *run, Axis *time, const char *name, const char *long_name,
                      Variable **made) {
    TRY_MEMORY(name && long_name);
    return results_variable(
        run->results,
        (VariableInfo){name, "1", long_name, {time}, .cell_methods = "time: mean", .precise = true},
        made);
}

Status lattice_declare_momentum(LatticeMomentum *momentum, Axis *time, Run *run) {
    static const char *const sides[LATTICE_SIDES] = {"x_min", "x_max", "y_min", "y_max"};
    LatticeGas *gas = momentum->gas;
    const bool walled[2] = {gas->grid.west != LATTICE_SIDE_PERIODIC,
                            gas->grid.south != LATTICE_SIDE_PERIODIC};
    const bool forced = gas->forcing.move_count > 0;
    for (int side = 0; side < LATTICE_SIDES; side++)
        for (int a = 0; walled[side / 2] && a < 2; a++)
            TRY(declare(
                run, time, arena_format(run->arena, "%s_force_%c", sides[side], "xy"[a]),
                arena_format(run->arena, "%c momentum given to %s per step", "xy"[a], sides[side]),
                &momentum->forces[side][a]));
    for (int a = 0; forced && a < 2; a++)
        TRY(declare(run, time, arena_format(run->arena, "forcing_%c", "xy"[a]),
                    arena_format(run->arena, "%c momentum given by the forcing per step", "xy"[a]),
                    &momentum->forces[LATTICE_FORCED][a]));
    if (forced)
        TRY(declare(run, time, "forcing_push", "momentum given per step along the push of each row",
                    &momentum->push));
    if (forced || walled[0] || walled[1])
        gas->budgets = device_allocate(run->device, LATTICE_BUDGET_COPIES, sizeof *gas->budgets);
    return OK;
}

// Moves the sums of every rank's device to `gathered`.
static Status gather(LatticeMomentum *momentum, Ranks *ranks) {
    const LatticeGas *gas = momentum->gas;
    LatticeBudget copies[LATTICE_BUDGET_COPIES], sum = {0};
    device_download(gas->device, copies, gas->budgets, sizeof copies);
    device_zero(gas->device, gas->budgets, sizeof copies);
    if (ranks->rank == 0)
        sum = momentum->gathered;
    for (int copy = 0; copy < LATTICE_BUDGET_COPIES; copy++)
        for (int k = 0; k < LATTICE_ACCOUNTS; k++) {
            sum.of[k].half_links += copies[copy].of[k].half_links;
            sum.of[k].rows += copies[copy].of[k].rows;
        }
    momentum->gathered = sum;
    return ranks_reduce(ranks, RANKS_SUM, RANKS_INT64, &momentum->gathered,
                        sizeof sum / sizeof(int64_t));
}

static double per_step(const LatticeMomentum *momentum, int account, int axis) {
    const LatticeMomentumExchange *sum = &momentum->gathered.of[account];
    double total = axis ? LATTICE_ROW_SPACING * (double)sum->rows : 0.5 * (double)sum->half_links;
    return momentum->steps > 0 ? total / (double)momentum->steps : NAN;
}

Status lattice_evaluate_momentum(LatticeMomentum *momentum, Ranks *ranks) {
    if (!momentum->gas->budgets)
        return OK;
    TRY(gather(momentum, ranks));
    for (int k = 0; k < LATTICE_SIDES; k++)
        for (int a = 0; a < 2 && momentum->forces[k][a]; a++)
            *momentum->forces[k][a]->values = per_step(momentum, k, a);
    if (!momentum->push)
        return OK;
    *momentum->push->values = 0;
    for (int a = 0; a < 2; a++) {
        double on = per_step(momentum, LATTICE_FORCED, a),
               back = per_step(momentum, LATTICE_FORCED_BACK, a);
        *momentum->forces[LATTICE_FORCED][a]->values = on + back;
        *momentum->push->values +=
            (on - back) * (a ? sin(momentum->direction) : cos(momentum->direction));
    }
    return OK;
}

void lattice_clear_momentum(LatticeMomentum *momentum) {
    momentum->gathered = (LatticeBudget){0};
    momentum->steps = 0;
}

// After an older checkpoint, the means are of the steps since it.
Status lattice_checkpoint_momentum(LatticeMomentum *momentum, Checkpoint *checkpoint) {
    static const StoredMember members[] = {
        {STORED("half_links", LatticeMomentumExchange, half_links)},
        {STORED("rows", LatticeMomentumExchange, rows)}};
    if (!momentum->gas->budgets || !checkpoint_has(checkpoint, "budget/steps"))
        return OK;
    if (!checkpoint->loading)
        TRY(gather(momentum, checkpoint->ranks));
    CHECKPOINT_NUMBER(checkpoint, "budget/steps", momentum->steps);
    checkpoint_host(checkpoint, "budget", STRUCT_LAYOUT(LatticeMomentumExchange, members),
                    momentum->gathered.of, LATTICE_ACCOUNTS);
    return checkpoint->status;
}
