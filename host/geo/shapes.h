// The shapes of a case, read into the form that kernels use.
#pragma once

#include "geo/terrain.h"
#include "shapes/shape.h"

typedef struct {
    const Node *node;
    Vector min, max;
} BoxSettings;

// Stands among the keys of a solid or of a body of water, through INCLUDE. Exactly one kind is
// given.
typedef struct {
    const Node *node;
    BoxSettings box;
    struct CylinderSettings {
        const Node *node;
        Vector base;
        double radius, height, top_radius;
    } cylinder;
    struct CircleSettings {
        const Node *node;
        Vector centre;
        double radius;
    } circle;
    struct PolygonSettings {
        const Node *node;
        LIST_OF(Vector) points;
        double bottom, top;
    } polygon;
    struct BuildingsSettings {
        const Node *node;
        const char *file, *attribute;
        double height;
    } buildings;
    struct MeshSettings {
        const Node *node;
        const char *file;
        double scale, turn;
        Vector offset;
        int up;
    } mesh;
} ShapeSettings;

typedef struct {
    const Node *node;
    const char *name;
    ShapeSettings shape;
} SolidSettings;

extern const Setting box_settings[], shape_settings[], solid_settings[];

// Starts with no shapes or vertices.
typedef struct {
    int dimensions;         // in 2, a case's two coordinates are the shapes' x and y
    double origin[3], unit; // shapes hold (coordinate - origin) / unit
    const Terrain *terrain; // that buildings stand on; may be NULL
    Shape *shapes;
    size_t count;
    Vertex *vertices;
    size_t vertex_count;
    bool takes_meshes; // only where the unit is the model's resolution
} ShapeSet;

// Checks that a box has this many coordinates, and its min below its max.
Status box_check(const BoxSettings *box, int dimensions);
// How many kinds of shape are given.
int shape_kinds_given(const ShapeSettings *settings);
// Appends one shape, or one for each building.
Status shapes_add(Arena *arena, const ShapeSettings *settings, ShapeSet *set);
// Refuses names that cannot begin the name of a result.
Status solid_check_name(const SolidSettings *solid);

// For shapes.c, buildings.c and mesh.c. The outline may run either way.
Status shapes_add_prism(Arena *arena, const double *x, const double *y, size_t count, double bottom,
                        double top, ShapeSet *set);
Status shapes_add_buildings(Arena *arena, const struct BuildingsSettings *settings, ShapeSet *set);
Status shapes_add_mesh(Arena *arena, const struct MeshSettings *settings, ShapeSet *set);
