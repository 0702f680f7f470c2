// From one file of the same results to another.
#include <stdlib.h>
#include <string.h>

#include "output/netcdf_status.h"
#include "output/results_netcdf.h"

enum { VALUES_AT_ONCE = 1 << 18 };

typedef struct {
    size_t start[SPINDRIFT_MAX_RANK + 1], count[SPINDRIFT_MAX_RANK + 1];
} Slab;

typedef struct {
    int from, to, source, target; // files, and the variable in each
    void *buffer;
} Copy;

static int copy_slab(const Copy *copy, const Slab *slab) {
    TRY_NC(nc_get_vara(copy->from, copy->source, slab->start, slab->count, copy->buffer));
    return nc_put_vara(copy->to, copy->target, slab->start, slab->count, copy->buffer);
}

// The earlier file of a resumed run may be anything.
static int find_variable(Copy *copy, const char *name, int rank, size_t *value_bytes) {
    nc_type source_type = NC_NAT, type = NC_NAT;
    int source_rank = 0;
    TRY_NC(nc_inq_varid(copy->to, name, &copy->target));
    TRY_NC(nc_inq_var(copy->from, copy->source, NULL, &source_type, &source_rank, NULL, NULL));
    TRY_NC(nc_inq_vartype(copy->to, copy->target, &type));
    *value_bytes = type == NC_DOUBLE ? sizeof(double) : sizeof(float);
    return source_type != type ? NC_EBADTYPE : source_rank != rank ? NC_EBADDIM : NC_NOERR;
}

static int copy_variable(Copy copy, const char *name, Axis *const *axes, int rank) {
    Slab slab = {0};
    size_t first = 0, end = 1, record_size = 1, value_bytes = 0;
    int growing_at = -1;
    for (int k = 0; k < rank; k++) {
        slab.count[k] = axes[k]->info.length;
        if (axes[k]->info.growing)
            growing_at = k, first = axes[k]->gap_first, end = axes[k]->gap_end;
        else
            record_size *= slab.count[k];
    }
    if (first == end || record_size == 0)
        return NC_NOERR;
    if (nc_inq_varid(copy.from, name, &copy.source) == NC_ENOTVAR) {
        if (growing_at >= 0) // an older version wrote the file
            warning("the earlier results have no \"%s\", so its records so far are empty", name);
        return NC_NOERR;
    }
    TRY_NC(find_variable(&copy, name, rank, &value_bytes));
    size_t at_once = VALUES_AT_ONCE / record_size + 1;
    copy.buffer =
        malloc((end - first < at_once ? end - first : at_once) * record_size * value_bytes);
    int code = copy.buffer ? NC_NOERR : NC_ENOMEM;
    for (; first < end && code == NC_NOERR; first += at_once) {
        if (growing_at >= 0) {
            slab.start[growing_at] = first;
            slab.count[growing_at] = end - first < at_once ? end - first : at_once;
        }
        code = copy_slab(&copy, &slab);
    }
    free(copy.buffer);
    return code;
}

int netcdf_copy_gaps(int from, int to, const Results *results, bool fixed) {
    Copy copy = {.from = from, .to = to};
    for (Axis *axis = results->axes; axis; axis = axis->next)
        if (axis->info.growing && axis->info.units)
            TRY_NC(copy_variable(copy, axis->info.name, &axis, 1));
    for (const Variable *variable = results->variables; variable; variable = variable->next)
        if (variable->growing || fixed)
            TRY_NC(copy_variable(copy, variable->info.name, variable->info.axes, variable->rank));
    return NC_NOERR;
}

static int list_dimensions(Arena *arena, int file, const char ***names, size_t *count) {
    int dimensions = 0;
    TRY_NC(nc_inq_ndims(file, &dimensions));
    *names = arena_allocate(arena, (size_t)dimensions, sizeof(const char *));
    for (*count = 0; *count < (size_t)dimensions; ++*count) {
        char name[NC_MAX_NAME + 1];
        TRY_NC(nc_inq_dimname(file, (int)*count, name));
        const char *copy = arena_text(arena, name, strlen(name));
        if (!*names || !copy)
            return NC_ENOMEM;
        (*names)[*count] = copy;
    }
    return NC_NOERR;
}

Status results_read_axis_names(Arena *arena, FileName name, const char ***names, size_t *count) {
    const char *path = file_on_disk(arena, name.path);
    TRY_MEMORY(path);
    int file = 0, code = nc_open(path, NC_NOWRITE, &file);
    if (code == NC_NOERR) {
        code = list_dimensions(arena, file, names, count);
        nc_close(file);
    }
    return code == NC_NOERR ? OK
                            : BAD_INPUT("%s: cannot carry on from the records in this file: %s",
                                        name.given, nc_strerror(code));
}
