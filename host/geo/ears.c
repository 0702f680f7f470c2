// Ear clipping: a simple polygon of four or more corners has at least two ears (Meisters 1975), so
// one can always be cut off.
#include "geo/ears.h"

#include <string.h>

// Newell's method (Sutherland, Sproull and Schumacker 1974): the sum over a fan, which holds for a
// concave face too.
static Float3 face_normal(const Float3 *points, const size_t *corners, size_t count) {
    Float3 sum = vec3(0, 0, 0), first = points[corners[0]];
    for (size_t k = 2; k < count; k++)
        sum =
            add3(sum, cross3(sub3(points[corners[k - 1]], first), sub3(points[corners[k]], first)));
    return sum;
}

static float turn(Float3 normal, Float3 a, Float3 b, Float3 c) {
    return dot3(normal, cross3(sub3(b, a), sub3(c, a)));
}

static bool same_place(Float3 a, Float3 b) { return a.x == b.x && a.y == b.y && a.z == b.z; }

// A convex corner, whose triangle holds no other.
static bool is_ear(const Float3 *points, const size_t *corners, size_t count, size_t tip,
                   Float3 normal) {
    Float3 a = points[corners[tip - 1]], b = points[corners[tip % count]],
           c = points[corners[(tip + 1) % count]];
    if (turn(normal, a, b, c) <= 0)
        return false;
    for (size_t k = 0; k < count; k++) {
        Float3 at = points[corners[k]];
        if (turn(normal, a, b, at) >= 0 && turn(normal, b, c, at) >= 0 &&
            turn(normal, c, a, at) >= 0 && !same_place(at, a) && !same_place(at, b) &&
            !same_place(at, c))
            return false;
    }
    return true;
}

// A face with no area, or one that crosses itself, has no ear; then any tip will do.
static size_t find_ear(const Float3 *points, const size_t *corners, size_t count) {
    Float3 normal = face_normal(points, corners, count);
    for (size_t tip = 1; count > 3 && tip <= count; tip++)
        if (is_ear(points, corners, count, tip, normal))
            return tip;
    return 1;
}

void face_clip_ear(const Float3 *points, size_t *corners, size_t *count, size_t triangle[3]) {
    size_t tip = find_ear(points, corners, *count);
    for (size_t k = 0; k < 3; k++)
        triangle[k] = corners[(tip + k - 1) % *count];
    tip %= (*count)--;
    memmove(corners + tip, corners + tip + 1, (*count - tip) * sizeof *corners);
}
