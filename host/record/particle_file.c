#include "record/particle_file.h"

#include <math.h>

static Status declare(ParticleFile *file) {
    const ParticleTable *table = file->table;
    Results *results = file->results;
    results->crs = table->crs;
    TRY(results_time_axis(results, "time", table->time_units, &file->time));
    TRY(results_axis(results, (AxisInfo){"particle", .growing = true, .length = PARTICLE_BATCH},
                     &file->particle));
    TRY(results_variable(
        results,
        (VariableInfo){
            "particle_count", "1", "particles at this time", {file->time}, .precise = true},
        &file->count));
    TRY_MEMORY(file->columns =
                   arena_allocate(results->arena, table->column_count, sizeof(Variable *)));
    for (size_t k = 0; k < table->column_count; k++) {
        const ParticleColumn *column = &table->columns[k];
        VariableInfo info = {column->name,     column->units,         column->long_name,
                             {file->particle}, column->standard_name, .precise = column->precise};
        if (particle_column_serves(column, PARTICLES_SHOWN))
            TRY(results_variable(results, info, &file->columns[k]));
    }
    return results_attribute(results,
                             (Attribute){"particle_count", "sample_dimension", .text = "particle"});
}

static Status write_batch(void *context, const ParticleBatch *batch) {
    const ParticleFile *file = context;
    const char *error = device_error(file->results->ranks->device);
    if (error)
        return FAILED("%s", error);
    for (size_t k = 0; k < file->table->column_count; k++)
        if (file->columns[k])
            particles_show(file->table, batch, k, file->columns[k]->values);
    return results_append_shared(file->results, file->particle, batch->count);
}

static Status write_record(void *context, struct Run *run) {
    ParticleFile *file = context;
    size_t total = 0;
    TRY(particles_visit(file->table, run, PARTICLES_SHOWN, write_batch, file));
    TRY(results_end_shared(file->results, file->particle, &total));
    *file->count->values = (double)total;
    return OK;
}

Status particle_file_plan(ParticleFile *file, Recorder *recorder) {
    if (isnan(file->stream.every))
        return OK;
    TRY(declare(file));
    file->stream.fill = write_record;
    file->stream.context = file;
    file->stream.results = file->results;
    file->stream.axis = file->time;
    return recorder_add(recorder, &file->stream);
}
