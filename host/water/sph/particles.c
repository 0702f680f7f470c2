#include "water/sph/particles.h"

#include "sph/kernels.h"

enum { PARTICLES_PER_BUCKET = 4, CLUSTERS_PER_SPARE_BLOCK = 4, MOST_SLOTS = 1 << 24 };
static const double finest_slots_per_length = 4, most_keys = 4e9;

static size_t clusters_of(size_t count) { return (count + CLUSTER_SIZE - 1) / CLUSTER_SIZE; }

bool sph_particles_plan_cells(SphWater *water) {
    Float3 size = water->site.size;
    // A whole number of rows spans y, in case it is periodic.
    double rows[2] = {fmax(floorf(size.y / SPH_SUPPORT), 1), ceilf(size.z / SPH_SUPPORT) + 1};
    double slots = floor(
        fmin(fmin(size.x * finest_slots_per_length, MOST_SLOTS), most_keys / (rows[0] * rows[1])));
    if (slots < size.x / SPH_SUPPORT || rows[0] > MOST_SLOTS || rows[1] > MOST_SLOTS)
        return false;
    water->cells = (SphCells){{(int)rows[0], (int)rows[1]},
                              {size.y > 0 ? (float)rows[0] / size.y : 0, 1 / SPH_SUPPORT},
                              (float)slots / size.x,
                              (uint32_t)slots,
                              .end_key = (uint32_t)(slots * rows[0] * rows[1])};
    return true;
}

double sph_particles_bytes_each(void) {
    double blocks = (1 + 1.0 / CLUSTERS_PER_SPARE_BLOCK) / CLUSTER_SIZE;
    return 4 * sizeof(Float4) + 2 * sizeof(SphProperties) + 4 * sizeof(float) +
           blocks * BLOCK_WORDS * sizeof(SphNeighbourWord) +
           (double)sizeof(uint32_t) / PARTICLES_PER_BUCKET;
}

static void *replace(Device *device, void *array, size_t count, size_t item_size) {
    device_free(device, array);
    return device_allocate(device, count, item_size);
}

static void reserve_lists(Device *device, const SphParticleStore *store, SphWater *water,
                          size_t spare_blocks) {
    SphNeighbours *neighbours = &water->neighbours;
    neighbours->first_spare = (uint32_t)clusters_of(store->capacity);
    neighbours->block_count = neighbours->first_spare + (uint32_t)spare_blocks;
    neighbours->words =
        replace(device, neighbours->words, (size_t)neighbours->block_count * BLOCK_WORDS,
                sizeof(SphNeighbourWord));
}

static void reserve_buckets(Device *device, SphParticleStore *store, SphCells *cells) {
    for (store->key_bits = 1; store->key_bits < 32 && cells->end_key >> store->key_bits;)
        store->key_bits++;
    for (cells->bucket_shift = 0;
         cells->end_key >> cells->bucket_shift > store->capacity / PARTICLES_PER_BUCKET;)
        cells->bucket_shift++;
    store->bucket_count = (size_t)(cells->end_key >> cells->bucket_shift) + 2;
    cells->bucket_starts =
        replace(device, cells->bucket_starts, store->bucket_count, sizeof(uint32_t));
}

Status sph_particles_reserve(Device *device, SphParticleStore *store, SphWater *water,
                             size_t count) {
    if (count > SPH_MOST_PARTICLES)
        return FAILED("there are more particles than one device can hold, which is %d. Use a "
                      "larger spacing, or more ranks",
                      SPH_MOST_PARTICLES);
    if (count <= store->capacity)
        return OK;
    SphParticles *particles = &water->particles;
    size_t capacity = store->capacity = CLUSTER_SIZE * clusters_of(count + store->capacity / 32);
    // With the lists freed first, growing never takes more memory than the result does.
    device_free(device, water->neighbours.words);
    water->neighbours.words = NULL;
    particles->position = device_resize(device, particles->position, capacity, sizeof(Float4));
    particles->velocity = device_resize(device, particles->velocity, capacity, sizeof(Float4));
    particles->next_position =
        device_resize(device, particles->next_position, capacity, sizeof(Float4));
    particles->properties =
        device_resize(device, particles->properties, capacity, sizeof(SphProperties));
    particles->wall_integrals =
        replace(device, particles->wall_integrals, capacity, sizeof(Float4));
    particles->sorted_properties =
        replace(device, particles->sorted_properties, capacity, sizeof(SphProperties));
    float **work[] = {&particles->source, &particles->inverse_diagonal, &particles->increment,
                      &particles->previous_increment};
    for (size_t k = 0; k < sizeof work / sizeof *work; k++)
        *work[k] = replace(device, *work[k], capacity, sizeof(float));
    reserve_buckets(device, store, &water->cells);
    reserve_lists(device, store, water, clusters_of(capacity) / CLUSTERS_PER_SPARE_BLOCK + 1);
    if (!water->tally)
        water->tally = device_allocate(device, 1, sizeof(SphTally));
    return device_error(device) ? FAILED("%s", device_error(device)) : OK;
}

void sph_particles_release(Device *device, const SphWater *water) {
    const SphParticles *particles = &water->particles;
    void *arrays[] = {particles->position,
                      particles->velocity,
                      particles->properties,
                      particles->next_position,
                      particles->wall_integrals,
                      particles->sorted_properties,
                      particles->source,
                      particles->inverse_diagonal,
                      particles->increment,
                      particles->previous_increment,
                      water->cells.bucket_starts,
                      water->neighbours.words,
                      water->tally};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        device_free(device, arrays[k]);
}

Status sph_particles_split(Device *device, SphParticleStore *store, SphWater *water) {
    size_t count = water->particles.count;
    if (store->tally.splitting == 0)
        return OK;
    TRY(sph_particles_reserve(device, store, water, count + store->tally.splitting));
    sph_mark_splits(device, count, water);
    device_scan(device, water->particles.twin_offsets, count);
    sph_split(device, count, water);
    return OK;
}

void sph_particles_sort(Device *device, SphParticleStore *store, SphWater *water, size_t arrivals,
                        SphSubdomain next) {
    SphParticles *particles = &water->particles;
    SphCells *cells = &water->cells;
    size_t count = particles->count + arrivals;
    SortBuffers buffers = {particles->sort_keys, particles->sort_values, particles->spare_sort_keys,
                           particles->spare_sort_values};
    cells->keys = buffers.keys;
    cells->order = buffers.values;
    sph_make_keys(device, count, water);
    device_sort(device, &buffers, count, store->key_bits);
    cells->keys = buffers.keys;
    cells->order = buffers.values;

    particles->count = (uint32_t)count - store->tally.leaving - store->tally.ghosts;
    water->subdomain = next;
    device_zero(device, water->tally, sizeof(SphTally));
    sph_gather(device, particles->count, water);
    SWAP(particles->velocity, particles->sorted_velocity);
    SWAP(particles->properties, particles->sorted_properties);
    sph_index_buckets(device, store->bucket_count, water);
}

void sph_particles_find_neighbours(Device *device, SphParticleStore *store, SphWater *water) {
    for (;;) {
        sph_find_neighbours(device, clusters_of(water->particles.count), water);
        device_download(device, &store->tally, water->tally, sizeof(SphTally));
        uint32_t used = store->tally.spare_blocks_used;
        if (used <= water->neighbours.block_count - water->neighbours.first_spare)
            break;
        reserve_lists(device, store, water, used + used / 4);
        if (!device_error(device))
            device_zero(device, &water->tally->spare_blocks_used, sizeof used);
    }
}
