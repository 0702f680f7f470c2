#include "water/sph/structure_loads.h"

#include "sph/ground.h"

enum { MOST_HEIGHTS = 32 };
// A face with less wetted area than this at a height, in 2-D and 3-D, meets a splash or the very
// edge of the water. The pressure is then spread over this area.
static const double least_wetted_area[] = {0.25, 1};

static bool is_open(const SphBasin *basin, Float3 at) {
    const SphSite *site = &basin->site;
    for (int a = 0; a < basin->dimensions - 1; a++)
        if (!basin->periodic[a] &&
            (component(at, a) < 0 || component(at, a) > component(site->size, a)))
            return false;
    return nearest_solid(site, &site->patches[patch_under(site, at)], at, 0).distance > 0;
}

// Looks just outside the wall, about once a spacing.
static void survey_wall(const SphBasin *basin, const WaterStructure *structure, Vertex from,
                        Vertex to, double open[4]) {
    const float outside = 0.25f;
    bool is_slice = basin->dimensions == 2;
    Float3 wall = is_slice ? vec3(0, 0, 0) : vec3(to.x - from.x, to.y - from.y, 0);
    float length = is_slice ? 1 : length3(wall);
    if (length == 0)
        return;
    Float3 normal =
        is_slice ? vec3(from.x < to.x ? -1 : 1, 0, 0) : vec3(wall.y / length, -wall.x / length, 0);
    SphStructure frame = {.cosine = (float)cos(structure->turn), (float)sin(structure->turn)};
    int face = face_towards(in_own_axes(&frame, normal)), samples = (int)ceilf(length);
    for (int k = 0; k < samples; k++) {
        Float3 at = add_scaled3(vec3(from.x, from.y, structure->base.z + 0.5f), wall,
                                ((float)k + 0.5f) / (float)samples);
        open[face] +=
            is_open(basin, add_scaled3(at, normal, outside)) ? length / (float)samples : 0;
    }
}

Status sph_loads_open(Arena *arena, const SphBasin *basin, SphLoads *loads) {
    const WaterSite site = {{sph_basin_ground_of, basin},
                            .high = {basin->site.size.x, basin->site.size.y},
                            .periodic = {basin->periodic[0], basin->periodic[1]}};
    TRY(water_structures_find(arena, &basin->solids, &site, &loads->structures));
    TRY_ALLOCATE(arena, loads->open_walls, loads->structures.count);
    double tallest = 0;
    for (size_t k = 0; k < loads->structures.count; k++) {
        const WaterStructure *structure = &loads->structures.items[k];
        const FloorPlan *outline = &structure->outline;
        tallest = fmax(tallest, minf(structure->top, basin->site.size.z) - structure->base.z);
        for (size_t corner = 0; corner < outline->count; corner++)
            if (!isnan(outline->corners[corner].x))
                survey_wall(basin, structure, outline->corners[corner],
                            outline_next_corner(outline, corner), loads->open_walls[k]);
    }
    double step = fmax(ceil(tallest / (MOST_HEIGHTS - 1)), 1);
    loads->profile =
        (LoadProfile){basin->dimensions == 2 ? 2 : 4, (size_t)(tallest / step + 0.01) + 1,
                      step * basin->scales.length};
    loads->args =
        (SphLoadArgs){.sums_each = (uint32_t)(SPH_SUM_FACES + SPH_FACE_SUMS * loads->profile.faces *
                                                                  loads->profile.heights),
                      .heights = (uint32_t)loads->profile.heights,
                      .height_step = (float)step};
    return OK;
}

Status sph_loads_start(const SphContext *context, const SphBasin *basin, SphLoads *loads) {
    size_t count = loads->structures.count, owner_count = STRUCTURE_KINDS * basin->solids.set.count;
    int32_t *owners = NULL;
    SphStructure *frames = NULL;
    if (count == 0)
        return OK;
    TRY_ALLOCATE(context->arena, owners, owner_count);
    TRY_ALLOCATE(context->arena, frames, count);
    TRY_ALLOCATE(context->arena, loads->sums, count * loads->args.sums_each);
    for (size_t k = 0; k < owner_count; k++)
        owners[k] =
            water_structure_of(&basin->solids, k / STRUCTURE_KINDS, (int)(k % STRUCTURE_KINDS));
    for (size_t k = 0; k < count; k++) {
        const WaterStructure *structure = &loads->structures.items[k];
        frames[k] = (SphStructure){structure->base, (float)cos(structure->turn),
                                   (float)sin(structure->turn)};
    }
    SphLoadArgs *args = &loads->args;
    args->structures_of_shapes = device_clone(context->device, owners, owner_count, sizeof *owners);
    args->structures = device_clone(context->device, frames, count, sizeof *frames);
    args->sums = device_allocate(context->device, count * args->sums_each, sizeof *args->sums);
    return OK;
}

void sph_loads_release(Device *device, const SphLoads *loads) {
    device_free(device, loads->args.structures_of_shapes);
    device_free(device, loads->args.structures);
    device_free(device, loads->args.sums);
}

static void convert(const SphLoads *loads, const SphBasin *basin, size_t structure, double *load) {
    const SphScales *scales = &basin->scales;
    const int64_t *sums = loads->sums + structure * loads->args.sums_each;
    double moment = SPH_TOTALS_UNIT * scales->pressure * scales->volume;
    for (int a = 0; a < 3; a++) {
        load[LOAD_FORCE + a] = (double)sums[SPH_SUM_FORCE + a] * moment / scales->length;
        load[LOAD_MOMENT + a] = (double)sums[SPH_SUM_MOMENT + a] * moment;
    }
    double least = least_wetted_area[basin->dimensions - 2] / SPH_TOTALS_UNIT;
    for (size_t k = 0; k < loads->profile.faces * loads->profile.heights; k++) {
        const int64_t *bin = sums + SPH_SUM_FACES + SPH_FACE_SUMS * k;
        double area = (double)bin[SPH_FACE_AREA], thrust = (double)bin[SPH_FACE_THRUST];
        load[LOAD_PRESSURES + k] = thrust > 0 ? scales->pressure * thrust / fmax(area, least) : 0;
    }
    double thrust = 0, length = 0;
    for (size_t face = 0; face < loads->profile.faces; face++) {
        length += loads->open_walls[structure][face];
        thrust += loads->open_walls[structure][face] *
                  load[LOAD_PRESSURES + face * loads->profile.heights];
    }
    load[LOAD_FOOT_PRESSURE] = length > 0 ? thrust / length : 0;
}

Status sph_loads_read(const SphContext *context, const SphLoads *loads, const SphBasin *basin,
                      const SphWater *water, double *values) {
    SphLoadArgs args = loads->args;
    size_t count = loads->structures.count * args.sums_each;
    if (count == 0)
        return OK;
    args.water = *water;
    device_zero(context->device, args.sums, count * sizeof *args.sums);
    sph_sum_loads(context->device, water->particles.count, &args);
    device_download(context->device, loads->sums, args.sums, count * sizeof *args.sums);
    TRY(sph_device_status(context));
    TRY(ranks_sum(context->ranks, loads->sums, count));
    for (size_t k = 0; k < loads->structures.count; k++)
        convert(loads, basin, k, values + k * load_size(loads->profile));
    return OK;
}
