#include "base/foreign_formats.h"

#include <string.h>

enum { HEAD_BYTES = 4096 };

static const char as_mesh[] = "export it as STL or OBJ, as with \"assimp export IN OUT.stl\"";

// Each starts with its mark, and has the second, if any, within its first bytes.
static const struct {
    const char *start, *within, *name, *remedy;
} formats[] = {
    {"LASF", NULL, "a LAS or LAZ point cloud",
     "make a raster of its ground, as with \"pdal translate IN OUT.tif "
     "--writers.gdal.resolution=1\""},
    {"ASTM-E57", NULL, "an E57 point cloud", "make a raster of it with \"pdal translate\""},
    {"glTF", NULL, "glTF", as_mesh},
    {"{", "\"bufferView", "glTF", as_mesh},
    {"ply\n", NULL, "PLY", as_mesh},
    {"ply\r", NULL, "PLY", as_mesh},
    {"Kaydara FBX", NULL, "FBX", as_mesh},
    {"<", "<COLLADA", "COLLADA", as_mesh},
    {"ISO-10303-21", NULL, "STEP or IFC",
     "export it as STL from a CAD program, or with IfcConvert"},
    {"<", "opengis.net/citygml", "CityGML",
     "convert it with \"citygml-tools to-cityjson\" and \"cjio IN export obj OUT.obj\", and give "
     "that as a mesh"},
    {"{", "\"CityJSON\"", "CityJSON",
     "convert it with \"cjio IN export obj OUT.obj\", and give that as a mesh"},
    {"AC101", NULL, "DWG", "save it as DXF"},
    {"AC102", NULL, "DWG", "save it as DXF"},
    {"AC103", NULL, "DWG", "save it as DXF"},
    {"\xd0\xcf\x11\xe0", NULL, "an Excel workbook", "save it as CSV"},
    {"PAR1\x15", NULL, "Parquet", "convert it to CSV or GeoPackage with ogr2ogr"},
    {"7z\xbc\xaf", NULL, "a 7-Zip archive", "unpack it"},
    {"\x28\xb5\x2f\xfd", NULL, "a file compressed with Zstandard", "unpack it with unzstd"},
    {"Rar!\x1a", NULL, "a RAR archive", "unpack it"},
    {"version https://git-lfs", NULL, "a pointer of Git LFS", "run \"git lfs pull\""},
};

Status foreign_format_refuse(const char *path, const char *bytes, size_t size) {
    if (size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0)
        bytes += 3, size -= 3;
    size = size < HEAD_BYTES ? size : HEAD_BYTES;
    for (size_t k = 0; k < COUNT_OF(formats); k++) {
        const char *start = formats[k].start, *within = formats[k].within;
        if (size >= strlen(start) && memcmp(bytes, start, strlen(start)) == 0 &&
            (!within || memmem(bytes, size, within, strlen(within))))
            return BAD_INPUT("%s: %s is not read; %s", path, formats[k].name, formats[k].remedy);
    }
    return OK;
}

Status foreign_file_refuse(const char *path) {
    char head[HEAD_BYTES];
    FILE *file = fopen(path, "rb");
    if (!file)
        return OK;
    size_t size = fread(head, 1, sizeof head, file);
    fclose(file);
    return foreign_format_refuse(path, head, size);
}
