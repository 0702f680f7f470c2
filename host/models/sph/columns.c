// The particles as columns, for their file, the checkpoint and the public API.
#include <string.h>

#include "models/sph/state.h"

// A column for each float of an SphParticle, in its order.
enum { COLUMN_COUNT = sizeof(SphParticle) / sizeof(float) };
_Static_assert((int)PARTICLE_BATCH == (int)SPH_BATCH_SIZE, "a batch is fetched in one piece");

static size_t count(void *state, Run *run, ParticleUse use) {
    (void)run, (void)use;
    return ((Sph *)state)->water.particles.count;
}

static void fetch(void *state, Run *run, ParticleBatch *batch) {
    (void)run;
    SphBatch *staged = ((Sph *)state)->batch;
    batch->count = batch_download(staged, batch->first);
    for (size_t k = 0; k < batch->count; k++) {
        float values[COLUMN_COUNT];
        memcpy(values, &staged->own[k], sizeof values);
        for (size_t column = 0; column < COLUMN_COUNT; column++)
            particle_batch_column(batch, column)[k] = values[column];
    }
}

static Status adopt(void *state, Run *run, ParticleBatch *batch) {
    (void)run;
    for (size_t k = 0; k < batch->count; k++) {
        float values[COLUMN_COUNT];
        for (size_t column = 0; column < COLUMN_COUNT; column++)
            values[column] = particle_batch_column(batch, column)[k];
        SphParticle particle;
        memcpy(&particle, values, sizeof particle);
        batch_add_own(((Sph *)state)->batch, particle);
    }
    return OK;
}

Status sph_add_particles(Sph *sph, Run *run) {
    const SphBasin *basin = &sph->basin;
    const SphScales *scales = &basin->scales;
    const ParticleColumn columns[] = {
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
    _Static_assert(COUNT_OF(columns) == COLUMN_COUNT, "every member has a column");
    const struct SphOutput *output = &sph->settings.output;
    return run_add_particles(
        run,
        (ParticleTable){columns, COLUMN_COUNT, basin->terrain.crs, "s", sph, count, fetch,
                        .adopt = adopt},
        (Stream){output->particles_every, output->node, "particles_every", .with_start = true});
}
