// Reads and checks what the case says of the sides.
#include "water/sph/boundaries.h"

#include "sph/sides.h"

static bool has_still_water(const SphBasin *basin, const SphInitialWater *initial, int side) {
    enum { POINTS = 256 };
    const SphSite *site = &basin->site;
    double across = sph_side_home(site, side) + side_inward(side) * STRIP_WIDTH;
    for (int k = 0; k < POINTS; k++) {
        double along = (k + 0.5) / POINTS * (side < 2 ? site->size.y : site->size.x);
        if (sph_basin_ground(basin, side < 2 ? across : along, side < 2 ? along : across) <
            initial->still_level - 0.5)
            return true;
    }
    return false;
}

static SideContext context_of(const SphProblem *problem, const SphBasin *basin,
                              const SphInitialWater *initial, int side) {
    int along = 1 - side / 2;
    double unit = basin->scales.length, length = sph_side_home(&basin->site, side | 1);
    return (SideContext){.still_level = sph_basin_metres(basin, 2, initial->still_level),
                         .has_still_water = has_still_water(basin, initial, side),
                         .deepest = initial->deepest * unit,
                         .low = basin->origin[along],
                         .high = basin->origin[along] + basin->size[along],
                         .longest_stroke = (length - 2 * SPH_SUPPORT) * unit,
                         .domain_length = length * unit,
                         .least_step = unit,
                         .gravity = problem->scene->gravity,
                         .start = problem->start,
                         .duration = problem->end,
                         .unit = unit};
}

static void note_extremes(const SideSignal *signal, const SphBasin *basin,
                          const SphInitialWater *initial, SphBoundaries *boundaries) {
    const Series *travel = &signal->travel;
    for (size_t k = 0; k < signal->rise.count; k++)
        boundaries->highest_rise = fmax(boundaries->highest_rise, signal->rise.values[k]);
    for (size_t s = 0; s < signal->flow.count; s++) {
        const Series *level = &signal->flow.stations[s].level;
        for (size_t k = 0; k < level->count; k++)
            boundaries->highest_rise =
                fmax(boundaries->highest_rise,
                     sph_basin_local(basin, 2, level->values[k]) - initial->still_level);
    }
    for (size_t k = 1; k < travel->count; k++)
        boundaries->fastest_piston =
            fmax(boundaries->fastest_piston, fabs(travel->values[k] - travel->values[k - 1]) /
                                                 (travel->at[k] - travel->at[k - 1]) *
                                                 basin->scales.time);
}

static SphSideKind kind_of(const WaterSideSettings *given, bool is_wet) {
    if (given->wave.node || given->flow.node || (given->kind == KIND_OPEN && is_wet))
        return SPH_SIDE_WAVE;
    if (given->kind == KIND_OPEN || given->kind == KIND_OUTFALL)
        return SPH_SIDE_OUTFALL;
    return given->kind == KIND_PERIODIC ? SPH_SIDE_PERIODIC : SPH_SIDE_WALL;
}

Status sph_boundaries_read(Arena *arena, const SphProblem *problem, const SphBasin *basin,
                           const SphInitialWater *initial, SphBoundaries *boundaries,
                           SphWater *water) {
    const WaterBoundarySettings *all = &problem->scene->boundaries;
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        const WaterSideSettings *given = water_side(all, k);
        if (k >= 2 && basin->dimensions == 2) {
            if (given->node)
                return BAD_CASE(given->node, NULL,
                                "a vertical slice has no %s: its sides are x_min, x_max and z_max",
                                water_side_name(k));
            continue;
        }
        SideContext context = context_of(problem, basin, initial, k);
        TRY(side_signal_read(arena, all, k, &context, &boundaries->signals[k]));
        note_extremes(&boundaries->signals[k], basin, initial, boundaries);
        water->sides[k] = (SphSide){.kind = kind_of(given, context.has_still_water),
                                    .at = sph_side_home(&basin->site, k)};
    }
    water->sides[SPH_SIDE_COUNT - 1] =
        (SphSide){.kind = all->z_max == KIND_WALL ? SPH_SIDE_WALL : SPH_SIDE_ABSENT,
                  .at = basin->site.size.z};
    return OK;
}
