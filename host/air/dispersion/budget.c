#include "air/dispersion/budget.h"

Status budget_start(DispersionBudget *budget, size_t species_count, Run *run) {
    MassBudget *on_device = &budget->on_device;
    on_device->species_count = (int)species_count;
    size_t length = budget_length(on_device);
    on_device->terms = device_allocate(run->device, length, sizeof(DispersionTally));
    on_device->counters =
        device_allocate(run->device, BUDGET_COPIES * BUDGET_COUNTER_STRIDE, sizeof(int64_t));
    budget->airborne = device_allocate(run->device, length, sizeof(DispersionTally));
    TRY_ALLOCATE(run->arena, budget->on_host, length);
    return OK;
}

void budget_take_counts(const DispersionBudget *budget, Run *run,
                        int64_t counts[BUDGET_COUNTER_COUNT]) {
    int64_t copies[BUDGET_COPIES][BUDGET_COUNTER_STRIDE];
    device_download(run->device, copies, budget->on_device.counters, sizeof copies);
    for (int counter = 0; counter < BUDGET_COUNTER_COUNT; counter++) {
        counts[counter] = 0;
        for (int copy = 0; copy < BUDGET_COPIES; copy++)
            counts[counter] += copies[copy][counter];
    }
    device_zero(run->device, budget->on_device.counters, sizeof copies);
    run->updates += (uint64_t)counts[BUDGET_COUNTER_UPDATES];
}

Status budget_download(const DispersionBudget *budget, Run *run, const DispersionTally *terms) {
    device_download(run->device, budget->on_host, terms,
                    budget_length(&budget->on_device) * sizeof(DispersionTally));
    return tallies_sum_ranks(run->ranks, budget->on_host, budget_length(&budget->on_device));
}

static Status read_terms(const DispersionBudget *budget, const AirMixture *mixture, Run *run,
                         const DispersionTally *terms, BudgetTerm first, BudgetTerm last,
                         double *amounts) {
    size_t length = mixture->count * BUDGET_TERM_COUNT;
    TRY(budget_download(budget, run, terms));
    for (size_t s = 0; s < mixture->count; s++)
        for (size_t k = s * BUDGET_TERM_COUNT + first; k <= s * BUDGET_TERM_COUNT + last; k++) {
            double counts = 0;
            for (size_t copy = 0; copy < BUDGET_COPIES; copy++)
                counts += tally_value(budget->on_host[copy * length + k]);
            amounts[k] = counts * mixture->species[s].scale / BUDGET_COUNTS;
        }
    return OK;
}

Status budget_take_stock(const DispersionBudget *budget, const AirMixture *mixture,
                         const DispersionPool *pool, size_t count, Run *run, double *amounts) {
    PoolWeighArgs weigh = {*pool, budget->on_device};
    weigh.budget.terms = budget->airborne;
    device_zero(run->device, budget->airborne,
                budget_length(&weigh.budget) * sizeof(DispersionTally));
    pool_weigh(run->device, count, &weigh);
    TRY(read_terms(budget, mixture, run, budget->airborne, BUDGET_AIRBORNE, BUDGET_AIRBORNE,
                   amounts));
    return read_terms(budget, mixture, run, budget->on_device.terms, BUDGET_PRODUCED,
                      BUDGET_DEPARTED, amounts);
}
