#include "air/weather/point_record.h"

#include <cpl_string.h>
#include <string.h>

#include "air/weather/time_axis.h"
#include "base/input_limits.h"
#include "base/taken.h"
#include "case/table.h"
#include "geo/map_grid.h"

enum { MOST_DIMENSIONS = 6 };
static const double furthest_point = 1e5; // m, beyond the cells of any reanalysis in use

typedef struct {
    Arena *arena;
    GDALGroupH root;
    const char *axes[2]; // the names of longitude and latitude
    size_t nearest[2];
    const char *time_name;
    double *times;
    size_t time_count;
} Reading;

// Empty if there is none, or if memory runs out.
static const char *attribute(Arena *arena, GDALMDArrayH array, const char *name) {
    GDALAttributeH found = GDALMDArrayGetAttribute(array, name);
    const char *text = found ? GDALAttributeReadAsString(found) : NULL;
    text = text ? arena_format(arena, "%s", text) : NULL;
    if (found)
        GDALAttributeRelease(found);
    return text ? text : "";
}

static Status read_values(Arena *arena, GDALMDArrayH array, const GUInt64 *start,
                          const size_t *counts, size_t count, double **values) {
    TRY_ALLOCATE(arena, *values, count);
    GDALExtendedDataTypeH type = GDALExtendedDataTypeCreate(GDT_Float64);
    bool read = GDALMDArrayRead(array, start, counts, NULL, NULL, type, *values, NULL, 0);
    GDALExtendedDataTypeRelease(type);
    return read ? OK
                : BAD_INPUT("cannot read \"%s\": %s", GDALMDArrayGetName(array),
                            CPLGetLastErrorMsg());
}

// The first of these variables that the file has, if it is a list or one number; else no values.
static Status read_axis(const Reading *reading, const char *const *names, const char **name,
                        double **values, size_t *count, TimeAxis *times) {
    GDALMDArrayH array = NULL;
    for (*count = 0; !array && *names; names++)
        array = GDALGroupOpenMDArray(reading->root, *name = *names, NULL);
    if (!array)
        return OK;
    Status status = OK;
    if (GDALMDArrayGetDimensionCount(array) <= 1 &&
        GDALMDArrayGetTotalElementsCount(array) <= MOST_TABLE_LINES)
        *count = (size_t)GDALMDArrayGetTotalElementsCount(array);
    if (*count > 0)
        status = read_values(reading->arena, array, (GUInt64[]){0}, count, *count, values);
    if (status == OK && times)
        status = time_axis_parse(GDALMDArrayGetUnit(array),
                                 attribute(reading->arena, array, "calendar"), times);
    GDALMDArrayRelease(array);
    return status;
}

// Along time and an ensemble, at the nearest point. The count is 0 if it has any other axis.
static size_t choose_block(const Reading *reading, GDALMDArrayH array, GUInt64 *start,
                           size_t *counts, size_t *members) {
    size_t rank = 0, count = 1;
    GDALDimensionH *dimensions = GDALMDArrayGetDimensions(array, &rank);
    *members = 0;
    for (size_t k = 0; k < rank && k < MOST_DIMENSIONS; k++) {
        const char *name = GDALDimensionGetName(dimensions[k]);
        GUInt64 size = GDALDimensionGetSize(dimensions[k]);
        start[k] = 0, counts[k] = 1;
        if (strcmp(name, reading->axes[0]) == 0 || strcmp(name, reading->axes[1]) == 0)
            start[k] = reading->nearest[strcmp(name, reading->axes[1]) == 0];
        else if (strcmp(name, reading->time_name) == 0 && size == reading->time_count)
            counts[k] = (size_t)size, *members = 1;
        else if ((strcmp(name, "expver") == 0 || strcmp(name, "number") == 0) && size <= 100)
            counts[k] = (size_t)size, *members *= counts[k];
        else
            count = 0;
        count = count <= MOST_TABLE_LINES ? count * counts[k] : 0;
    }
    GDALReleaseDimensions(dimensions, rank);
    return rank <= MOST_DIMENSIONS && *members > 0 && count <= MOST_TABLE_LINES ? count : 0;
}

static Status read_field(const Reading *reading, GDALMDArrayH array, PointRecord *record) {
    Arena *arena = reading->arena;
    GUInt64 start[MOST_DIMENSIONS];
    size_t counts[MOST_DIMENSIONS], members = 0; // that follow each other at one time
    PointField field = {.count = choose_block(reading, array, start, counts, &members)};
    GDALExtendedDataTypeH type = GDALMDArrayGetDataType(array);
    bool is_numeric = GDALExtendedDataTypeGetClass(type) == GEDTC_NUMERIC;
    GDALExtendedDataTypeRelease(type);
    if (field.count == 0 || !is_numeric ||
        strcmp(GDALMDArrayGetName(array), reading->time_name) == 0)
        return OK;
    field.names =
        (FieldNames){arena_format(arena, "%s", GDALMDArrayGetName(array)),
                     attribute(arena, array, "standard_name"), "",
                     attribute(arena, array, "long_name"), attribute(arena, array, "coordinates")};
    TRY_MEMORY(field.names.name &&
               (field.unit = arena_format(arena, "%s", GDALMDArrayGetUnit(array))));
    TRY(read_values(arena, array, start, counts, field.count, &field.values));
    TRY_ALLOCATE(arena, field.times, field.count);
    int has_mark = 0, has_scale = 0, has_offset = 0;
    double mark = GDALMDArrayGetNoDataValueAsDouble(array, &has_mark);
    double scale = GDALMDArrayGetScale(array, &has_scale);
    double offset = GDALMDArrayGetOffset(array, &has_offset);
    for (size_t k = 0; k < field.count; k++) {
        field.times[k] = reading->times[k / members % reading->time_count];
        field.values[k] =
            has_mark && field.values[k] == mark
                ? NAN
                : (has_scale ? scale : 1) * field.values[k] + (has_offset ? offset : 0);
    }
    TRY_APPEND(arena, record->fields, record->count, field);
    return OK;
}

static Status read_fields(const Reading *reading, PointRecord *record) {
    char **names = GDALGroupGetMDArrayNames(reading->root, NULL);
    Status status = OK;
    for (char **name = names; status == OK && name && *name; name++) {
        GDALMDArrayH array = GDALGroupOpenMDArray(reading->root, *name, NULL);
        if (!array)
            continue;
        status = read_field(reading, array, record);
        GDALMDArrayRelease(array);
    }
    CSLDestroy(names);
    return status;
}

static Status read_record(Reading *reading, const char *path, const double place[2],
                          PointRecord *record) {
    double *at[2] = {NULL, NULL}, apart[2] = {INFINITY, INFINITY};
    size_t counts[2];
    TimeAxis axis = {0};
    TRY(read_axis(reading, ALIASES("longitude", "lon"), reading->axes, at, counts, NULL));
    TRY(read_axis(reading, ALIASES("latitude", "lat"), reading->axes + 1, at + 1, counts + 1,
                  NULL));
    if (!at[0] || !at[1] || (counts[0] > 1 && counts[1] > 1))
        return OK;
    TRY(read_axis(reading, ALIASES("valid_time", "time"), &reading->time_name, &reading->times,
                  &reading->time_count, &axis));
    for (size_t k = 0; reading->times && k < reading->time_count; k++)
        if (!isfinite(reading->times[k] = time_axis_at(&axis, reading->times[k])))
            return BAD_INPUT("time %zu is no date", k + 1);
    for (int a = 0; a < 2; a++)
        for (size_t k = 0; k < counts[a]; k++)
            if (fabs(remainder(at[a][k] - place[a], 360)) < apart[a])
                apart[a] = fabs(remainder(at[a][k] - place[a], 360)), reading->nearest[a] = k;
    double distance = EARTH_RADIUS * RADIANS_PER_DEGREE *
                      hypot(apart[0] * cos(place[1] * RADIANS_PER_DEGREE), apart[1]);
    double lon = at[0][reading->nearest[0]], lat = at[1][reading->nearest[1]];
    if (!(distance <= furthest_point))
        return BAD_INPUT("its point, at latitude %.3f, longitude %.3f, is %.0f km from the grid",
                         lat, lon, distance / 1000);
    taken_note(path, "one point, at latitude %.3f, longitude %.3f", lat, lon);
    return reading->time_count > 0 ? read_fields(reading, record) : OK;
}

Status point_record_read(Arena *arena, const char *path, GDALGroupH root, double lon, double lat,
                         PointRecord *record) {
    *record = (PointRecord){0};
    Reading reading = {arena, .root = root};
    Status status = root ? read_record(&reading, path, (double[]){lon, lat}, record) : OK;
    CPLErrorReset();
    return status;
}
