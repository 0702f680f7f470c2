// OUT-particles.nc: the particles or puffs at each time, as one of CF's ragged arrays.
#include "air/dispersion/dispersion.h"

enum { BATCH = 1 << 14, PLACE_COLUMNS = COLUMN_AGE + 1 };

Status particle_file_declare(Dispersion *d, Run *run) {
    static const VariableInfo places[PLACE_COLUMNS] = {
        {"x", "m", "x", .standard_name = "projection_x_coordinate", .precise = true},
        {"y", "m", "y", .standard_name = "projection_y_coordinate", .precise = true},
        {"height", "m", "height above the ground", .standard_name = "height"},
        {"age", "s", .long_name = "time since the release"}};
    ParticleFile *file = &d->particle_file;
    Results *results = run->particles;
    size_t columns = PLACE_COLUMNS + d->mixture.count;
    d->clock.particles = schedule_make(d->settings.output.particles_every, d->flow.duration, false);
    if (isnan(d->settings.output.particles_every)) {
        d->clock.particles.next = INFINITY;
        return OK;
    }
    results->crs = d->flow.crs;
    TRY_ALLOCATE(run->arena, file->columns, columns);
    TRY_ALLOCATE(run->arena, file->download, columns * BATCH);
    TRY(results_time_axis(results, "time", d->flow.time_units, &file->time));
    TRY(results_axis(results, (AxisInfo){"particle", .growing = true, .length = BATCH},
                     &file->item));
    TRY(results_variable(
        results,
        (VariableInfo){
            "particle_count", "1", "particles at this time", {file->time}, .precise = true},
        &file->count));
    TRY(results_attribute(results,
                          (Attribute){"particle_count", "sample_dimension", .text = "particle"}));
    for (size_t k = 0; k < columns; k++) {
        const Species *species = k < PLACE_COLUMNS ? NULL : &d->mixture.species[k - PLACE_COLUMNS];
        VariableInfo info =
            !species
                ? places[k]
                : (VariableInfo){
                      arena_format(run->arena, "%s_amount", species->name), species->settings->unit,
                      .long_name = arena_format(run->arena, "%s carried", species->name)};
        info.axes[0] = file->item;
        TRY(results_variable(results, info, &file->columns[k]));
    }
    return OK;
}

Status particle_file_write(Dispersion *d, Run *run) {
    const ParticleFile *file = &d->particle_file;
    const Pool *pool = &d->pool;
    size_t columns = PLACE_COLUMNS + d->mixture.count;
    size_t own = dispersion_own_count(d, run), total = 0;
    for (size_t first = 0; first < own; first += BATCH) {
        size_t count = own - first < BATCH ? own - first : BATCH, kept = 0;
        for (size_t k = 0; k < columns; k++)
            device_download(run->device, file->download + k * BATCH,
                            k < PLACE_COLUMNS ? pool_at(pool, (int)k, first)
                                              : pool_amount(pool, (int)k - PLACE_COLUMNS, first),
                            count * sizeof(float));
        TRY(run_device_status(run));
        for (size_t i = 0; i < count; i++) {
            if (file->download[COLUMN_AGE * BATCH + i] < 0)
                continue;
            for (size_t k = 0; k < columns; k++)
                file->columns[k]->values[kept] =
                    (k <= COLUMN_Y ? d->flow.origin[k] : 0) +
                    file->download[k * BATCH + i] *
                        (k < PLACE_COLUMNS ? 1 : d->mixture.species[k - PLACE_COLUMNS].scale);
            kept++;
        }
        TRY(results_append_shared(run->particles, file->item, kept));
    }
    TRY(results_end_shared(run->particles, file->item, &total));
    *file->count->values = (double)total;
    return results_append(run->particles, file->time, d->clock.time);
}
