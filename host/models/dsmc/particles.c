// OUT-particles.nc: the particles of every record one after another, and how many each has.
#include "models/dsmc/state.h"

enum { PIECE = 1 << 14, MEMBER = COLUMN_TAG + 1 }; // the tag's own variable holds the species

typedef struct ParticleFile {
    Axis *time, *particle;
    Variable *count, *columns[MEMBER + 1];
    float staged[PIECE];
} ParticleFile;

Status dsmc_declare_particles(Dsmc *dsmc, Results *results) {
    static const char *const names[][3] = {
        {"x", "m", "x"},
        {"y", "m", "y"},
        {"z", "m", "z"},
        {"u", "m s-1", "velocity along x"},
        {"v", "m s-1", "velocity along y"},
        {"w", "m s-1", "velocity along z"},
        {"rotational_energy", "J", "rotational energy of a molecule"},
        {"species", "1", "place of the species in the mixture, from 0"},
        {"member", "1", "member of the ensemble, from 0"}};
    if (isnan(dsmc->settings.output.particles_every))
        return OK;
    TRY_ALLOCATE(results->arena, dsmc->particle_file, 1);
    ParticleFile *file = dsmc->particle_file;
    TRY(results_time_axis(results, "time", "s", &file->time));
    TRY(results_axis(results,
                     (AxisInfo){"particle", NULL, "particle", .growing = true, .length = PIECE},
                     &file->particle));
    TRY(results_variable(
        results,
        (VariableInfo){
            "particle_count", "1", "particles in the record", {file->time}, .precise = true},
        &file->count));
    for (int k = 0; k <= MEMBER; k++)
        if (dsmc->molecules.column[mini(k, COLUMN_TAG)])
            TRY(results_variable(results,
                                 (VariableInfo){names[k][0],
                                                names[k][1],
                                                names[k][2],
                                                {file->particle},
                                                .precise = k < COLUMN_VELOCITY},
                                 &file->columns[k]));
    return results_attribute(
        results,
        (Attribute){.variable = "particle_count", .name = "sample_dimension", .text = "particle"});
}

static double true_value(const Dsmc *dsmc, int variable, float stored) {
    if (variable < COLUMN_VELOCITY)
        return dsmc->edges[variable][0] + stored * dsmc->scales.length;
    if (variable < COLUMN_ROTATION)
        return stored * dsmc->scales.speed;
    if (variable == COLUMN_ROTATION)
        return stored * BOLTZMANN * dsmc->scales.temperature;
    return variable == MEMBER ? tag_member(stored) : tag_species(stored);
}

// In the order of the bins, which is the same on any number of ranks. The bins' array is free.
static Status write_piece(Dsmc *dsmc, Run *run, size_t first, size_t count) {
    ParticleFile *file = dsmc->particle_file;
    float *spare = (void *)dsmc->bins;
    for (int k = 0; k <= MEMBER; k++) {
        const float *column = dsmc->molecules.column[mini(k, COLUMN_TAG)];
        if (!column)
            continue;
        if (!dsmc->is_tidy)
            dsmc_gather_column(dsmc, run->device, column, first, count, spare);
        device_download(run->device, file->staged, dsmc->is_tidy ? column + first : spare,
                        count * sizeof(float));
        for (size_t i = 0; i < count; i++)
            file->columns[k]->values[i] = true_value(dsmc, k, file->staged[i]);
    }
    TRY(run_device_status(run));
    return results_append_shared(run->particles, file->particle, count);
}

Status dsmc_write_particles(Dsmc *dsmc, Run *run) {
    ParticleFile *file = dsmc->particle_file;
    uint32_t step = dsmc->clock.step;
    if (!file ||
        (step > 0 && step != dsmc_next_due(dsmc, dsmc->settings.output.particles_every, step - 1)))
        return OK;
    if (step == 0) { // a flight of no time finds the bins
        dsmc_fly(dsmc, run->device, 0);
        dsmc_sort(dsmc, run->device);
    }
    for (size_t first = 0, end = dsmc->present; first < end; first += PIECE)
        TRY(write_piece(dsmc, run, first, end - first < PIECE ? end - first : PIECE));
    size_t total = 0;
    TRY(results_end_shared(run->particles, file->particle, &total));
    file->count->values[0] = (double)total;
    return results_append(run->particles, file->time, dsmc_time(dsmc));
}
