#include "models/dsmc/columns.h"

#include <string.h>

// The tag is saved whole, and shown in its two parts.
enum { COLUMN_SPECIES = DSMC_COLUMN_COUNT, COLUMN_MEMBER, ALL_COLUMNS };

// They are shown in the order of the bins, which is the same on any number of ranks. They are saved
// by slot, with those that have departed.
static size_t count(void *state, Run *run, ParticleUse use) {
    DsmcPopulation *population = state;
    if (use == PARTICLES_SHOWN && !population->is_sorted) { // a flight of no time finds the bins
        dsmc_fly(population, run->device, 0);
        dsmc_sort(population, run->device);
    }
    return use == PARTICLES_SHOWN ? population->present : population->slots;
}

static void fetch(void *state, Run *run, ParticleBatch *batch) {
    const DsmcPopulation *population = state;
    bool gathers = batch->use == PARTICLES_SHOWN && !population->is_reordered;
    for (size_t k = 0; k < DSMC_COLUMN_COUNT; k++) {
        const float *column = population->molecules.column[k];
        if (column && gathers)
            dsmc_gather_column(population, run->device, column, batch->first, batch->count);
        if (column)
            device_download(run->device, particle_batch_column(batch, k),
                            gathers ? population->scratch.spare_column : column + batch->first,
                            batch->count * sizeof(float));
    }
    for (size_t i = 0; batch->use == PARTICLES_SHOWN && i < batch->count; i++) {
        float tag = particle_batch_column(batch, DSMC_COLUMN_TAG)[i];
        particle_batch_column(batch, COLUMN_SPECIES)[i] = (float)tag_species(tag);
        particle_batch_column(batch, COLUMN_MEMBER)[i] = (float)tag_member(tag);
    }
}

// Appends the molecules of this rank's members, in their order. Departed ones keep their slots.
static Status adopt(void *state, Run *run, ParticleBatch *batch) {
    DsmcPopulation *population = state;
    const DsmcCellGrid *grid = &population->world->grid;
    size_t kept = 0;
    for (size_t i = 0; i < batch->count; i++) {
        int own = tag_member(particle_batch_column(batch, DSMC_COLUMN_TAG)[i]) - grid->first_member;
        if (own < 0 || own >= grid->members)
            continue;
        population->present +=
            particle_batch_column(batch, DSMC_COLUMN_POSITION)[i] != DSMC_DEPARTED;
        for (size_t k = 0; k < DSMC_COLUMN_COUNT; k++) {
            float *values = particle_batch_column(batch, k);
            memmove(&values[kept], &values[i], sizeof *values); // the key is not a float
        }
        kept++;
    }
    TRY(dsmc_reserve(population, run, (double)population->slots + (double)kept));
    for (size_t k = 0; kept > 0 && k < DSMC_COLUMN_COUNT; k++)
        if (population->molecules.column[k])
            device_upload(run->device, population->molecules.column[k] + population->slots,
                          particle_batch_column(batch, k), kept * sizeof(float));
    population->slots += (uint32_t)kept;
    return OK;
}

Status dsmc_add_particles(DsmcPopulation *population, const struct DsmcOutputSettings *output,
                          Run *run) {
    const DsmcConditions *conditions = population->conditions;
    const double *origin = conditions->grid->origin;
    const double length = conditions->scales.length, speed = conditions->scales.speed;
    ParticleColumn columns[ALL_COLUMNS] = {
        {"x", "m", "x", NULL, origin[0], length, .precise = true},
        {"y", "m", "y", NULL, origin[1], length, .precise = true},
        {"z", "m", "z", NULL, origin[2], length, .precise = true},
        {"u", "m s-1", "velocity along x", .scale = speed},
        {"v", "m s-1", "velocity along y", .scale = speed},
        {"w", "m s-1", "velocity along z", .scale = speed},
        {"rotational_energy", "J", "rotational energy of a molecule",
         .scale = DSMC_BOLTZMANN * conditions->scales.temperature},
        {"tag", .use = PARTICLES_SAVED},
        {"key", .use = PARTICLES_SAVED, .is_bits = true},
        {"weight", "1", "molecules that the particle stands for",
         .scale = conditions->scales.weight},
        {"ceiling", .use = PARTICLES_SAVED},
        {"species", "1", "place of the species in the mixture, from 0", .use = PARTICLES_SHOWN},
        {"member", "1", "member of the ensemble, from 0", .use = PARTICLES_SHOWN}};
    for (int k = 0; k < ALL_COLUMNS; k++)
        columns[k].absent =
            !dsmc_has_column(population, k < DSMC_COLUMN_COUNT ? k : DSMC_COLUMN_TAG);
    return run_add_particles(
        run,
        (ParticleTable){columns, ALL_COLUMNS, NULL, "s", population, count, fetch, adopt,
                        .ranks_keep_their_own = true},
        (Stream){output->particles_every, output->node, "particles_every", .with_start = true});
}
