#include "air/flow/probes.h"

#include <stdlib.h>
#include <string.h>

#include "geo/crs.h"
#include "output/axes.h"

typedef struct BearingSettings BearingSettings;
enum { MOST_ON_ARCS = 1000000 };

static const Setting bearing_settings[] = {
    {NUMBER(BearingSettings, from, "degree"), BETWEEN(-360, 360), .fallback = "0",
     .help = "The first, clockwise from true north"},
    {NUMBER(BearingSettings, to, "degree"), BETWEEN(-360, 720), .fallback = "360",
     .help = "The last, going clockwise"},
    {NUMBER(BearingSettings, step, "degree"), BETWEEN(1e-3, 360), .fallback = "10",
     .help = "The step"},
    {0}};

static const Setting arc_settings[] = {
    {GROUP(ArcSettings, centre, place_settings), .required = true, .help = "Centre of the arcs"},
    {LIST(ArcSettings, radii, .type = SETTING_NUMBER, .unit = "m", POSITIVE), .required = true,
     .help = "One for each arc"},
    {GROUP(ArcSettings, bearings, bearing_settings), .help = "Directions from the centre"},
    {NUMBER(ArcSettings, height, "m"), AT_LEAST(0), .help = "Above the ground"},
    {0}};

const Setting air_probe_settings[] = {
    {NAMED(AirProbeSettings, points, place_settings),
     .help = "Places by name, as [x, y, height] or {lat, lon, height}"},
    {PATH(AirProbeSettings, file), .help = "A table of name, x and y or lat and lon, and height"},
    {LIST(AirProbeSettings, arcs, GROUP_ITEM(arc_settings)), .help = "Probes named RADIUS_BEARING"},
    {NUMBER(AirProbeSettings, height, "m"), AT_LEAST(0),
     .help = "Above the ground, for probes that give none"},
    {NUMBER(AirProbeSettings, every, "s"), POSITIVE,
     .help = "Time between records; by default that of the output"},
    {0}};

typedef struct {
    Arena *arena;
    const Flow *flow;
    double height;
    AirProbes *probes;
} Reading;

static Status add_probe(const Reading *reading, const char *name, double x, double y,
                        double height) {
    const Flow *flow = reading->flow;
    const WindGrid *grid = &flow->grid;
    AirProbes *probes = reading->probes;
    double width = (double)grid->nx * grid->spacing, depth = (double)grid->ny * grid->spacing;
    double east = x - flow->origin[0], north = y - flow->origin[1], slack = 1e-6 * (width + depth);
    TRY_MEMORY(name);
    if (!(east >= -slack && east <= width + slack && north >= -slack && north <= depth + slack))
        return BAD_INPUT("probe \"%s\" at %.10g, %.10g is off the grid, which runs from %.10g, "
                         "%.10g to %.10g, %.10g",
                         name, x, y, flow->origin[0], flow->origin[1], flow->origin[0] + width,
                         flow->origin[1] + depth);
    height = isnan(height) ? reading->height : height;
    Float3 point = vec3((float)fmin(fmax(east, 0), width), (float)fmin(fmax(north, 0), depth),
                        (float)fmin(fabs(height), 1e9));
    if (height < 0 || point.z > grid->top - ground_at(grid, point.x, point.y))
        return BAD_INPUT("probe \"%s\" is %s: its height above the ground is %g m", name,
                         height < 0 ? "under the ground" : "above the top of the grid", height);
    if (solid_at(grid, point))
        warning("probe \"%s\" is inside a solid", name);
    size_t count = probes->count;
    TRY_APPEND(reading->arena, probes->names, count, name);
    TRY_APPEND(reading->arena, probes->points, probes->count, point);
    return OK;
}

static Status add_point(const Reading *reading, const Place *place) {
    Vector at;
    TRY(place_resolve(place, reading->flow->crs, &at));
    if (at.count < 2)
        return BAD_CASE(place->node, NULL, "a probe needs x and y");
    TRY_AT(
        place->node, NULL,
        add_probe(reading, place->node->key, at.at[0], at.at[1], at.count == 3 ? at.at[2] : NAN));
    return OK;
}

static Status read_places(Arena *arena, const Table *table, const char *crs, double **x,
                          double **y) {
    size_t across = 0, up = 0;
    bool metric = table_find(table, ALIASES("x", "easting", "east"), &across) &&
                  table_find(table, ALIASES("y", "northing", "north"), &up);
    if (!metric && !(table_find(table, ALIASES("lon", "longitude", "long"), &across) &&
                     table_find(table, ALIASES("lat", "latitude"), &up)))
        return BAD_INPUT("%s: probes need columns x and y, or lat and lon", table->path);
    TRY(table_numbers(arena, table, across, metric ? "m" : NULL, x));
    TRY(table_numbers(arena, table, up, metric ? "m" : NULL, y));
    for (size_t row = 0; row < table->row_count; row++)
        if (isnan((*x)[row] + (*y)[row]))
            return BAD_INPUT("%s:%zu: a coordinate is missing", table->path, table->lines[row]);
    if (!metric && !crs)
        return BAD_INPUT("%s: lat and lon need \"crs\", or a terrain that has a coordinate system",
                         table->path);
    return metric ? OK : crs_transform(CRS_LONGITUDE_LATITUDE, crs, table->row_count, *x, *y);
}

static Status add_table(const Reading *reading, const char *path) {
    Table table;
    double *x = NULL, *y = NULL, *heights = NULL;
    size_t names = 0, column = 0;
    TRY(table_read(reading->arena, path, &table));
    TRY(read_places(reading->arena, &table, reading->flow->crs, &x, &y));
    if (table_find(&table, ALIASES("height", "z", "height agl"), &column))
        TRY(table_numbers(reading->arena, &table, column, "m", &heights));
    bool named =
        table_find(&table, ALIASES("name", "id", "station", "probe", "receptor", "site"), &names);
    for (size_t row = 0; row < table.row_count; row++) {
        const char *name = named && *table_cell(&table, row, names)
                               ? table_cell(&table, row, names)
                               : arena_format(reading->arena, "%zu", row + 1);
        Status status = add_probe(reading, name, x[row], y[row], heights ? heights[row] : NAN);
        if (status != OK)
            return set_message("%s:%zu: %s", path, table.lines[row], spindrift_message()), status;
    }
    return OK;
}

static Status add_arcs(const Reading *reading, const ArcSettings *arcs) {
    const BearingSettings *bearings = &arcs->bearings;
    Vector centre;
    TRY(place_resolve(&arcs->centre, reading->flow->crs, &centre));
    if (centre.count != 2)
        return BAD_CASE(arcs->node, "centre", "the centre has two coordinates, x and y");
    double sweep = bearings->to - bearings->from;
    sweep += sweep < 0 ? 360 * ceil(-sweep / 360) : 0;
    // A full circle does not come back to its first probe.
    size_t count = 1 + (size_t)(fmin(sweep + 1e-9, 360 - 1e-9) / bearings->step);
    if (count * arcs->radii.count > MOST_ON_ARCS)
        return BAD_CASE(arcs->node, NULL, "these arcs have over %d probes", MOST_ON_ARCS);
    for (size_t arc = 0; arc < arcs->radii.count; arc++)
        for (size_t k = 0; k < count; k++) {
            double radius = arcs->radii.items[arc],
                   bearing = bearings->from + (double)k * bearings->step;
            bearing += bearing > 360 ? -360 : bearing < 0 ? 360 : 0;
            double angle = bearing * M_PI / 180 + reading->flow->north;
            TRY_AT(arcs->node, "radii",
                   add_probe(reading, arena_format(reading->arena, "%.10g_%g", radius, bearing),
                             centre.at[0] + radius * sin(angle), centre.at[1] + radius * cos(angle),
                             arcs->height));
        }
    return OK;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static Status require_distinct(Arena *arena, const Node *node, const AirProbes *probes) {
    const char **sorted = NULL;
    if (probes->count < 2)
        return OK;
    TRY_ALLOCATE(arena, sorted, probes->count);
    qsort(memcpy(sorted, probes->names, probes->count * sizeof *sorted), probes->count,
          sizeof *sorted, compare_names);
    for (size_t k = 1; k < probes->count; k++)
        if (strcmp(sorted[k - 1], sorted[k]) == 0)
            return BAD_CASE(node, NULL, "two probes are called \"%s\"", sorted[k]);
    return OK;
}

Status air_probes_read(Arena *arena, const AirProbeSettings *settings, const Flow *flow,
                       double default_height, AirProbes *probes) {
    Reading reading = {arena, flow, isnan(settings->height) ? default_height : settings->height,
                       probes};
    *probes = (AirProbes){0};
    for (size_t k = 0; k < settings->points.count; k++)
        TRY(add_point(&reading, &settings->points.items[k]));
    if (settings->file)
        TRY_AT(settings->node, "file", add_table(&reading, settings->file));
    for (size_t k = 0; k < settings->arcs.count; k++)
        TRY(add_arcs(&reading, &settings->arcs.items[k]));
    return require_distinct(arena, settings->node, probes);
}

Status air_probes_declare(const AirProbes *probes, const Flow *flow, Results *results,
                          Axis **axis) {
    static const char *const names[3][2] = {
        {"probe_x", "x of the probe"},
        {"probe_y", "y of the probe"},
        {"probe_height", "height of the probe above the ground"}};
    Variable *made[3];
    TRY(results_probe_axis(results, probes->names, probes->count, axis));
    for (int a = 0; a < 3; a++)
        TRY(results_variable(
            results, (VariableInfo){names[a][0], "m", names[a][1], {*axis}, .precise = true},
            &made[a]));
    for (size_t k = 0; k < probes->count; k++) {
        made[0]->values[k] = flow->origin[0] + probes->points[k].x;
        made[1]->values[k] = flow->origin[1] + probes->points[k].y;
        made[2]->values[k] = probes->points[k].z;
    }
    return OK;
}
