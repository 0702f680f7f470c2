#include <float.h>
#include <math.h>
#include <string.h>

#include "output/netcdf_status.h"
#include "output/results_netcdf.h"

static size_t value_count(const Variable *variable, size_t records) {
    return variable->growing ? variable->count / variable->growing->info.length * records
                             : variable->count;
}

// Rounded up, so that doubles may follow.
static size_t part_bytes(const Variable *variable, size_t records) {
    size_t count = variable->info.source.read ? 0 : value_count(variable, records);
    return (variable->info.precise ? count : (count + 1) / 2) * sizeof(double);
}

static size_t coordinate_bytes(const Axis *axis, size_t records) {
    return axis && axis->info.units ? records * sizeof(double) : 0;
}

size_t batch_bytes(const Results *results, const Axis *axis, size_t count) {
    size_t bytes = coordinate_bytes(axis, count);
    for (const Variable *variable = results->variables; variable; variable = variable->next)
        bytes += variable->growing == axis ? part_bytes(variable, count) : 0;
    return bytes;
}

static Status pack_variable(const Results *results, const Variable *variable, size_t count,
                            void *part) {
    for (size_t k = 0; k < count; k++) {
        double value = isnan(variable->values[k]) ? NC_FILL_DOUBLE : variable->values[k];
        if (variable->info.precise)
            ((double *)part)[k] = value;
        else if (fabs(value) <= FLT_MAX)
            ((float *)part)[k] = (float)value;
        else
            return FAILED("%s: cannot write results: %s is %g, which is too large to store",
                          results->name.given, variable->info.name, value);
    }
    return OK;
}

Status batch_pack(const Results *results, Batch batch) {
    char *next = (char *)batch.values + coordinate_bytes(batch.axis, batch.count);
    if (batch.axis)
        memcpy(batch.values, batch.axis->values, coordinate_bytes(batch.axis, batch.count));
    for (const Variable *variable = results->variables; variable; variable = variable->next) {
        if (variable->growing != batch.axis || variable->info.source.read)
            continue;
        TRY(pack_variable(results, variable, value_count(variable, batch.count), next));
        next += part_bytes(variable, batch.count);
    }
    return OK;
}

static int put_rows(int file, Batch batch) {
    const Variable *variable = batch.variable;
    size_t start[SPINDRIFT_MAX_RANK + 1] = {0}, count[SPINDRIFT_MAX_RANK + 1] = {0};
    for (int k = 0; k < variable->rank; k++) {
        const AxisInfo *axis = &variable->info.axes[k]->info;
        bool is_last = k == variable->rank - 1;
        start[k] = axis->growing ? batch.first : is_last ? 0 : batch.rows.first;
        count[k] = axis->growing ? 1 : is_last ? axis->length : batch.rows.count;
    }
    float *values = batch.values;
    for (size_t k = 0; k < batch.rows.count * count[variable->rank - 1]; k++)
        values[k] = isnan(values[k]) ? NC_FILL_FLOAT : values[k];
    return nc_put_vara(file, variable->id, start, count, values);
}

int netcdf_put_batch(int file, const Results *results, Batch batch) {
    if (batch.variable)
        return put_rows(file, batch);
    const char *next = (char *)batch.values + coordinate_bytes(batch.axis, batch.count);
    for (const Variable *variable = results->variables; variable; variable = variable->next) {
        if (variable->growing != batch.axis || variable->info.source.read)
            continue;
        size_t start[SPINDRIFT_MAX_RANK + 1] = {0}, count[SPINDRIFT_MAX_RANK + 1] = {0};
        for (int k = 0; k < variable->rank; k++) {
            const AxisInfo *axis = &variable->info.axes[k]->info;
            start[k] = axis->growing ? batch.first : 0;
            count[k] = axis->growing ? batch.count : axis->length;
        }
        TRY_NC(nc_put_vara(file, variable->id, start, count, next));
        next += part_bytes(variable, batch.count);
    }
    if (!batch.axis || !batch.axis->info.units)
        return NC_NOERR;
    return nc_put_vara(file, batch.axis->variable_id, &batch.first, &batch.count, batch.values);
}
