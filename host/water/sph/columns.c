#include "water/sph/columns.h"

#include <string.h>

_Static_assert((int)PARTICLE_BATCH == (int)SPH_BATCH_SIZE, "a batch is fetched in one piece");

static size_t count(void *context, struct Run *run, ParticleUse use) {
    (void)run, (void)use;
    return ((const SphBatch *)context)->water->particles.count;
}

static void fetch(void *context, struct Run *run, ParticleBatch *batch) {
    (void)run;
    SphBatch *staged = context;
    batch->count = sph_batch_download(staged, batch->first);
    for (size_t k = 0; k < batch->count; k++) {
        float values[SPH_COLUMN_COUNT];
        memcpy(values, &staged->own[k], sizeof values);
        for (size_t column = 0; column < SPH_COLUMN_COUNT; column++)
            particle_batch_column(batch, column)[k] = values[column];
    }
}

static Status adopt(void *context, struct Run *run, ParticleBatch *batch) {
    (void)run;
    for (size_t k = 0; k < batch->count; k++) {
        float values[SPH_COLUMN_COUNT];
        for (size_t column = 0; column < SPH_COLUMN_COUNT; column++)
            values[column] = particle_batch_column(batch, column)[k];
        SphParticle particle;
        memcpy(&particle, values, sizeof particle);
        sph_batch_add_own(context, particle);
    }
    return OK;
}

ParticleTable sph_columns_describe(const SphBasin *basin, SphBatch *batch,
                                   ParticleColumn columns[SPH_COLUMN_COUNT]) {
    const SphScales *scales = &basin->scales;
    const ParticleColumn table[] = {
        {"x", "m", "x", NULL, basin->origin[0], scales->length, .precise = true},
        {"y", "m", "y", NULL, basin->origin[1], scales->length, .precise = true},
        {"z", "m", "z", NULL, basin->origin[2], .scale = scales->length},
        {"volume", basin->dimensions == 2 ? "m2" : "m3", "volume", .scale = scales->volume},
        {"u", "m s-1", "velocity along x", .scale = scales->speed},
        {"v", "m s-1", "velocity along y", .scale = scales->speed},
        {"w", "m s-1", "upward velocity", .scale = scales->speed},
        {"pressure", "Pa", "pressure above that of the air", .scale = scales->pressure},
        {"viscosity", .use = PARTICLES_SAVED},
        {"effective_volume", .use = PARTICLES_SAVED}};
    _Static_assert(COUNT_OF(table) == SPH_COLUMN_COUNT, "every member has a column");
    memcpy(columns, table, sizeof table);
    return (ParticleTable){columns, SPH_COLUMN_COUNT, basin->terrain.crs, "s", batch, count,
                           fetch,   .adopt = adopt};
}
