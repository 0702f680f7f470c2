#include "models/dsmc/sliding.h"

#include "models/dsmc/patches.h"

enum { POINTS = 4096 };

#define LEAST_SINE 0.02f // of a velocity's angle to the surface, which a mesh of a pipe stays below

// The components may vary in time, so each that does is judged by itself.
static bool crosses(const DsmcCondition *wall, Float3 normal) {
    float steady[3];
    bool varies_across = false;
    for (int a = 0; a < 3; a++) {
        bool varies = wall->velocity[a].lowest != wall->velocity[a].highest;
        steady[a] = varies ? 0 : (float)wall->velocity[a].highest;
        varies_across |= varies && fabsf(component(normal, a)) > LEAST_SINE;
    }
    Float3 velocity = vec3(steady[0], steady[1], steady[2]);
    return varies_across || fabsf(dot3(velocity, normal)) > LEAST_SINE * length3(velocity);
}

static Status judge_solid(Arena *scratch, const DsmcConditions *conditions,
                          const DsmcSolids *solids, int surface) {
    const DsmcCondition *wall = &conditions->surfaces[surface];
    DsmcPatches patches;
    double exposed = 0, crossed = 0;
    TRY(dsmc_patches_make(scratch, conditions->grid, solids, surface, &patches));
    for (int k = 0; patches.count > 0 && k < POINTS; k++) {
        DsmcSurfacePoint point =
            patch_point(&solids->geometry,
                        choose_patch(patches.items, (int)patches.count, ((float)k + 0.5f) / POINTS),
                        (float)fmod((k + 1) * M_SQRT2, 1), (float)fmod((k + 1) * sqrt(3), 1));
        DsmcContact contact;
        if (is_exposed(&conditions->grid->cells, &solids->geometry, surface, point, &contact))
            exposed += point.density, crossed += crosses(wall, point.normal) ? point.density : 0;
    }
    if (crossed > 0)
        node_warning(wall->wall->node, "velocity",
                     "a solid keeps its place and its surface only slides, so the velocity normal "
                     "to the surface is dropped, on %.3g%% of it. To move a body, give the gas the "
                     "opposite velocity.",
                     100 * crossed / exposed);
    return OK;
}

Status dsmc_judge_sliding(const DsmcSettings *settings, const DsmcConditions *conditions,
                          const DsmcSolids *solids) {
    Arena scratch = {0};
    Status status = OK;
    for (size_t k = 0; status == OK && k < solids->count; k++) {
        const DsmcWallSettings *wall = &settings->solids.items[k].wall;
        if (wall->velocity.count > 0 && wall->accommodation > 0)
            status = judge_solid(&scratch, conditions, solids, DSMC_SIDE_COUNT + (int)k);
    }
    arena_release(&scratch);
    return status;
}
