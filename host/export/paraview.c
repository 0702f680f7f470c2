// A time series for ParaView: a .pvd that lists one VTK XML file for each record. Fields become
// structured grids draped over the terrain, and particles become points.
#include <math.h>
#include <string.h>

#include "export/export.h"
#include "export/export_file.h"

typedef struct {
    Section *arrays;
    size_t array_count;
    size_t size[3]; // of a grid; all 0 for particles
    double *points; // x, y, z of each
    size_t point_count;
} Piece;

static void print_xml_text(const char *text, FILE *file) {
    for (; *text; text++)
        fprintf(file, strchr("<>&\"\t\n\r", *text) ? "&#%d;" : "%c", *text);
}

static void declare_array(const char *name, int components, size_t count, size_t *offset,
                          FILE *file) {
    fputs("<DataArray type=\"Float64\" Name=\"", file);
    print_xml_text(name, file);
    fprintf(file, "\" NumberOfComponents=\"%d\" format=\"appended\" offset=\"%zu\"/>\n", components,
            *offset);
    *offset += sizeof(uint64_t) + (size_t)components * count * sizeof(double);
}

static void append_array(const double *values, size_t count, FILE *file) {
    fwrite(&(uint64_t){count * sizeof *values}, sizeof(uint64_t), 1, file);
    fwrite(values, sizeof *values, count, file);
}

// Points are drawn only if a cell holds them, so one holds them all.
static void declare_vertices(size_t count, size_t offset, FILE *file) {
    fprintf(file,
            "<Verts>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"appended\" "
            "offset=\"%zu\"/>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"appended\" "
            "offset=\"%zu\"/>\n</Verts>\n",
            offset, offset + (1 + count) * sizeof(uint64_t));
}

static void append_vertices(size_t count, FILE *file) {
    fwrite(&(uint64_t){count * sizeof(uint64_t)}, sizeof(uint64_t), 1, file);
    for (uint64_t point = 0; point < count; point++)
        fwrite(&point, sizeof point, 1, file);
    fwrite((uint64_t[]){sizeof(uint64_t), count}, sizeof(uint64_t), 2, file);
}

static Status write_piece(const char *path, const Piece *piece) {
    FILE *file = NULL;
    TRY(export_open(path, &file));
    const char *kind = piece->size[0] ? "StructuredGrid" : "PolyData";
    char extent[96];
    snprintf(extent, sizeof extent, "Extent=\"0 %zu 0 %zu 0 %zu\"", piece->size[0] - 1,
             piece->size[1] - 1, piece->size[2] - 1);
    fprintf(
        file,
        "<VTKFile type=\"%s\" version=\"1.0\" header_type=\"UInt64\" byte_order=\"%sEndian\">\n",
        kind, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little");
    if (piece->size[0])
        fprintf(file, "<%s Whole%s>\n<Piece %s>\n<PointData>\n", kind, extent, extent);
    else
        fprintf(file, "<%s>\n<Piece NumberOfPoints=\"%zu\" NumberOfVerts=\"1\">\n<PointData>\n",
                kind, piece->point_count);
    size_t offset = 0;
    for (size_t k = 0; k < piece->array_count; k++)
        declare_array(piece->arrays[k].name, 1, piece->point_count, &offset, file);
    fputs("</PointData>\n<Points>\n", file);
    declare_array("points", 3, piece->point_count, &offset, file);
    fputs("</Points>\n", file);
    if (!piece->size[0])
        declare_vertices(piece->point_count, offset, file);
    fprintf(file, "</Piece>\n</%s>\n<AppendedData encoding=\"raw\">_", kind);
    for (size_t k = 0; k < piece->array_count; k++)
        append_array(piece->arrays[k].values, piece->point_count, file);
    append_array(piece->points, 3 * piece->point_count, file);
    if (!piece->size[0])
        append_vertices(piece->point_count, file);
    fputs("\n</AppendedData>\n</VTKFile>\n", file);
    return export_close(path, file);
}

static Status place_grid(const Dataset *dataset, const Section *field, Piece *piece) {
    Section terrain = {0};
    if (dataset_has(dataset, "terrain"))
        TRY(dataset_read(dataset, "terrain", NULL, 0, &terrain));
    for (int a = 0; a < 3; a++)
        piece->size[a] = a < field->rank ? field->axes[field->rank - 1 - a].length : 1;
    piece->point_count = field->count;
    TRY_ALLOCATE(dataset->arena, piece->points, 3 * field->count);
    size_t plane = piece->size[0] * piece->size[1];
    for (size_t k = 0; k < field->count; k++) {
        size_t index[3] = {k % piece->size[0], k % plane / piece->size[0], k / plane};
        for (int a = 0; a < field->rank && a < 3; a++)
            piece->points[3 * k + (size_t)a] = field->axes[field->rank - 1 - a].values[index[a]];
        if (terrain.count == plane)
            piece->points[3 * k + 2] += terrain.values[k % plane];
    }
    return OK;
}

// Takes every variable over the same grid as the chosen one.
static Status read_fields(const Dataset *dataset, const char *chosen, double time, Piece *piece) {
    const DatasetCut cut = {"time", time};
    Section model, section;
    TRY(dataset_read(dataset, chosen, &cut, 1, &model));
    if (model.rank == 0 || model.axes[0].labels)
        return BAD_INPUT("%s: %s is not a field; export series as .csv", dataset->path, chosen);
    const char *name = NULL;
    for (int cursor = 0; (name = dataset_next_variable(dataset, &cursor));) {
        bool alike =
            dataset_rank(dataset, name) == model.rank + dataset_has_axis(dataset, name, "time");
        for (int a = 0; a < model.rank; a++)
            alike &= dataset_has_axis(dataset, name, model.axes[a].name);
        if (!alike)
            continue;
        TRY(dataset_read(dataset, name, &cut, 1, &section));
        TRY_APPEND(dataset->arena, piece->arrays, piece->array_count, section);
    }
    return place_grid(dataset, &model, piece);
}

static Status read_particles(const Dataset *dataset, size_t first, Piece *piece) {
    TRY_ALLOCATE(dataset->arena, piece->points, 3 * piece->point_count);
    const char *name = NULL;
    for (int cursor = 0; (name = dataset_next_variable(dataset, &cursor));) {
        if (!dataset_has_axis(dataset, name, "particle"))
            continue;
        Section section = {.name = name};
        TRY(dataset_read_part(dataset, name, first, piece->point_count, &section.values));
        const char *axis = name[1] ? NULL : strchr("xyz", name[0]);
        for (size_t k = 0; axis && k < piece->point_count; k++)
            piece->points[3 * k + (size_t)(*axis - 'x')] = section.values[k];
        if (!axis)
            TRY_APPEND(dataset->arena, piece->arrays, piece->array_count, section);
    }
    return OK;
}

static Status write_records(const Export *export, const Section *times, const Section *counts,
                            FILE *list) {
    const char *chosen = export->selection.var
                             ? export->selection.var
                             : dataset_text(&export->dataset, NULL, "plot_variable");
    chosen = chosen ? chosen : dataset_first_along(&export->dataset, "x");
    if (!chosen && !counts->values)
        return BAD_INPUT("%s: there are no fields or particles in this result",
                         export->dataset.path);
    size_t only = 0;
    if (export->selection.time) {
        double time = 0;
        TRY(selection_time(times->axes, export->selection.time, &time));
        TRY(dataset_nearest(&export->dataset, times->axes, time, &only));
    }
    for (size_t record = 0, first = 0; record < times->count; record++) {
        size_t count = counts->values ? (size_t)fmax(counts->values[record], 0) : 0;
        first += count;
        if (export->selection.time && record != only)
            continue;
        const char *path = arena_format(export->arena, "%.*s_%04zu.%s",
                                        (int)(strlen(export->path) - strlen(".pvd")), export->path,
                                        record, counts->values ? "vtp" : "vts");
        TRY_MEMORY(path);
        Arena arena = {0};
        Dataset dataset = {&arena, export->dataset.path, export->dataset.id};
        Piece piece = {.point_count = count};
        Status status = counts->values
                            ? read_particles(&dataset, first - count, &piece)
                            : read_fields(&dataset, chosen, times->values[record], &piece);
        status = status == OK ? write_piece(path, &piece) : status;
        arena_release(&arena);
        TRY(status);
        fprintf(list, "<DataSet timestep=\"%.12g\" file=\"", times->values[record]);
        print_xml_text(strrchr(path, '/') ? strrchr(path, '/') + 1 : path, list);
        fputs("\"/>\n", list);
    }
    return OK;
}

Status export_paraview(const Export *export) {
    Section times, counts = {0};
    FILE *list = NULL;
    if (export->selection.height || export->selection.slice)
        return BAD_INPUT("a .pvd holds whole fields: leave out --height and --slice");
    TRY(dataset_read(&export->dataset, "time", NULL, 0, &times));
    if (dataset_first_along(&export->dataset, "particle"))
        TRY(dataset_read(&export->dataset, "particle_count", NULL, 0, &counts));
    TRY(export_open(export->path, &list));
    fputs("<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n", list);
    Status status = write_records(export, &times, &counts, list);
    fputs("</Collection>\n</VTKFile>\n", list);
    if (status == OK)
        return export_close(export->path, list);
    fclose(list);
    remove(export->path);
    return status;
}
