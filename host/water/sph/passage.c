#include "water/sph/passage.h"

#include "sph/inflow.h"
#include "sph/kernels.h"

enum { MOST_LAYERS_BORN = 64 };

static void want_ground(Device *device, const SphBasin *basin, const SphWater *water, int side) {
    size_t last = SIZE_MAX;
    for (uint32_t k = 0; k < water->sides[side].count; k++) {
        size_t patch = patch_under(&basin->site, side_place(water, side, (float)k + 0.5f, 0));
        if (patch != last)
            device_upload(device, water->patch_is_wanted + patch, &(uint32_t){1}, sizeof(uint32_t));
        last = patch;
    }
}

static Status open_accounts(const SphContext *context, const SphBoundaries *boundaries,
                            SphWater *water) {
    SphStretches *stretches = &water->stretches;
    SphPassage *passages = NULL;
    SphAccount *accounts = NULL;
    TRY_ALLOCATE(context->arena, passages, stretches->count);
    TRY_ALLOCATE(context->arena, accounts, stretches->count);
    for (int side = 0; side < UPRIGHT_SIDES; side++)
        for (uint32_t k = 0, first = water->sides[side].first; k < water->sides[side].count; k++) {
            const SphShore *shore = &boundaries->of[side].shores[k];
            passages[first + k].floor = (float)shore->floor;
            accounts[first + k] = (SphAccount){.outside_depth = -1};
        }
    stretches->passages =
        device_clone(context->device, passages, stretches->count, sizeof *passages);
    stretches->accounts =
        device_clone(context->device, accounts, stretches->count, sizeof *accounts);
    return OK;
}

Status sph_passages_start(const SphContext *context, const SphBoundaries *boundaries,
                          const SphBasin *basin, SphPassages *passages, SphWater *water) {
    Device *device = context->device;
    SphStretches *stretches = &water->stretches;
    size_t count = stretches->count;
    if (count == 0)
        return OK;
    TRY_ALLOCATE(context->arena, passages->outside, count);
    TRY_ALLOCATE(context->arena, passages->carried, count);
    stretches->births_each = (uint32_t)((basin->dimensions == 2 ? 1 : SPH_STRETCH_WIDTH) *
                                        fmin(ceilf(basin->site.size.z), MOST_LAYERS_BORN));
    stretches->outside = device_allocate(device, count, sizeof *stretches->outside);
    stretches->inside = device_allocate(device, count, sizeof *stretches->inside);
    stretches->carried = device_allocate(device, count, sizeof *stretches->carried);
    stretches->births = device_allocate(device, count * stretches->births_each, sizeof(SphBirth));
    stretches->birth_count = device_allocate(device, 1, sizeof(uint32_t));
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        if (boundaries->of[k].maker.profiles)
            water->sides[k].profile =
                device_allocate(device, water->sides[k].count, sizeof(SphProfile));
        want_ground(device, basin, water, k);
    }
    return open_accounts(context, boundaries, water);
}

void sph_passages_release(Device *device, const SphWater *water) {
    const SphStretches *stretches = &water->stretches;
    void *arrays[] = {stretches->outside,    stretches->inside,   stretches->passages,
                      stretches->carried,    stretches->accounts, stretches->births,
                      stretches->birth_count};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        device_free(device, arrays[k]);
    for (int k = 0; k < UPRIGHT_SIDES; k++)
        device_free(device, water->sides[k].profile);
}

static void upload_outside(Device *device, const SphBoundaries *boundaries, const SphBasin *basin,
                           double time, SphPassages *passages, SphWater *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        SphSide *side = &water->sides[k];
        bool is_steady = boundaries->of[k].given->kind >= 0; // a side that is only a word
        if (side->count == 0 || (is_steady && passages->is_uploaded))
            continue;
        side->rule = sph_boundaries_outside(boundaries, basin, water, k, time, passages->outside);
        device_upload(device, water->stretches.outside + side->first, passages->outside,
                      side->count * sizeof *passages->outside);
        if (side->profile)
            device_upload(device, side->profile, boundaries->of[k].maker.profiles,
                          side->count * sizeof *side->profile);
    }
    passages->is_uploaded = true;
}

Status sph_passages_plan(const SphContext *context, const SphBoundaries *boundaries,
                         const SphBasin *basin, double time, SphHalos *halos, SphPassages *passages,
                         SphWater *water) {
    Device *device = context->device;
    const SphStretches *stretches = &water->stretches;
    if (stretches->count == 0)
        return OK;
    upload_outside(device, boundaries, basin, time, passages, water);
    sph_gauge_sides(device, stretches->count, water);
    TRY(sph_halos_merge(context, halos, stretches->inside,
                        stretches->count * sizeof *stretches->inside));
    if (passages->surroundings)
        passages->surroundings->fill_outside(passages->surroundings->context, water);
    device_zero(device, stretches->birth_count, sizeof(uint32_t));
    sph_plan_passage(device, stretches->count, water);
    device_download(device, &passages->births, stretches->birth_count, sizeof(uint32_t));
    return sph_device_status(context);
}

static Status sum_over_ranks(const SphContext *context, SphCarried *host,
                             const SphStretches *stretches) {
    size_t bytes = stretches->count * sizeof *host;
    device_download(context->device, host, stretches->carried, bytes);
    TRY(ranks_reduce(context->ranks, RANKS_SUM, RANKS_INT64, host, bytes / sizeof(int64_t)));
    device_upload(context->device, stretches->carried, host, bytes);
    return OK;
}

Status sph_passages_finish(const SphContext *context, SphPassages *passages,
                           SphParticleStore *store, SphWater *water, size_t *arrivals) {
    if (water->stretches.count == 0)
        return OK;
    size_t first = water->particles.count + *arrivals;
    TRY(sph_particles_reserve(context->device, store, water, first + passages->births));
    sph_add_births(context->device, passages->births, &(SphBirthArgs){*water, (uint32_t)first});
    *arrivals += passages->births;
    if (context->ranks->count > 1)
        TRY(sum_over_ranks(context, passages->carried, &water->stretches));
    sph_settle_passage(context->device, water->stretches.count, water);
    return OK;
}

static const StoredMember account_members[] = {
    {STORED("volume", SphAccount, carried.volume)},
    {STORED("momentum_x", SphAccount, carried.momentum[0])},
    {STORED("momentum_y", SphAccount, carried.momentum[1])},
    {STORED("owed", SphAccount, owed)},
    {STORED("unborn", SphAccount, unborn)},
    {STORED("birthplace", SphAccount, birthplace)},
    {STORED("speed", SphAccount, speed)},
    {STORED("outside_depth", SphAccount, outside_depth)}};

void sph_passages_checkpoint(const SphWater *water, const char *name, Checkpoint *checkpoint) {
    if (water->stretches.count > 0 &&
        checkpoint_has(checkpoint, checkpoint_name("%s/owed", name).text))
        checkpoint_device(checkpoint, name, STRUCT_LAYOUT(SphAccount, account_members),
                          water->stretches.accounts, water->stretches.count);
}
