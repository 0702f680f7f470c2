// The search for neighbours on a CPU: one thread takes a cluster, and tests a particle against all
// its members at once.
#pragma once

#include <stdlib.h>

#include "sph/cells.h"
#include "sph/list.h"

enum { LANE_GROUPS = CLUSTER_SIZE / LANE_COUNT, NO_ROW = 1 << 30 };

typedef struct {
    int y, z;
} SphRow;

// Members that lie close together in one row, and so can share a search.
typedef struct {
    SphRow row;
    float low_x, high_x;
    int end; // the member after it
} SphSegment;

typedef struct {
    Lanes3 members[LANE_GROUPS];
    const Float4 *positions; // of the members
    int count;
    SphSegment first_segment;
    SphListWriter list;
} SphSearch;

DEVICE_FN uint32_t is_near(const Lanes3 *members, int count, Float4 other) {
    uint32_t near = 0;
    UNROLL for (int group = 0; group < LANE_GROUPS; group++) {
        Lanes3 d = lanes3_sub(lanes3_of(xyz(other)), members[group]);
        near |= lanes_below(lanes3_dot(d, d), lanes_of(LISTED_WITHIN_2)) << (group * LANE_COUNT);
    }
    return (near & ((1u << count) - 1)) != 0;
}

DEVICE_FN void search_span(const SphWater *water, SphSearch *search, SphSpan span, Float3 shift,
                           uint32_t image) {
    const Float4 *position = water->particles.position;
    Lanes3 members[LANE_GROUPS];
    UNROLL for (int group = 0; group < LANE_GROUPS; group++) members[group] =
        lanes3_sub(search->members[group], lanes3_of(shift));
    while (span.first < span.end) {
        uint32_t count = span.end - span.first < 32 ? span.end - span.first : 32;
        uint32_t found = 0;
        for (uint32_t k = count; k-- > 0;)
            found = 2 * found + is_near(members, search->count, position[span.first + k]);
        SphNeighbourWord word = {span.first | image, found};
        if (found)
            list_add(water, &search->list, word);
        span.first += count;
    }
}

// The segment that starts at a member. Nearly always the first segment is the only one.
DEVICE_FN SphSegment segment_from(const SphCells *cells, const SphSearch *search, int member) {
    Float4 at = search->positions[member];
    SphSegment segment = {
        {cells_row(cells, 0, at.y), cells_row(cells, 1, at.z)}, at.x, at.x, member + 1};
    for (; segment.end < search->count; segment.end++) {
        at = search->positions[segment.end];
        if (cells_row(cells, 0, at.y) != segment.row.y ||
            cells_row(cells, 1, at.z) != segment.row.z ||
            at.x > segment.high_x + 2.0f * SPH_SUPPORT)
            break;
        segment.low_x = minf(segment.low_x, at.x);
        segment.high_x = maxf(segment.high_x, at.x);
    }
    return segment;
}

// The first row after `last` that lies next to any segment; y is NO_ROW if there is none.
DEVICE_FN SphRow next_row(const SphCells *cells, const SphSearch *search, SphRow last) {
    SphRow first = {NO_ROW, 0};
    for (SphSegment segment = search->first_segment;;
         segment = segment_from(cells, search, segment.end)) {
        bool goes_up = last.y >= segment.row.y - 1 && last.z <= segment.row.z;
        SphRow row = {goes_up ? last.y : maxi(last.y + 1, segment.row.y - 1),
                      goes_up ? maxi(last.z + 1, segment.row.z - 1) : segment.row.z - 1};
        if (row.y <= segment.row.y + 1 &&
            (row.y < first.y || (row.y == first.y && row.z < first.z)))
            first = row;
        if (segment.end == search->count)
            return first;
    }
}

// Of the segments next to a row, that with the least low_x above `last_x`; infinite if there is
// none.
DEVICE_FN SphSegment next_segment(const SphCells *cells, const SphSearch *search, SphRow row,
                                  float last_x) {
    SphSegment first = {row, INFINITY, 0.0f, 0};
    for (SphSegment segment = search->first_segment;;
         segment = segment_from(cells, search, segment.end)) {
        if (abs(segment.row.y - row.y) <= 1 && abs(segment.row.z - row.z) <= 1 &&
            segment.low_x > last_x &&
            (segment.low_x < first.low_x ||
             (segment.low_x == first.low_x && segment.high_x > first.high_x)))
            first = segment;
        if (segment.end == search->count)
            return first;
    }
}

DEVICE_FN void search_row(const SphWater *water, SphSearch *search, SphRow row, int shift_x,
                          int shift_y) {
    const SphCells *cells = &water->cells;
    Float3 shift =
        vec3((float)shift_x * water->site.size.x, (float)shift_y * water->site.size.y, 0.0f);
    uint32_t searched = 0;
    for (SphSegment segment = next_segment(cells, search, row, -INFINITY); segment.low_x < INFINITY;
         segment = next_segment(cells, search, row, segment.low_x)) {
        float low = segment.low_x - SPH_SUPPORT - shift.x,
              high = segment.high_x + SPH_SUPPORT - shift.x;
        if (shift_x != 0 && (high < 0.0f || low > water->site.size.x))
            continue;
        SphSpan span = cells_span(cells, row.y - shift_y * cells->rows[0], row.z, low, high);
        span.first = span.first > searched ? span.first : searched;
        searched = span.end > searched ? span.end : searched;
        search_span(water, search, span, shift, image_bits(shift_x, shift_y));
    }
}

DEVICE_FN void find_neighbours(const SphWater *water, size_t cluster) {
    const SphCells *cells = &water->cells;
    SphSearch search;
    search.positions = water->particles.position + cluster * CLUSTER_SIZE;
    search.count = mini((int)(water->particles.count - cluster * CLUSTER_SIZE), CLUSTER_SIZE);
    search.list = list_of(water, cluster);
    search.first_segment = segment_from(cells, &search, 0);
    UNROLL for (int group = 0; group < LANE_GROUPS; group++) search.members[group] =
        lanes4_load(search.positions + group * LANE_COUNT).xyz;
    int shifts_x = water->sides[0].kind == SPH_SIDE_PERIODIC;
    for (SphRow row = {-2, 0}; (row = next_row(cells, &search, row)).y != NO_ROW;) {
        int shift_y = row.y < 0 ? -1 : row.y >= cells->rows[0];
        if (row.z < 0 || row.z >= cells->rows[1] ||
            (shift_y != 0 && water->sides[2].kind != SPH_SIDE_PERIODIC))
            continue;
        for (int shift_x = -shifts_x; shift_x <= shifts_x; shift_x++)
            search_row(water, &search, row, shift_x, shift_y);
    }
    list_end(&search.list);
}
