#include "output/results_copy.h"

#include <math.h>
#include <string.h>

#include "output/dataset.h"
#include "output/netcdf_status.h"

enum { VALUES_AT_ONCE = 1 << 18 };

// Reads and writes `count` records from `first` on. `shape` is that of the whole variable.
static int copy_records(int from, int to, const char *name, int growing_at, const size_t *shape,
                        size_t first, size_t count, double *buffer) {
    size_t start[SPINDRIFT_MAX_RANK + 1] = {0}, counts[SPINDRIFT_MAX_RANK + 1];
    int source = 0, target = 0;
    memcpy(counts, shape, sizeof counts);
    if (growing_at >= 0)
        start[growing_at] = first, counts[growing_at] = count;
    TRY_NC(nc_inq_varid(from, name, &source));
    TRY_NC(nc_inq_varid(to, name, &target));
    TRY_NC(nc_get_vara_double(from, source, start, counts, buffer));
    return nc_put_vara_double(to, target, start, counts, buffer);
}

static int copy_variable(int from, int to, const char *name, Axis *const *axes, int rank,
                         double *buffer, size_t room) {
    size_t shape[SPINDRIFT_MAX_RANK + 1] = {0}, records = 1, record_size = 1;
    int growing_at = -1;
    for (int k = 0; k < rank; k++) {
        shape[k] = axes[k]->info.length;
        if (axes[k]->info.growing)
            growing_at = k, records = axes[k]->records;
        else
            record_size *= shape[k];
    }
    size_t at_once = room / record_size;
    for (size_t first = 0; first < records; first += at_once)
        TRY_NC(copy_records(from, to, name, growing_at, shape, first,
                            records - first < at_once ? records - first : at_once, buffer));
    return NC_NOERR;
}

static int copy_all(Results *results, int from, double *buffer, size_t room) {
    for (Axis *axis = results->axes; axis; axis = axis->next)
        if (axis->info.growing && axis->info.units)
            TRY_NC(copy_variable(from, results->file_id, axis->info.name, &axis, 1, buffer, room));
    for (Variable *variable = results->variables; variable; variable = variable->next) {
        TRY_NC(copy_variable(from, results->file_id, variable->info.name, variable->info.axes,
                             variable->rank, buffer, room));
        for (size_t k = 0; !variable->growing && k < variable->count; k++)
            if (isnan(variable->values[k]) && buffer[k] < 0.99 * NC_FILL_DOUBLE)
                variable->values[k] = buffer[k];
    }
    return nc_sync(results->file_id);
}

static Status copy_from(Arena *arena, Results *results, const char *path) {
    size_t room = VALUES_AT_ONCE;
    for (const Variable *variable = results->variables; variable; variable = variable->next)
        room = variable->count > room ? variable->count : room;
    double *buffer = NULL;
    Dataset earlier;
    TRY_ALLOCATE(arena, buffer, room);
    TRY(dataset_open(arena, path, &earlier));
    int code = copy_all(results, earlier.id, buffer, room);
    dataset_close(&earlier);
    return code == NC_NOERR ? OK
                            : BAD_INPUT("%s: cannot carry on from the records in this file: %s",
                                        path, nc_strerror(code));
}

Status results_copy_earlier(Results *results, const char *path) {
    Arena arena = {0};
    Status status = copy_from(&arena, results, path);
    arena_release(&arena);
    return status;
}
