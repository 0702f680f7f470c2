// Puts the particles in the order of their cells, and takes the tally on the way.
#include "device/atomics.h"
#include "sph/cells.h"
#include "sph/ground.h"
#include "sph/kernels.h"
#include "sph/sides.h"

DEVICE_FN void make_key(const SphWater *water, size_t i) {
    const SphCells *cells = &water->cells;
    Float4 at = water->particles.next_position[i];
    bool leaves = i < water->particles.count && is_leaving(water, water->particles.position[i]);
    cells->keys[i] =
        leaves ? cells->end_key
               : cells_key(cells, cells_row(cells, 0, at.y), cells_row(cells, 1, at.z), at.x);
    cells->order[i] = (uint32_t)i;
}

DEVICE_FN void take_tally(const SphWater *water, size_t i, Float4 at, Float3 velocity) {
    SphTally *tally = water->tally;
    if (is_ghost(water, at)) {
        atomic_add_u32(&tally->ghosts, 1);
        return;
    }
    float speed_2 = dot3(velocity, velocity);
    atomic_max_u32(&tally->fastest, float_to_ordered(speed_2));
    atomic_max_u32(&tally->highest, float_to_ordered(at.z));
    if (!(speed_2 <= squaref(water->step.speed_limit)))
        atomic_max_u32(&tally->unstable, (uint32_t)i + 1);
    if (is_leaving(water, at))
        atomic_add_u32(&tally->leaving, 1);
    if (is_splitting(water, at))
        atomic_add_u32(&tally->splitting, 1);
    size_t patch = patch_under(&water->site, xyz(at));
    if (!water->site.patches[patch].settled) {
        atomic_max_u32(&water->patch_is_wanted[patch], 1);
        atomic_max_u32(&tally->patches_wanted, 1);
    }
}

// -1 if a comes before b, 0 if they are equal, else 1. Even NaN has its place.
DEVICE_FN int compare(Float4 a, Float4 b) {
    int order = 0;
    UNROLL for (int k = 3; k >= 0; k--) {
        uint32_t from_a = float_to_ordered(k == 3 ? a.w : component(xyz(a), k));
        uint32_t from_b = float_to_ordered(k == 3 ? b.w : component(xyz(b), k));
        order = from_a == from_b ? order : from_a < from_b ? -1 : 1;
    }
    return order;
}

DEVICE_FN int compare_with(const SphWater *water, Float4 at, Float4 velocity, size_t sorted) {
    uint32_t from = water->cells.order[sorted];
    Float4 other = water->particles.next_position[from];
    if (at.x != other.x)
        return at.x < other.x ? -1 : 1;
    int by_place = compare(at, other);
    return by_place ? by_place : compare(velocity, water->particles.velocity[from]);
}

// Particles with one key go in the order of their state, not of their history, so that every rank
// has those that it holds in the same order.
DEVICE_FN size_t final_place(const SphWater *water, size_t sorted, Float4 at, Float4 velocity) {
    const uint32_t *keys = water->cells.keys;
    size_t place = sorted;
    for (size_t k = sorted; k-- > 0 && keys[k] == keys[sorted];)
        place -= compare_with(water, at, velocity, k) < 0;
    for (size_t k = sorted + 1; k < water->particles.count && keys[k] == keys[sorted]; k++)
        place += compare_with(water, at, velocity, k) > 0;
    return place;
}

DEVICE_FN void gather(const SphWater *water, size_t sorted) {
    const SphParticles *particles = &water->particles;
    uint32_t from = water->cells.order[sorted];
    Float4 at = particles->next_position[from], velocity = particles->velocity[from];
    size_t i = final_place(water, sorted, at, velocity);
    particles->position[i] = at;
    particles->sorted_velocity[i] = velocity;
    particles->sorted_properties[i] = particles->properties[from];
    take_tally(water, i, at, xyz(velocity));
}

DEVICE_FN void index_bucket(const SphWater *water, size_t bucket) {
    const SphCells *cells = &water->cells;
    size_t key = bucket << cells->bucket_shift;
    cells->bucket_starts[bucket] =
        lower_bound(cells->keys, 0, water->particles.count,
                    key < cells->end_key ? (uint32_t)key : cells->end_key);
}

DEFINE_KERNEL(sph_make_keys, SphWater, make_key)
DEFINE_KERNEL(sph_gather, SphWater, gather)
DEFINE_KERNEL(sph_index_buckets, SphWater, index_bucket)
