#include "export/vtk_file.h"

#include <string.h>

#include "export/export_file.h"

void vtk_print_text(const char *text, FILE *file) {
    for (; *text; text++)
        fprintf(file, strchr("<>&\"\t\n\r", *text) ? "&#%d;" : "%c", *text);
}

static void declare_array(const char *name, int components, size_t count, size_t *offset,
                          FILE *file) {
    fputs("<DataArray type=\"Float64\" Name=\"", file);
    vtk_print_text(name, file);
    fprintf(file, "\" NumberOfComponents=\"%d\" format=\"appended\" offset=\"%zu\"/>\n", components,
            *offset);
    *offset += sizeof(uint64_t) + (size_t)components * count * sizeof(double);
}

static void append_array(const double *values, size_t count, FILE *file) {
    fwrite(&(uint64_t){count * sizeof *values}, sizeof(uint64_t), 1, file);
    fwrite(values, sizeof *values, count, file);
}

// Points are drawn only if a cell holds them, so one holds them all.
static void declare_cells(const VtkPiece *piece, size_t offset, FILE *file) {
    const char *kind = piece->is_mesh ? "Polys" : "Verts";
    fprintf(file,
            "<%s>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"appended\" "
            "offset=\"%zu\"/>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"appended\" "
            "offset=\"%zu\"/>\n</%s>\n",
            kind, offset, offset + (1 + piece->point_count) * sizeof(uint64_t), kind);
}

static void append_steps(uint64_t first, uint64_t step, size_t count, FILE *file) {
    fwrite(&(uint64_t){count * sizeof(uint64_t)}, sizeof(uint64_t), 1, file);
    for (size_t k = 0; k < count; k++)
        fwrite(&(uint64_t){first + k * step}, sizeof(uint64_t), 1, file);
}

Status vtk_write_piece(const char *path, const VtkPiece *piece) {
    FILE *file = NULL;
    TRY(export_open(path, &file));
    const char *kind = piece->size[0] ? "StructuredGrid" : "PolyData";
    const char *data = piece->is_mesh ? "CellData" : "PointData";
    const size_t values = piece->point_count / (piece->is_mesh ? 3 : 1),
                 cells = piece->is_mesh ? values : 1;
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
        fprintf(file, "<%s>\n<Piece NumberOfPoints=\"%zu\" NumberOf%s=\"%zu\">\n<%s>\n", kind,
                piece->point_count, piece->is_mesh ? "Polys" : "Verts", cells, data);
    size_t offset = 0;
    for (size_t k = 0; k < piece->array_count; k++)
        declare_array(piece->arrays[k].name, 1, values, &offset, file);
    fprintf(file, "</%s>\n<Points>\n", data);
    declare_array("points", 3, piece->point_count, &offset, file);
    fputs("</Points>\n", file);
    if (!piece->size[0])
        declare_cells(piece, offset, file);
    fprintf(file, "</Piece>\n</%s>\n<AppendedData encoding=\"raw\">_", kind);
    for (size_t k = 0; k < piece->array_count; k++)
        append_array(piece->arrays[k].values, values, file);
    append_array(piece->points, 3 * piece->point_count, file);
    if (!piece->size[0]) {
        append_steps(0, 1, piece->point_count, file);
        append_steps(piece->is_mesh ? 3 : piece->point_count, 3, cells, file);
    }
    fputs("\n</AppendedData>\n</VTKFile>\n", file);
    return export_close(path, file);
}
