#include "models/sph/forces.h"

// In spacings. It takes in at least one cell whose window is clear of the wall's own influence.
static const float beside_within = 3;

// In plan. It is negative inside.
static float distance_to_ring(const Vertex *ring, size_t count, Float3 at) {
    return count == 2 ? maxf(ring[0].x - at.x, at.x - ring[1].x)
                      : polygon_side(ring, (uint32_t)count, at).distance;
}

static Status find_cells_beside_ring(Arena *arena, const SphLayout *layout, size_t structure,
                                     const Vertex *ring, size_t count, SphForces *forces) {
    float width = (float)(layout->map_spacing / layout->spacing);
    float low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (const Vertex *corner = ring; corner < ring + count; corner++) {
        low[0] = minf(low[0], corner->x), high[0] = maxf(high[0], corner->x);
        low[1] = minf(low[1], corner->y), high[1] = maxf(high[1], corner->y);
    }
    size_t first[2], end[2];
    for (int a = 0; a < 2; a++) {
        first[a] = (size_t)maxf((low[a] - beside_within) / width, 0);
        end[a] =
            (size_t)clampf((high[a] + beside_within) / width + 1, 0, (float)layout->map_size[a]);
    }
    for (size_t j = first[1]; j < end[1]; j++)
        for (size_t i = first[0]; i < end[0]; i++) {
            Float3 centre = vec3(((float)i + 0.5f) * width, ((float)j + 0.5f) * width, 0);
            float distance = distance_to_ring(ring, count, centre);
            if (distance > 0 && distance <= beside_within)
                TRY_APPEND(arena, forces->beside, forces->beside_count,
                           ((struct SphCellBeside){structure, j * layout->map_size[0] + i}));
        }
    return OK;
}

static Status find_cells_beside(Arena *arena, const SphLayout *layout, SphForces *forces) {
    for (size_t k = 0; k < layout->structures->count; k++) {
        const FloorPlan *outline = &layout->structures->items[k].outline;
        for (size_t first = 0, end = 0; end < outline->count; end++) {
            if (!isnan(outline->corners[end].x))
                continue;
            TRY(find_cells_beside_ring(arena, layout, k, outline->corners + first, end - first,
                                       forces));
            first = end + 1;
        }
    }
    return OK;
}

static Status start_loads(SphForces *forces, double time) {
    TRY(sph_solver_measure_loads(forces->solver, forces->loads.now));
    water_loads_start(&forces->loads, time);
    return OK;
}

// Each particle that strikes a wall gives a spike of force. Water that is a spacing deep or more
// brings the next within the default time, so the mean is that of the flow.
Status sph_forces_declare(SphForces *forces, Results *results, SphSolver *solver, LoadPlan plan) {
    SphLayout layout = sph_solver_layout(solver);
    *forces = (SphForces){.solver = solver};
    plan.structures = layout.structures;
    plan.profile = layout.load_profile;
    plan.default_averaging = sqrt(layout.spacing / plan.scene->gravity);
    TRY(water_loads_declare(results, &plan, &forces->loads));
    TRY(find_cells_beside(results->arena, &layout, forces));
    TRY_ALLOCATE(results->arena, forces->depths_beside, layout.structures->count);
    return start_loads(forces, 0);
}

Status sph_forces_track(SphForces *forces, double time) {
    TRY(sph_solver_measure_loads(forces->solver, forces->loads.now));
    water_loads_track(&forces->loads, time);
    return OK;
}

void sph_forces_store_peaks(SphForces *forces, const HazardMaps *maps) {
    static const HazardMap flow[] = {HAZARD_MAX_DEPTH, HAZARD_MAX_SPEED, HAZARD_MAX_MOMENTUM_FLUX};
    water_loads_fetch_peaks(&forces->loads);
    for (size_t k = 0; k < forces->beside_count; k++)
        for (size_t q = 0; q < COUNT_OF(flow); q++)
            water_loads_note_flow(&forces->loads, (int32_t)forces->beside[k].structure,
                                  PEAK_DEPTH + q,
                                  maps->of[flow[q]]->values[forces->beside[k].cell]);
    for (size_t k = 0; k < forces->loads.plan.structures->count; k++)
        forces->depths_beside[k] = water_loads_peaks(&forces->loads, k)[PEAK_DEPTH];
    water_loads_store_peaks(&forces->loads);
}

Status sph_forces_checkpoint(SphForces *forces, double time, Checkpoint *checkpoint) {
    return water_loads_checkpoint(&forces->loads, checkpoint) ? checkpoint->status
                                                              : start_loads(forces, time);
}
