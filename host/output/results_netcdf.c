#include "output/results_netcdf.h"

#include <dlfcn.h>
#include <string.h>

#include "output/netcdf_status.h"

enum { SMALL_CHUNK = 1024, CHUNK_CACHE_BYTES = 1 << 16 };

static int put_text(int file, int variable, const char *name, const char *text) {
    return text ? nc_put_att_text(file, variable, name, strlen(text), text) : NC_NOERR;
}

// Readers take an X or Y without a standard name for a longitude or latitude.
static const char *axis_standard_name(const AxisInfo *info) {
    if (info->standard_name || !info->role || !info->units || strcmp(info->units, "m") != 0)
        return info->standard_name;
    return *info->role == 'X'   ? "projection_x_coordinate"
           : *info->role == 'Y' ? "projection_y_coordinate"
                                : NULL;
}

static int define_axis(int file, Axis *axis) {
    const AxisInfo *info = &axis->info;
    TRY_NC(nc_def_dim(file, info->name, info->growing ? NC_UNLIMITED : info->length,
                      &axis->dimension_id));
    if (!info->units && !info->labels)
        return NC_NOERR;
    TRY_NC(nc_def_var(file, info->name, info->labels ? NC_STRING : NC_DOUBLE, 1,
                      &axis->dimension_id, &axis->variable_id));
    int id = axis->variable_id;
    TRY_NC(put_text(file, id, "units", info->units));
    TRY_NC(put_text(file, id, "long_name", info->long_name));
    TRY_NC(put_text(file, id, "standard_name", axis_standard_name(info)));
    TRY_NC(put_text(file, id, "axis", info->role));
    if (info->role && *info->role == 'Z')
        TRY_NC(put_text(file, id, "positive", "up"));
    if (info->role && *info->role == 'T')
        TRY_NC(put_text(file, id, "calendar", "standard"));
    if (info->labels)
        return nc_put_var_string(file, id, (const char **)info->labels);
    return info->growing ? NC_NOERR : nc_put_var_double(file, id, axis->values);
}

// A chunk is one record of a field, or many records of a short series.
static int define_chunks(int file, const Variable *variable, bool dense) {
    size_t chunks[SPINDRIFT_MAX_RANK + 1];
    size_t room = LARGEST_CHUNK;
    for (int k = variable->rank - 1; k >= 0; k--) {
        const Axis *axis = variable->info.axes[k];
        size_t length = axis->info.length;
        if (axis->info.growing && variable->count < SMALL_CHUNK)
            length = SMALL_CHUNK / variable->count;
        chunks[k] = length < room ? length : room;
        room /= chunks[k];
    }
    TRY_NC(nc_def_var_chunking(file, variable->id, NC_CHUNKED, chunks));
    TRY_NC(nc_set_var_chunk_cache(file, variable->id, CHUNK_CACHE_BYTES, 7, 1.0f));
    // A compressed chunk moves when it is rewritten, and leaves a hole.
    bool written_once =
        variable->growing && variable->count >= SMALL_CHUNK && variable->growing->info.length == 1;
    return written_once && !dense ? nc_def_var_deflate(file, variable->id, 1, 1, 1) : NC_NOERR;
}

static int define_variable(int file, const Results *results, Variable *variable) {
    const VariableInfo *info = &variable->info;
    int dimensions[SPINDRIFT_MAX_RANK + 1] = {0};
    int map_axes = 0;
    for (int k = 0; k < variable->rank; k++) {
        const char *role = info->axes[k]->info.role;
        dimensions[k] = info->axes[k]->dimension_id;
        map_axes += role && (*role == 'X' || *role == 'Y');
    }
    nc_type type = info->precise ? NC_DOUBLE : NC_FLOAT;
    TRY_NC(nc_def_var(file, info->name, type, variable->rank, dimensions, &variable->id));
    if (variable->rank > 0)
        TRY_NC(define_chunks(file, variable, results->dense));
    TRY_NC(nc_put_att_double(file, variable->id, "_FillValue", type, 1, &(double){NC_FILL_DOUBLE}));
    TRY_NC(put_text(file, variable->id, "units", info->units));
    TRY_NC(put_text(file, variable->id, "long_name", info->long_name));
    TRY_NC(put_text(file, variable->id, "standard_name", info->standard_name));
    if (info->standard_name && strcmp(info->standard_name, "height") == 0)
        TRY_NC(put_text(file, variable->id, "positive", "up"));
    TRY_NC(put_text(file, variable->id, "cell_methods", info->cell_methods));
    return put_text(file, variable->id, "grid_mapping",
                    results->crs && map_axes == 2 ? "crs" : NULL);
}

static int define_grid_mapping(int file, const char *wkt, const GridMapping *mapping) {
    int id = 0;
    TRY_NC(nc_def_var(file, "crs", NC_INT, 0, NULL, &id));
    TRY_NC(put_text(file, id, "long_name", "coordinate reference system"));
    TRY_NC(put_text(file, id, "grid_mapping_name", mapping->name));
    for (size_t k = 0; k < mapping->count; k++)
        TRY_NC(nc_put_att_double(file, id, mapping->parameters[k].name, NC_DOUBLE,
                                 mapping->parameters[k].count, mapping->parameters[k].values));
    return put_text(file, id, "crs_wkt", wkt);
}

static int define_attribute(int file, const Attribute *attribute) {
    int id = NC_GLOBAL;
    if (attribute->variable)
        TRY_NC(nc_inq_varid(file, attribute->variable, &id));
    if (attribute->text)
        return put_text(file, id, attribute->name, attribute->text);
    return nc_put_att_double(file, id, attribute->name, NC_DOUBLE, 1, &attribute->number);
}

int netcdf_define_results(int file, Results *results, const GridMapping *mapping) {
    TRY_NC(put_text(file, NC_GLOBAL, "Conventions", "CF-1.10"));
    TRY_NC(nc_put_att_int(file, NC_GLOBAL, "spindrift_format", NC_INT, 1,
                          &(int){RESULTS_FORMAT_VERSION}));
    for (Axis *axis = results->axes; axis; axis = axis->next)
        TRY_NC(define_axis(file, axis));
    if (results->crs)
        TRY_NC(define_grid_mapping(file, results->crs, mapping));
    for (Variable *variable = results->variables; variable; variable = variable->next)
        TRY_NC(define_variable(file, results, variable));
    for (const Attribute *attribute = results->attributes; attribute; attribute = attribute->next)
        TRY_NC(define_attribute(file, attribute));
    return NC_NOERR;
}

// HDF5 is NetCDF's dependency and not ours, so the function is looked up.
void netcdf_silence_thread(void) {
    int (*set_printer)(int64_t stack, void *printer, void *context) = NULL;
    *(void **)&set_printer = dlsym(RTLD_DEFAULT, "H5Eset_auto2");
    if (set_printer)
        set_printer(0, NULL, NULL);
}
