// Puts the particles in the order of their cells, and takes the tally on the way.
#include "device/atomics.h"
#include "sph/cells.h"
#include "sph/ground.h"
#include "sph/kernels.h"
#include "sph/sides.h"

DEVICE_FN void make_key(const Water *water, size_t i) {
    const Cells *cells = &water->cells;
    Float4 at = water->particles.predicted[i];
    bool leaves = i < water->particles.count && is_leaving(water, water->particles.position[i]);
    cells->keys[i] =
        leaves ? cells->end_key
               : cells_key(cells, cells_row(cells, 0, at.y), cells_row(cells, 1, at.z), at.x);
    cells->order[i] = (uint32_t)i;
}

DEVICE_FN void take_tally(const Water *water, size_t i, Float4 at, Float3 velocity) {
    Tally *tally = water->tally;
    float speed_2 = dot3(velocity, velocity);
    atomic_max_u32(&tally->fastest, float_to_ordered(speed_2));
    atomic_max_u32(&tally->highest, float_to_ordered(at.z));
    if (!(speed_2 <= squaref(water->step.speed_limit)))
        atomic_max_u32(&tally->unstable, (uint32_t)i + 1);
    if (is_leaving(water, at))
        atomic_add_u32(&tally->leaving, 1);
    if (is_splitting(water, at))
        atomic_add_u32(&tally->splitting, 1);
    size_t patch = patch_index(&water->site, xyz(at));
    if (!water->site.patches[patch].settled) {
        atomic_max_u32(&water->patch_is_wanted[patch], 1);
        atomic_max_u32(&tally->patches_wanted, 1);
    }
}

DEVICE_FN void gather(const Water *water, size_t i) {
    const Particles *particles = &water->particles;
    uint32_t from = water->cells.order[i];
    Float4 at = particles->predicted[from], velocity = particles->velocity[from];
    particles->position[i] = at;
    particles->wall[i] = velocity;
    particles->spare_traits[i] = particles->traits[from];
    take_tally(water, i, at, xyz(velocity));
}

DEVICE_FN void index_bucket(const Water *water, size_t bucket) {
    const Cells *cells = &water->cells;
    size_t key = bucket << cells->bucket_shift;
    cells->bucket_starts[bucket] =
        lower_bound(cells->keys, 0, water->particles.count,
                    key < cells->end_key ? (uint32_t)key : cells->end_key);
}

DEFINE_KERNEL(sph_make_keys, Water, make_key)
DEFINE_KERNEL(sph_gather, Water, gather)
DEFINE_KERNEL(sph_index_buckets, Water, index_bucket)
