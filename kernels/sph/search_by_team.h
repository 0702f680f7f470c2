// The search for neighbours on a GPU: a team takes a cluster. Each thread finds the spans around
// one member. The team then tests consecutive particles of their union, so that its loads fall
// side by side.
#pragma once

#include "sph/cells.h"
#include "sph/list.h"

static_assert((int)TEAM_SIZE == (int)CLUSTER_SIZE, "a thread for each member");

#define NOTHING_LEFT UINT32_MAX

// Goes through the rows next to one member. Across a periodic side, y is -1 or the count of rows.
typedef struct {
    int y, z, last_y, first_z, last_z;
} SphRowWalk;

DEVICE_FN SphRowWalk rows_around(const SphWater *water, Float3 at) {
    const SphCells *cells = &water->cells;
    int y = cells_row(cells, 0, at.y), z = cells_row(cells, 1, at.z);
    int beyond = water->sides[2].kind == SPH_SIDE_PERIODIC;
    SphRowWalk walk = {maxi(y - 1, -beyond), maxi(z - 1, 0),
                       mini(y + 1, cells->rows[0] - 1 + beyond), maxi(z - 1, 0),
                       mini(z + 1, cells->rows[1] - 1)};
    return walk;
}

DEVICE_FN void advance_row(SphRowWalk *walk) {
    bool at_top = walk->z == walk->last_z;
    walk->y += at_top;
    walk->z = at_top ? walk->first_z : walk->z + 1;
}

// Rises in the order of the lists. It fits, since the keys of the cells do.
DEVICE_FN uint32_t row_number(const SphCells *cells, int y, int z) {
    return (uint32_t)(y + 1) * (uint32_t)cells->rows[1] + (uint32_t)z;
}

DEVICE_FN bool is_near(const Float3 *members, Float3 other) {
    float nearest_2 = INFINITY;
    UNROLL for (int k = 0; k < CLUSTER_SIZE; k++) {
        Float3 d = sub3(other, members[k]);
        nearest_2 = k == 0 ? dot3(d, d) : minf(nearest_2, dot3(d, d));
    }
    return nearest_2 < LISTED_WITHIN_2;
}

// Lists what is near among the union of the team's spans, a word at a time.
DEVICE_FN void search_spans(const SphWater *water, SphListWriter *list, const Float3 *members,
                            SphSpan own, uint32_t image) {
    for (;;) {
        uint32_t first = team_min(own.first < own.end ? own.first : NOTHING_LEFT);
        if (first == NOTHING_LEFT)
            return;
        uint32_t limit = first + 32;
        uint32_t end = team_max(own.first < limit ? (own.end < limit ? own.end : limit) : 0);
        uint32_t found = 0;
        _Pragma("unroll 1") for (uint32_t j = first + team_member(); j < end; j += TEAM_SIZE) {
            found |= (uint32_t)is_near(members, xyz(water->particles.position[j])) << (j - first);
        }
        SphNeighbourWord word = {first | image, team_or(found)};
        if (word.members)
            list_add(water, list, word);
        own.first = own.first > end ? own.first : end;
    }
}

DEVICE_FN void find_neighbours(const SphWater *water, size_t cluster) {
    const SphCells *cells = &water->cells;
    const Float4 *positions = water->particles.position + cluster * CLUSTER_SIZE;
    // The last member stands in for the padding.
    int last = mini((int)(water->particles.count - cluster * CLUSTER_SIZE), CLUSTER_SIZE) - 1;
    Float3 own = xyz(positions[mini((int)team_member(), last)]), members[CLUSTER_SIZE];
    UNROLL for (int k = 0; k < CLUSTER_SIZE; k++) { members[k] = xyz(positions[mini(k, last)]); }
    SphListWriter list = list_of(water, cluster);
    int shifts_x = water->sides[0].kind == SPH_SIDE_PERIODIC;
    for (SphRowWalk walk = rows_around(water, own);;) {
        uint32_t next = walk.y > walk.last_y ? NOTHING_LEFT : row_number(cells, walk.y, walk.z);
        uint32_t row = team_min(next);
        if (row == NOTHING_LEFT)
            break;
        int shift_y =
            row < row_number(cells, 0, 0) ? -1 : row >= row_number(cells, cells->rows[0], 0);
        for (int shift_x = -shifts_x; shift_x <= shifts_x; shift_x++) {
            Float3 shift = vec3((float)shift_x * water->site.size.x,
                                (float)shift_y * water->site.size.y, 0.0f);
            float low = own.x - SPH_SUPPORT - shift.x, high = own.x + SPH_SUPPORT - shift.x;
            SphSpan span = {0, 0};
            if (next == row && (shift_x == 0 || (high >= 0.0f && low <= water->site.size.x)))
                span = cells_span(cells, walk.y - shift_y * cells->rows[0], walk.z, low, high);
            Float3 images[CLUSTER_SIZE];
            UNROLL for (int k = 0; k < CLUSTER_SIZE; k++) { images[k] = sub3(members[k], shift); }
            search_spans(water, &list, images, span, image_bits(shift_x, shift_y));
        }
        if (next == row)
            advance_row(&walk);
    }
    list_end(&list);
}
