// A point is inside a shell if the shell's winding number about it is not zero: the sum of its
// triangles' solid angles over 4 pi (Jacobson, Kavan and Sorkine-Hornung 2013). The sign of a
// shell's volume says which way it faces.
#include "geo/mesh_cavities.h"

#include <stdlib.h>

enum { TESTED_POINTS = 16 };

typedef struct {
    uint32_t name;
    uint32_t last, count; // of its triangles, which are chained backwards
    Float3 low, high;
    double volume; // negative if it faces inwards
} Shell;

typedef struct {
    const Triangle *triangles;
    uint32_t *previous; // by triangle, in its shell
    Shell *shells;
    size_t count;
} Shells;

// Six times the signed volume between a triangle and a point.
static double cone_volume(Float3 apex, const Triangle *triangle) {
    const Float3 *corner = triangle->corner;
    return dot3(sub3(corner[0], apex), cross3(sub3(corner[1], apex), sub3(corner[2], apex)));
}

// Van Oosterom and Strackee (1983).
static double solid_angle(Float3 apex, const Triangle *triangle) {
    Float3 a = sub3(triangle->corner[0], apex), b = sub3(triangle->corner[1], apex),
           c = sub3(triangle->corner[2], apex);
    double la = length3(a), lb = length3(b), lc = length3(c);
    return 2 * atan2(cone_volume(apex, triangle),
                     la * lb * lc + dot3(a, b) * lc + dot3(b, c) * la + dot3(c, a) * lb);
}

static void add_triangle(Shells *all, uint32_t t, Shell *shell) {
    const Triangle *triangle = &all->triangles[t];
    shell->volume += cone_volume(all->triangles[shell->name].corner[0], triangle) / 6;
    for (int k = 0; k < 3; k++)
        shell->low = min3(shell->low, triangle->corner[k]),
        shell->high = max3(shell->high, triangle->corner[k]);
    all->previous[t] = shell->last;
    shell->last = t, shell->count++;
}

static bool holds_point(const Shells *all, const Shell *shell, Float3 at) {
    double total = 0;
    for (uint32_t t = shell->last; t != NO_SHELL; t = all->previous[t])
        total += solid_angle(at, &all->triangles[t]);
    return fabs(total) > 2 * M_PI;
}

static bool is_cavity(const Shells *all, const Shell *inner, const Shell *outer) {
    if (inner->volume * outer->volume >= 0)
        return false;
    for (int a = 0; a < 3; a++)
        if (component(inner->low, a) <= component(outer->low, a) ||
            component(inner->high, a) >= component(outer->high, a))
            return false;
    const uint32_t stride = inner->count / TESTED_POINTS + 1;
    for (uint32_t t = inner->last, k = 0; t != NO_SHELL; t = all->previous[t], k++)
        if (k % stride == 0 && !holds_point(all, outer, all->triangles[t].corner[k % 3]))
            return false;
    return true;
}

static int largest_first(const void *a, const void *b) {
    double first = fabs(((const Shell *)a)->volume), second = fabs(((const Shell *)b)->volume);
    return (first < second) - (first > second);
}

Status mesh_join_cavities(Arena *arena, TriangleMesh mesh, uint32_t *shell_of) {
    Shells all = {.triangles = mesh.triangles};
    uint32_t *number = NULL; // of the shell that a triangle names
    TRY_ALLOCATE(arena, all.previous, mesh.count);
    TRY_ALLOCATE(arena, number, mesh.count);
    for (uint32_t t = 0; t < mesh.count; t++) {
        Float3 corner = mesh.triangles[t].corner[0];
        number[t] = (uint32_t)all.count;
        if (shell_of[t] == t)
            TRY_APPEND(arena, all.shells, all.count,
                       ((Shell){t, NO_SHELL, .low = corner, .high = corner}));
    }
    if (all.count < 2)
        return OK;
    for (uint32_t t = 0; t < mesh.count; t++)
        if (shell_of[t] != NO_SHELL)
            add_triangle(&all, t, &all.shells[number[shell_of[t]]]);
    qsort(all.shells, all.count, sizeof *all.shells, largest_first);
    bool seen[2] = {false, false}; // a larger shell that faces outwards, and inwards
    for (size_t k = 0; k < all.count; k++) {
        const Shell *inner = &all.shells[k];
        size_t outer = seen[inner->volume > 0] ? k : 0;
        while (outer > 0 && !is_cavity(&all, inner, &all.shells[outer - 1]))
            outer--;
        for (uint32_t t = inner->last; outer > 0 && t != NO_SHELL; t = all.previous[t])
            shell_of[t] = shell_of[all.shells[outer - 1].name];
        seen[inner->volume < 0] = true;
    }
    return OK;
}
