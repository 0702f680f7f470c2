// Takes particles through one step of the run, in steps of their own that lengthen with age.
// Neighbours in the pool are of one age, so lanes stay in step. Each scheme compiles it once.
#pragma once

#include "device/lanes_random.h"
#include "plume/sampling.h"
#include "plume/schemes.h"

DEVICE_FN bool way_is_blocked(const WindGrid *grid, Float3 from, Float3 to) {
    return solid_at(grid, to) || solid_at(grid, scale3(add3(from, to), 0.5f));
}

// Along each axis in turn, a move into a solid is undone and that part of the velocity reversed.
DEVICE_FN void reflect_from_solids(const MoveArgs *args, Lanes3 from, Particles *p, Scheme scheme) {
    const WindGrid *grid = &args->wind.grid;
    EACH_SET_LANE(lane, lanes_min(from.z, p->at.z) < args->solid_top) {
        Float3 at = lanes3_at(from, (int)lane), to = lanes3_at(p->at, (int)lane);
        if (!way_is_blocked(grid, at, to) || solid_at(grid, at))
            continue;
        bool stopped_x = way_is_blocked(grid, at, vec3(to.x, at.y, at.z));
        at.x = stopped_x ? at.x : to.x;
        bool stopped_y = way_is_blocked(grid, at, vec3(at.x, to.y, at.z));
        at.y = stopped_y ? at.y : to.y;
        bool stopped_z = way_is_blocked(grid, at, vec3(at.x, at.y, to.z));
        LANE(p->at.x, lane) = at.x;
        LANE(p->at.y, lane) = at.y;
        LANE(p->at.z, lane) = stopped_z ? at.z : to.z;
        LANE(p->state.x, lane) *= stopped_x && scheme == SCHEME_LANGEVIN ? -1.0f : 1.0f;
        LANE(p->state.y, lane) *= stopped_y && scheme == SCHEME_LANGEVIN ? -1.0f : 1.0f;
        LANE(p->state.z, lane) *= stopped_z ? -1.0f : 1.0f;
    }
}

// The share of a move along one axis that lies between 0 and `width`.
DEVICE_FN Lanes share_inside(Lanes from, Lanes to, float width) {
    Lanes beyond = lanes_abs(to - lanes_clamp(to, 0.0f, width));
    return lanes_positive(1.0f - beyond / lanes_at_least(lanes_abs(to - from), 1e-10f));
}

// Cuts the passage short at the sides of the grid. Returns where the particle leaves by a side, or
// by the top, which the mixed layer lifts if it is deeper.
DEVICE_FN LaneMask find_leavers(const MoveArgs *args, Passage *passage, Lanes *seconds) {
    const WindGrid *grid = &args->wind.grid;
    float width = (float)grid->nx * grid->spacing, length = (float)grid->ny * grid->spacing;
    Lanes3 to = passage->to;
    LaneMask leaving = (to.x < 0.0f) | (to.x > width) | (to.y < 0.0f) | (to.y > length);
    if (lanes_set(leaving)) {
        Lanes share = lanes_min(share_inside(passage->from.x, to.x, width),
                                share_inside(passage->from.y, to.y, length));
        passage->to.x = lanes_mix(passage->from.x, to.x, share);
        passage->to.y = lanes_mix(passage->from.y, to.y, share);
        *seconds *= share;
    }
    if (!lanes_set(to.z > args->air.lid))
        return leaving;
    Lanes ground =
        lanes_ground(grid, lanes_footing(grid->nx, grid->ny, grid->inverse_spacing, to.x, to.y));
    return leaving | ((to.z > args->air.lid) & (to.z + ground > grid->top));
}

// Lets the species decay and deposit over a passage, and tallies them.
DEVICE_FN void carry_species(const MoveArgs *args, const Ledger *own, size_t first,
                             const Passage *passage, Exposure *exposure) {
    const Sampler *sampler = &args->sampler;
    Lanes inflows[MOST_DAUGHTERS];
    Carried carried;
    if (args->removal.deposits_dry)
        exposure->ground_density =
            vertical_density(passage->at.z, passage->half_height, 0.0f, sampler->lid);
    for (int s = 0; s < args->pool.species_count; s += SPECIES_AT_ONCE) {
        removal_advance(&args->removal, &args->pool, own, first, exposure, s, inflows, &carried);
        sample_air(sampler, passage, &carried);
        if (sampler->sites.receptors.count > 0)
            sample_receptors(sampler, &args->pool, first, passage, &carried);
        if (args->removal.deposits_dry)
            sample_ground(sampler, sampler->sites.height_count, passage->at, &carried, carried.dry);
        if (args->removal.deposits_wet)
            sample_ground(sampler, sampler->sites.height_count + 1, passage->at, &carried,
                          carried.wet);
    }
}

// LANE_COUNT particles, and what they carry from one part of a stride to the next.
typedef struct {
    size_t first;
    Particles p;
    Stride stride;
    Lanes3 log_gradient, from, shift, middle;
    Lanes share, dither; // random
    Lanes left;          // of the run's step, in seconds
    LaneMask present, gone;
} Group;

DEVICE_FN void load_group(const MoveArgs *args, size_t first, Scheme scheme, Group *group) {
    const Pool *pool = &args->pool;
    Lanes age = pool_ages(pool, first);
    Particles p = {pool_load3(pool, COLUMN_X, first), pool_load3(pool, COLUMN_STATE, first),
                   lanes_positive(age), lanes_bits(pool_load(pool, COLUMN_SERIAL, first))};
    group->first = first;
    group->p = p;
    group->left = lanes_positive(args->seconds + lanes_at_most(age, 0.0f));
    group->present = age > AGE_GONE;
    group->gone = lanes_not(group->present);
    if (scheme != SCHEME_PSEUDO_VELOCITY)
        return;
    group->log_gradient =
        cloud_log_gradient(&args->cloud, p.at, pool_load(pool, COLUMN_TAG, first));
    group->stride.normals =
        lanes_normals(lanes_random_bits(args->seed, p.serial, RELEASE_STEP, DRAW_OFFSET));
}

DEVICE_FN void store_group(const Pool *pool, const Group *group) {
    pool_store3(pool, COLUMN_X, group->first, group->p.at);
    pool_store3(pool, COLUMN_STATE, group->first, group->p.state);
    pool_store(pool, COLUMN_AGE, group->first,
               lanes_select(group->gone, lanes_of(AGE_GONE), group->p.age));
}

DEVICE_FN void plan_stride(const MoveArgs *args, uint32_t draw, Scheme scheme, Group *group) {
    const Lanes lid = lanes_of(args->air.lid);
    Stride *stride = &group->stride;
    Lanes wanted = lanes_at_least(args->youth * group->p.age, args->shortest);
    stride->seconds = group->left / (1.0f + lanes_whole(0.999f * group->left / wanted));
    stride->aloft = group->p.at.z > lid;
    stride->floor = lanes_where(stride->aloft, lid);
    stride->ceiling = lanes_select(stride->aloft, lanes_of(SKY), lid);
    group->from = group->p.at;
    LaneRandomBits bits = lanes_random_bits(args->seed, group->p.serial, args->step, draw);
    group->share = lanes_spare_uniform(bits.word[0]);
    group->dither = lanes_spare_uniform(bits.word[1]) - 0.5f;
    if (scheme != SCHEME_PSEUDO_VELOCITY)
        stride->normals = lanes_normals(bits);
}

DEVICE_FN void stir(const MoveArgs *args, Scheme scheme, Group *group) {
    const Stride *stride = &group->stride;
    group->shift = scheme == SCHEME_LANGEVIN
                       ? langevin_step(&args->air, stride, group->middle.z, &group->p)
                   : scheme == SCHEME_RANDOM_WALK
                       ? random_walk_step(&args->wind, &args->air, stride, &group->p)
                       : pseudo_velocity_step(args, stride, group->log_gradient, &group->p);
}

// Where the midpoint rule takes the wind.
DEVICE_FN void find_middle(const WindField *wind, Group *group) {
    const Lanes3 from = group->from, shift = group->shift;
    group->middle = lanes3(from.x + 0.5f * shift.x, from.y + 0.5f * shift.y, shift.z);
    if (!wind_is_uniform(wind))
        group->middle = lanes3_add_scaled(group->middle, lanes_wind_near(wind, group->middle),
                                          0.5f * group->stride.seconds);
}

// Adds the wind's shift to the turbulent one.
DEVICE_FN void advect(const WindField *wind, Group *group) {
    group->shift = lanes3_add_scaled(lanes3(group->shift.x, group->shift.y, lanes_of(0.0f)),
                                     lanes_wind_at(wind, group->middle), group->stride.seconds);
}

DEVICE_FN void finish_stride(const MoveArgs *args, const Ledger *own, Scheme scheme, Group *group) {
    const Lanes zero = lanes_of(0.0f), seconds = group->stride.seconds;
    const Lanes3 from = group->from, shift = group->shift;
    Particles *p = &group->p;
    p->at = lanes3(from.x + shift.x, from.y + shift.y, lanes_abs(p->at.z + shift.z));
    if (args->pool.first_amount > COLUMN_SETTLING)
        p->at.z -= pool_load(&args->pool, COLUMN_SETTLING, group->first) * seconds;
    LaneMask sunk = p->at.z < 0.0f;
    p->at.z = lanes_positive(p->at.z);
    if (args->wind.grid.solid)
        reflect_from_solids(args, from, p, scheme);

    Passage passage = {from, p->at, from, zero, zero, zero};
    Exposure exposure = {seconds, zero, zero, sunk, group->dither, zero};
    LaneMask leaving = find_leavers(args, &passage, &exposure.seconds) & (seconds > 0.0f);
    exposure.landed &= lanes_not(leaving);
    // Heights between the two ends would shun the ground, so the nearer end stands in.
    Lanes share = group->share;
    passage.at =
        lanes3(lanes_mix(from.x, passage.to.x, share), lanes_mix(from.y, passage.to.y, share),
               lanes_select(share < 0.5f, from.z, p->at.z));
    passage.weight = exposure.seconds * (1.0f / SITE_SECONDS);
    passage_set_widths(&passage, &args->sampler, p->age + 0.5f * seconds);
    carry_species(args, own, group->first, &passage, &exposure);
    if (lanes_set(leaving))
        pool_book_departure(&args->pool, own, group->first, leaving);
    p->age += seconds;
    group->gone |= leaving | exposure.landed;
    group->left = lanes_select(group->gone, zero, group->left - seconds);
}

// A stride is one long chain of look-ups and divisions. A processor overlaps those of several
// groups only if each loop over them is short.
enum { GROUPS = LANE_COUNT > 1 ? 8 : 1, MOVED_AT_ONCE = GROUPS * LANE_COUNT };
#define EACH_GROUP(k, set) \
    for (int k = 0; (k) < GROUPS; (k)++) \
        if ((set) >> (k)&1u)

DEVICE_FN void move_particles(const MoveArgs *args, size_t first, Scheme scheme) {
    const Lanes one = lanes_of(1.0f);
    Ledger own = ledger_of(&args->ledger, first);
    Group groups[GROUPS];
    uint32_t loaded = 0, busy = 0; // a bit for each group
    for (int k = 0; k < GROUPS && first < args->pool.count; k++, first += LANE_COUNT) {
        if (!lanes_set(pool_ages(&args->pool, first) > AGE_GONE))
            continue;
        load_group(args, first, scheme, &groups[k]);
        loaded |= 1u << k;
        busy |= (uint32_t)(lanes_set(groups[k].left > 0.0f) != 0) << k;
    }
    Lanes updates = lanes_of(0.0f), gone = updates;
    for (uint32_t draw = 0; busy; draw++) {
        EACH_GROUP(k, busy) { plan_stride(args, draw, scheme, &groups[k]); }
        if (scheme == SCHEME_LANGEVIN) {
            EACH_GROUP(k, busy) { climb(&args->air, &groups[k].stride, 0, &groups[k].p); }
            EACH_GROUP(k, busy) {
                groups[k].middle.z = groups[k].p.at.z;
                climb(&args->air, &groups[k].stride, 1, &groups[k].p);
            }
        }
        EACH_GROUP(k, busy) { stir(args, scheme, &groups[k]); }
        EACH_GROUP(k, busy) { find_middle(&args->wind, &groups[k]); }
        EACH_GROUP(k, busy) { advect(&args->wind, &groups[k]); }
        EACH_GROUP(k, busy) {
            updates += lanes_where(groups[k].left > 0.0f, one);
            finish_stride(args, &own, scheme, &groups[k]);
            busy ^= (uint32_t)!lanes_set(groups[k].left > 0.0f) << k;
        }
    }
    EACH_GROUP(k, loaded) {
        store_group(&args->pool, &groups[k]);
        gone += lanes_where(groups[k].gone & groups[k].present, one);
    }
    ledger_count(&own, COUNTER_UPDATES, updates);
    ledger_count(&own, COUNTER_GONE, gone);
}

#define DEFINE_MOVE_KERNEL(name, scheme) \
    DEVICE_FN void name##_items(const MoveArgs *args, size_t first) { \
        move_particles(args, first, scheme); \
    } \
    DEFINE_STRIDED_KERNEL(name, MoveArgs, name##_items, MOVED_AT_ONCE)
