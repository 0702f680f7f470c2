// Corners are welded by sorting their rounded coordinates. Triangles with an edge of their own are
// peeled off as sheets, and the rest are joined across shared edges by union-find. A component is
// closed if each of its edges belongs to an even number of its triangles.
#include "geo/mesh_parts.h"

#include <stdlib.h>
#include <string.h>

#include "geo/mesh_cavities.h"

typedef struct {
    uint32_t key[3];
    uint32_t item;
} Keyed;

typedef enum {
    TRIANGLE_UNSORTED,
    TRIANGLE_EMPTY,  // two corners are at one place
    TRIANGLE_REPEAT, // of an earlier one
    TRIANGLE_IN_SHEET,
    TRIANGLE_IN_SHELL,
} TriangleRole;

// Corner k is also the side from it to the next corner of triangle k / 3.
typedef struct {
    uint32_t count; // of triangles
    uint32_t *point_of;
    Keyed *sides;      // sorted, so that those of one edge are together
    uint32_t *edge_of; // by side: where its edge starts in `sides`
    TriangleRole *role;
    uint32_t *original; // by triangle: the first with its corners
    uint32_t *parent;   // by triangle: a forest, with a tree for each part
    uint32_t *work, *queue;
} Topology;

static int compare_keys(const void *a, const void *b) {
    return memcmp(a, b, sizeof((Keyed *)0)->key);
}

static int compare_keys_and_items(const void *a, const void *b) {
    uint32_t first = ((const Keyed *)a)->item, second = ((const Keyed *)b)->item;
    int order = compare_keys(a, b);
    return order ? order : (first > second) - (first < second);
}

// Sorts, and gives each item the lowest that has its key.
static void find_equals(Keyed *sorted, size_t count, uint32_t *first_of) {
    qsort(sorted, count, sizeof *sorted, compare_keys_and_items);
    for (size_t k = 0, first = 0; k < count; k++) {
        first = compare_keys(&sorted[k], &sorted[first]) ? k : first;
        first_of[sorted[k].item] = sorted[first].item;
    }
}

// Adding zero makes -0 the same as 0.
static uint32_t rounded_bits(float x) { return float_bits(rintf(x) + 0.0f); }

static void weld(Topology *mesh, const Triangle *triangles, float weld_length) {
    for (uint32_t k = 0; k < 3 * mesh->count; k++) {
        Float3 at = scale3(triangles[k / 3].corner[k % 3], 1 / weld_length);
        mesh->sides[k] = (Keyed){{rounded_bits(at.x), rounded_bits(at.y), rounded_bits(at.z)}, k};
    }
    find_equals(mesh->sides, 3 * (size_t)mesh->count, mesh->point_of);
}

static uint32_t lower(uint32_t a, uint32_t b) { return a < b ? a : b; }
static uint32_t higher(uint32_t a, uint32_t b) { return a < b ? b : a; }

static void mark_needless(Topology *mesh) {
    for (uint32_t t = 0; t < mesh->count; t++) {
        const uint32_t *p = mesh->point_of + 3 * (size_t)t;
        uint32_t low = lower(p[0], lower(p[1], p[2])), high = higher(p[0], higher(p[1], p[2]));
        uint32_t middle = p[0] ^ p[1] ^ p[2] ^ low ^ high;
        mesh->sides[t] = (Keyed){{low, middle, high}, t};
        mesh->role[t] = low == middle || middle == high ? TRIANGLE_EMPTY : TRIANGLE_UNSORTED;
    }
    find_equals(mesh->sides, mesh->count, mesh->original);
    for (uint32_t t = 0; t < mesh->count; t++)
        if (mesh->role[t] == TRIANGLE_UNSORTED && mesh->original[t] != t)
            mesh->role[t] = TRIANGLE_REPEAT;
}

static void find_edges(Topology *mesh) {
    const uint32_t count = 3 * mesh->count;
    for (uint32_t k = 0; k < count; k++) {
        uint32_t a = mesh->point_of[k], b = mesh->point_of[k - k % 3 + (k + 1) % 3];
        mesh->sides[k] = (Keyed){{lower(a, b), higher(a, b), 0}, k};
    }
    qsort(mesh->sides, count, sizeof *mesh->sides, compare_keys_and_items);
    for (uint32_t k = 0, first = 0; k < count; k++) {
        first = compare_keys(&mesh->sides[k], &mesh->sides[first]) ? k : first;
        mesh->edge_of[mesh->sides[k].item] = first;
    }
}

// Lists the triangles of this role that have an edge. Moves `edge` on to the next.
static uint32_t take_edge(const Topology *mesh, uint32_t *edge, TriangleRole role,
                          uint32_t *triangles) {
    uint32_t count = 0;
    for (uint32_t first = *edge;
         *edge < 3 * mesh->count && mesh->edge_of[mesh->sides[*edge].item] == first; ++*edge)
        if (mesh->role[mesh->sides[*edge].item / 3] == role)
            triangles[count++] = mesh->sides[*edge].item / 3;
    return count;
}

// A triangle with an edge of its own is in no shell. Taking it away may free the edges of others.
static void peel_sheets(Topology *mesh) {
    uint32_t *users = mesh->work, queued = 0;
    for (uint32_t k = 0; k < 3 * mesh->count; k++)
        users[mesh->edge_of[k]] += mesh->role[k / 3] == TRIANGLE_UNSORTED;
    for (uint32_t edge = 0; edge < 3 * mesh->count; edge++)
        if (users[edge] == 1)
            mesh->queue[queued++] = edge;
    while (queued > 0) {
        uint32_t edge = mesh->queue[--queued], t = 0;
        if (take_edge(mesh, &edge, TRIANGLE_UNSORTED, &t) == 0)
            continue;
        mesh->role[t] = TRIANGLE_IN_SHEET;
        for (uint32_t k = 3 * t; k < 3 * t + 3; k++)
            if (--users[mesh->edge_of[k]] == 1)
                mesh->queue[queued++] = mesh->edge_of[k];
    }
}

static uint32_t find_root(uint32_t *parent, uint32_t item) {
    while (parent[item] != item)
        item = parent[item] = parent[parent[item]];
    return item;
}

// Joins the triangles of a role across each edge that at most `most` of them share.
static void join(Topology *mesh, TriangleRole role, uint32_t most) {
    uint32_t *parent = mesh->parent, *sharing = mesh->queue;
    for (uint32_t t = 0; t < mesh->count; t++)
        if (mesh->role[t] == role)
            parent[t] = t;
    for (uint32_t edge = 0; edge < 3 * mesh->count;) {
        uint32_t count = take_edge(mesh, &edge, role, sharing);
        for (uint32_t k = 1; k < count && count <= most; k++)
            parent[find_root(parent, sharing[k])] = find_root(parent, sharing[0]);
    }
}

// Joined triangles are a shell if an even number of them have each edge.
static void take_shells(Topology *mesh, uint32_t most_at_an_edge) {
    uint32_t *is_odd = mesh->work, *is_open = mesh->work + mesh->count, *sharing = mesh->queue;
    memset(mesh->work, 0, 2 * (size_t)mesh->count * sizeof *mesh->work);
    join(mesh, TRIANGLE_UNSORTED, most_at_an_edge);
    for (uint32_t edge = 0; edge < 3 * mesh->count;) {
        uint32_t count = take_edge(mesh, &edge, TRIANGLE_UNSORTED, sharing);
        for (uint32_t k = 0; k < count; k++) {
            sharing[k] = find_root(mesh->parent, sharing[k]);
            is_odd[sharing[k]] ^= 1;
        }
        for (uint32_t k = 0; k < count; k++)
            is_open[sharing[k]] |= is_odd[sharing[k]];
    }
    for (uint32_t t = 0; t < mesh->count; t++)
        if (mesh->role[t] == TRIANGLE_UNSORTED && !is_open[find_root(mesh->parent, t)])
            mesh->role[t] = TRIANGLE_IN_SHELL;
}

static void sort_triangles(Topology *mesh) {
    mark_needless(mesh);
    find_edges(mesh);
    peel_sheets(mesh);
    take_shells(mesh, 2); // each by itself, since those that share an edge may also overlap
    take_shells(mesh, UINT32_MAX);
    // Blocks that share a face each need their copy of it.
    for (uint32_t t = 0; t < mesh->count; t++)
        if (mesh->role[t] == TRIANGLE_REPEAT && mesh->role[mesh->original[t]] == TRIANGLE_UNSORTED)
            mesh->role[t] = TRIANGLE_UNSORTED;
    take_shells(mesh, UINT32_MAX);
    for (uint32_t t = 0; t < mesh->count; t++)
        if (mesh->role[t] == TRIANGLE_UNSORTED)
            mesh->role[t] = mesh->original[t] == t ? TRIANGLE_IN_SHEET : TRIANGLE_REPEAT;
    join(mesh, TRIANGLE_IN_SHEET, UINT32_MAX);
}

static Status list_parts(Arena *arena, Topology *mesh, const uint32_t *shell_of, MeshParts *parts) {
    Keyed *sorted = mesh->sides;
    size_t count = 0;
    for (uint32_t t = 0; t < mesh->count; t++)
        if (mesh->role[t] >= TRIANGLE_IN_SHEET)
            sorted[count++] =
                (Keyed){{shell_of[t] != NO_SHELL ? shell_of[t] : find_root(mesh->parent, t)}, t};
    qsort(sorted, count, sizeof *sorted, compare_keys_and_items);
    TRY_ALLOCATE(arena, parts->triangles, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        for (; end < count && sorted[end].key[0] == sorted[first].key[0]; end++)
            parts->triangles[end] = sorted[end].item;
        TRY_APPEND(arena, parts->items, parts->count,
                   ((MeshPart){first, end - first, shell_of[sorted[first].item] != NO_SHELL}));
    }
    return OK;
}

Status mesh_find_parts(Arena *arena, const char *file, TriangleMesh mesh, float weld_length,
                       MeshParts *parts) {
    Topology topology = {.count = (uint32_t)mesh.count};
    TRY_ALLOCATE(arena, topology.point_of, 3 * mesh.count);
    TRY_ALLOCATE(arena, topology.sides, 3 * mesh.count);
    TRY_ALLOCATE(arena, topology.edge_of, 3 * mesh.count);
    TRY_ALLOCATE(arena, topology.role, mesh.count);
    TRY_ALLOCATE(arena, topology.original, mesh.count);
    TRY_ALLOCATE(arena, topology.parent, mesh.count);
    TRY_ALLOCATE(arena, topology.work, 3 * mesh.count);
    TRY_ALLOCATE(arena, topology.queue, 3 * mesh.count);
    *parts = (MeshParts){.point_of = topology.point_of};
    weld(&topology, mesh.triangles, weld_length);
    sort_triangles(&topology);

    uint32_t *shell_of = topology.work;
    for (uint32_t t = 0; t < topology.count; t++)
        shell_of[t] =
            topology.role[t] == TRIANGLE_IN_SHELL ? find_root(topology.parent, t) : NO_SHELL;
    TRY(mesh_join_cavities(arena, mesh, shell_of));
    TRY(list_parts(arena, &topology, shell_of, parts));
    if (parts->count == 0)
        return BAD_INPUT(
            "%s: every triangle is too small to tell its corners apart; check \"scale\"", file);
    size_t open_parts = 0;
    for (size_t k = 0; k < parts->count; k++)
        open_parts += !parts->items[k].is_closed;
    if (open_parts > 0)
        warning("%s: %zu of its parts %s not closed, and will be taken as thin walls with nothing "
                "behind them",
                file, open_parts, open_parts == 1 ? "is" : "are");
    return OK;
}
