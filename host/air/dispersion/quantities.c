#include "air/dispersion/quantities.h"

#include <string.h>

#include "air/dispersion/result_names.h"

static Status read_sum(const AirMixture *mixture, Arena *arena, const SpeciesSumSettings *sum,
                       DispersionQuantity *quantity) {
    TRY(check_result_name(sum->node, "sum"));
    *quantity = (DispersionQuantity){sum->node->key, NULL, NULL, sum->species.count};
    if (sum->species.count == 0)
        return BAD_CASE(sum->node, NULL, "the sum \"%s\" needs species", quantity->name);
    TRY_ALLOCATE(arena, quantity->members, quantity->member_count);
    for (size_t k = 0; k < quantity->member_count; k++) {
        TRY(mixture_find(mixture, sum->node, sum->species.items[k], &quantity->members[k]));
        const char *unit = mixture->species[quantity->members[k]].settings->unit;
        if (quantity->unit && strcmp(unit, quantity->unit) != 0)
            return BAD_CASE(sum->node, NULL, "the sum \"%s\" mixes the units %s and %s",
                            quantity->name, quantity->unit, unit);
        quantity->unit = unit;
    }
    return OK;
}

Status quantities_read(Arena *arena, const AirMixture *mixture, const SpeciesSumSettings *sums,
                       size_t sum_count, DispersionQuantities *quantities) {
    size_t *all = NULL;
    quantities->count = mixture->count + sum_count;
    TRY_ALLOCATE(arena, quantities->items, quantities->count);
    TRY_ALLOCATE(arena, all, mixture->count);
    for (size_t s = 0; s < mixture->count; s++) {
        const AirSpecies *species = &mixture->species[s];
        all[s] = s;
        quantities->items[s] =
            (DispersionQuantity){species->name, species->settings->unit, &all[s], 1};
    }
    for (size_t k = 0; k < sum_count; k++)
        TRY(read_sum(mixture, arena, &sums[k], &quantities->items[mixture->count + k]));
    quantities->total = (DispersionQuantity){"total", "", all, mixture->count};
    return OK;
}
