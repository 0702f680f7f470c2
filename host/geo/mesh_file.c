#include "geo/mesh_file.h"

#include <string.h>
#include <strings.h>

#include "base/foreign_formats.h"
#include "base/input_limits.h"
#include "base/packed.h"
#include "base/taken.h"
#include "base/text.h"
#include "geo/ears.h"

enum { STL_HEADER_BYTES = 84, STL_FACET_BYTES = 50 };
enum { UP_IS_Z, UP_IS_Y };

const Setting mesh_settings[] = {
    {PATH(MeshSettings, file), .required = true, .shorthand = true, .help = "An STL or OBJ file"},
    {NUMBER(MeshSettings, scale, "m"), POSITIVE, .fallback = "1",
     .help = "The length of the file's unit, such as 1 mm"},
    {CHOICE(MeshSettings, up, "z", "y"), .fallback = "z", .help = "The file's upward axis"},
    {NUMBER(MeshSettings, turn, "degree"), .fallback = "0",
     .help = "Rotation about the upward axis, anticlockwise from above"},
    {VECTOR(MeshSettings, offset, "m", 3, 3), .fallback = "[0, 0, 0]",
     .help = "Where the file's origin goes"},
    {0}};

typedef struct {
    Arena *arena;
    const MeshSettings *settings;
    const ShapeSet *set;
    TriangleMesh *mesh;
    Float3 *points;
    size_t point_count, line;
} Reader;

// Works in double precision until the origin is taken off, since coordinates may be in the
// millions.
static Status add_point(Reader *reader, const double given[3]) {
    const MeshSettings *settings = reader->settings;
    bool y_up = settings->up == UP_IS_Y;
    double x = given[0], y = y_up ? -given[2] : given[1], turn = settings->turn * M_PI / 180;
    double at[3] = {x * cos(turn) - y * sin(turn), x * sin(turn) + y * cos(turn),
                    given[y_up ? 1 : 2]};
    for (int a = 0; a < 3; a++) {
        at[a] = (settings->scale * at[a] + settings->offset.at[a] - reader->set->origin[a]) /
                reader->set->unit;
        if (!(fabs(at[a]) < 1e6))
            return BAD_INPUT("%s: a corner is not a number, or is far from the domain; check "
                             "\"scale\" and \"offset\"",
                             settings->file);
    }
    TRY_APPEND(reader->arena, reader->points, reader->point_count,
               vec3((float)at[0], (float)at[1], (float)at[2]));
    return OK;
}

static Status add_triangle(Reader *reader, size_t a, size_t b, size_t c) {
    const Float3 *points = reader->points;
    TRY_MEMORY(points);
    if (reader->mesh->count == MOST_TRIANGLES)
        return BAD_INPUT("%s has more than the limit of %d triangles", reader->settings->file,
                         MOST_TRIANGLES);
    TRY_APPEND(reader->arena, reader->mesh->triangles, reader->mesh->count,
               ((Triangle){{points[a], points[b], points[c]}}));
    return OK;
}

// In STL, every three points are a triangle.
static Status add_stl_point(Reader *reader, const double at[3]) {
    TRY(add_point(reader, at));
    size_t count = reader->point_count;
    return count % 3 ? OK : add_triangle(reader, count - 3, count - 2, count - 1);
}

static uint32_t little_endian(const char *bytes) {
    const unsigned char *b = (const unsigned char *)bytes;
    return b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
}

static Status read_binary_stl(Reader *reader, const char *facets, size_t count) {
    for (size_t k = 0; k < 3 * count; k++) {
        const char *corner =
            facets + k / 3 * STL_FACET_BYTES + (1 + k % 3) * 3 * sizeof(float); // after the normal
        TRY(add_stl_point(reader, (double[]){bits_float(little_endian(corner)),
                                             bits_float(little_endian(corner + 4)),
                                             bits_float(little_endian(corner + 8))}));
    }
    return OK;
}

static char *next_word(char **rest) { return strtok_r(NULL, " \t", rest); }

static Status read_coordinates(const Reader *reader, char **rest, double at[3]) {
    for (int a = 0; a < 3; a++) {
        const char *word = next_word(rest);
        if (!word || !text_to_number(word, &at[a]))
            return BAD_INPUT("%s:%zu: a vertex needs three numbers", reader->settings->file,
                             reader->line);
    }
    return OK;
}

// A face's numbers count from 1, or back from the last vertex.
static Status read_face(Reader *reader, char **rest) {
    size_t corners[MOST_FACE_CORNERS], count = 0;
    for (const char *word; (word = next_word(rest)) && *word != '#'; count++) {
        double number = 0, known = (double)reader->point_count;
        if (!text_scan_number(word, &number) || number != floor(number) || number == 0 ||
            fabs(number) > known)
            return BAD_INPUT("%s:%zu: there is no vertex \"%s\"", reader->settings->file,
                             reader->line, word);
        if (count == MOST_FACE_CORNERS)
            return BAD_INPUT("%s:%zu: a face may have at most %d corners", reader->settings->file,
                             reader->line, MOST_FACE_CORNERS);
        corners[count] = (size_t)(number > 0 ? number - 1 : known + number);
    }
    if (count < 3)
        return BAD_INPUT("%s:%zu: a face needs three vertices", reader->settings->file,
                         reader->line);
    TRY_MEMORY(reader->points);
    for (size_t ear[3]; count > 2;) {
        face_clip_ear(reader->points, corners, &count, ear);
        TRY(add_triangle(reader, ear[0], ear[1], ear[2]));
    }
    return OK;
}

static Status read_lines(Reader *reader, char *text, bool is_obj) {
    bool ended = is_obj;
    for (reader->line = 1; text; reader->line++) {
        char *rest = NULL;
        const char *word = strtok_r(strsep(&text, "\n"), " \t", &rest);
        double at[3];
        if (word && strcasecmp(word, is_obj ? "v" : "vertex") == 0) {
            TRY(read_coordinates(reader, &rest, at));
            TRY(is_obj ? add_point(reader, at) : add_stl_point(reader, at));
        } else if (word && is_obj && strcmp(word, "f") == 0) {
            TRY(read_face(reader, &rest));
        }
        if (word && !is_obj)
            ended = strncasecmp(word, "end", 3) == 0 &&
                    strcasestr(*rest && !word[3] ? rest : word, "solid");
    }
    return ended ? OK : BAD_INPUT("%s: this STL file is cut short", reader->settings->file);
}

Status mesh_read(Arena *arena, const MeshSettings *settings, const ShapeSet *set,
                 TriangleMesh *mesh) {
    Reader reader = {arena, settings, set, .mesh = mesh};
    const char *path = settings->file;
    PackedName name = packed_inner_name(path);
    bool is_obj = text_ends_with(name.text, ".obj");
    char *bytes = NULL;
    size_t size = 0;
    *mesh = (TriangleMesh){0};
    bool is_known = is_obj || text_ends_with(name.text, ".stl");
    if (is_known || packed_recognises(path))
        TRY(text_read_bytes(arena, path, &bytes, &size));
    else
        TRY(foreign_file_refuse(path));
    if (!is_known)
        return BAD_INPUT("%s: a mesh must be an .stl or .obj file", path);
    // Some binary files start with "solid" too, so go by the size.
    size_t facets = size >= STL_HEADER_BYTES ? little_endian(bytes + STL_HEADER_BYTES - 4) : 0;
    if (!is_obj && facets > 0 && size >= STL_HEADER_BYTES + facets * STL_FACET_BYTES) {
        TRY(read_binary_stl(&reader, bytes + STL_HEADER_BYTES, facets));
    } else if (!is_obj && facets > 0 && facets < 1u << 24 && memchr(bytes, 0, size)) {
        return BAD_INPUT("%s: this STL file is cut short", path);
    } else {
        TRY(text_read_file(arena, path, &bytes));
        TRY(read_lines(&reader, bytes, is_obj));
    }
    taken_note(path, "%zu triangles", mesh->count);
    return mesh->count > 0 ? OK : BAD_INPUT("%s: there are no triangles in this file", path);
}
