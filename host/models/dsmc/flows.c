#include "models/dsmc/flows.h"

static void estimate_surface(const void *context, size_t surface, const double *sums,
                             double samples, DsmcEstimate *quantities) {
    const DsmcFlows *flows = context;
    const DsmcScales *scales = &flows->conditions->scales;
    const double mass = scales->weight * scales->mass / flows->time_step;
    const double moment = mass * scales->speed * (surface < DSMC_SIDE_COUNT ? 1 : scales->length);
    for (size_t k = 0; k < flows->averages.sum_count; k++)
        quantities[k] = (DsmcEstimate){sums[k] / samples, flows->is_incomplete ? 0 : samples,
                                       k < DSMC_FLOW_SPECIES ? moment : mass};
}

static void receive_surface(void *context, size_t surface, const double *sums, const double *values,
                            const double *errors) {
    (void)sums;
    const DsmcFlows *flows = context;
    const size_t count = flows->averages.sum_count;
    dsmc_put_results(flows->results + surface * count, count, 0, values, errors);
}

void dsmc_flows_plan(DsmcFlows *flows, const DsmcConditions *conditions, double time_step) {
    const int species = conditions->gas->count;
    const size_t count = DSMC_FLOW_SPECIES + (species > 1 ? (size_t)species : 0);
    *flows = (DsmcFlows){{conditions->surface_count, conditions->grid->ensembles, count, count,
                          conditions->grid->members, estimate_surface, receive_surface,
                          .context = flows},
                         conditions,
                         .time_step = time_step};
}

typedef struct {
    const DsmcConditions *conditions;
    Results *results;
    Axis *time;
    const char *owner;
    DsmcMeanAndError *measured;
} Declaration;

static Status declare_vector(const Declaration *to, bool is_torque) {
    const DsmcGrid *grid = to->conditions->grid;
    const bool planar = dsmc_is_planar(grid);
    Arena *arena = to->results->arena;
    for (int a = 0; a < 3; a++) {
        const char *axis = dsmc_axis_names[a];
        if (grid->cells.axisymmetric ? a > 0 : planar && (a == 2) != is_torque)
            continue;
        TRY(dsmc_declare_mean_and_error(
            to->results,
            (VariableInfo){
                arena_format(arena, "%s_%s_%s", to->owner, is_torque ? "torque" : "thrust", axis),
                is_torque ? (planar ? "N" : "N m") : (planar ? "N m-1" : "N"),
                arena_format(arena,
                             is_torque ? "torque about %s on %s"
                                       : "net flow of momentum along %s out through %s",
                             axis, to->owner),
                .axes = {to->time}},
            &to->measured[a]));
    }
    return OK;
}

static Status declare_species(const Declaration *to, const char *suffix, const char *preposition) {
    const DsmcGas *gas = to->conditions->gas;
    Arena *arena = to->results->arena;
    for (int s = 0; gas->count > 1 && s < gas->count; s++) {
        const char *name = gas->species[s].name;
        TRY(dsmc_declare_mean_and_error(
            to->results,
            (VariableInfo){
                arena_format(arena, "%s_%s_%s", to->owner, name, suffix),
                dsmc_is_planar(to->conditions->grid) ? "kg m-1 s-1" : "kg s-1",
                arena_format(arena, "net mass flow of %s %s %s", name, preposition, to->owner),
                .axes = {to->time}},
            &to->measured[DSMC_FLOW_SPECIES + s]));
    }
    return OK;
}

Status dsmc_flows_declare(DsmcFlows *flows, const DsmcSettings *settings, Results *results,
                          Axis *time) {
    const DsmcConditions *conditions = flows->conditions;
    TRY_ALLOCATE(results->arena, flows->results,
                 conditions->surface_count * flows->averages.sum_count);
    for (size_t k = 0; k < conditions->surface_count; k++) {
        const bool is_side = k < DSMC_SIDE_COUNT,
                   is_open = is_side && side_is_open(conditions->sides[k]);
        const Declaration to = {conditions, results, time, dsmc_surface_name(settings, k),
                                flows->results + k * flows->averages.sum_count};
        if (!to.owner)
            continue;
        if (is_open || !is_side)
            TRY(declare_vector(&to, !is_side));
        if (is_open)
            TRY(declare_species(&to, "mass_flow", "in through"));
        else if (conditions->surfaces[k].wall && conditions->walls_exchange_mass)
            TRY(declare_species(&to, "deposition_rate", "onto"));
    }
    return OK;
}

void dsmc_flows_checkpoint(DsmcFlows *flows, Checkpoint *checkpoint) {
    if (!checkpoint_has(checkpoint, "flows/is_incomplete")) {
        flows->is_incomplete = true;
        return;
    }
    CHECKPOINT_NUMBER(checkpoint, "flows/is_incomplete", flows->is_incomplete);
    dsmc_averages_checkpoint(&flows->averages, "flows", checkpoint);
}
