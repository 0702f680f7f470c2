// wind_at of field.h for LANE_COUNT points at once.
#pragma once

#include "device/lanes_math.h"
#include "wind/field.h"

typedef struct {
    LaneInts index;
    Lanes share;
} LaneLogTablePlace;

DEVICE_FN LaneLogTablePlace lanes_log_table_find(Lanes x) {
    LaneBits bits = lanes_bits(lanes_clamp(x, 0.0f, 65000.0f) + LOG_TABLE_OFFSET) -
                    float_bits(LOG_TABLE_OFFSET);
    LaneLogTablePlace place = {(LaneInts)(bits >> LOG_TABLE_SHIFT),
                               lanes_from_ints((LaneInts)(bits & ((1u << LOG_TABLE_SHIFT) - 1u))) *
                                   (1.0f / (1 << LOG_TABLE_SHIFT))};
    return place;
}

typedef struct {
    LaneInts i, j;
    Lanes east, north;
} LaneBilinearCell;

DEVICE_FN LaneBilinearCell lanes_bilinear_cell(int nx, int ny, float inverse_spacing, Lanes x,
                                               Lanes y) {
    Lanes east = lanes_clamp(x * inverse_spacing - 0.5f, 0.0f, (float)(nx - 1));
    Lanes north = lanes_clamp(y * inverse_spacing - 0.5f, 0.0f, (float)(ny - 1));
    LaneInts i = lanes_truncate(lanes_at_most(east, (float)(nx - 2)));
    LaneInts j = lanes_truncate(lanes_at_most(north, (float)(ny - 2)));
    LaneBilinearCell cell = {i, j, east - lanes_from_ints(i), north - lanes_from_ints(j)};
    return cell;
}

DEVICE_FN Lanes lanes_ground(const WindGrid *grid, LaneBilinearCell at) {
    if (!grid->ground)
        return lanes_of(0.0f);
    LaneInts column = at.j * grid->nx + at.i;
    Quad quads[LANE_COUNT];
    UNROLL EACH_LANE(lane) {
        const float *south = grid->ground + LANE(column, lane), *north = south + grid->nx;
        quads[lane] = quad_of_pairs(south, north);
    }
    Lanes4 corners = lanes4_of_quads(quads);
    return lanes_mix(lanes_mix(corners.xyz.x, corners.xyz.y, at.east),
                     lanes_mix(corners.xyz.z, corners.w, at.east), at.north);
}

// Bilinear between four rows, in the two neighbouring cells of each, and then between those.
DEVICE_FN Quad quad_trilinear(const Float4 *first, size_t row, size_t layer, Float3 share) {
#if LANE_COUNT == 8 // one register holds both cells
    Lanes rows[4];
    UNROLL for (int n = 0; n < 4; n++) {
        rows[n] = lanes_load(&first[(size_t)(n % 2) * row + (size_t)(n / 2) * layer].x);
    }
    Lanes both = lanes_mix(lanes_mix(rows[0], rows[1], lanes_of(share.y)),
                           lanes_mix(rows[2], rows[3], lanes_of(share.y)), lanes_of(share.z));
    Quad cells[2] = {{both[0], both[1], both[2], both[3]}, {both[4], both[5], both[6], both[7]}};
#else
    Quad cells[2];
    UNROLL for (int n = 0; n < 2; n++, first++) {
        cells[n] = quad_mix(
            quad_mix(quad_load(first), quad_load(first + row), share.y),
            quad_mix(quad_load(first + layer), quad_load(first + layer + row), share.y), share.z);
    }
#endif
    return quad_mix(cells[0], cells[1], share.x);
}

// Trilinear in cells whose rows and layers are these strides apart, at a level up to nz - 1.
DEVICE_FN Lanes4 lanes_trilinear(const Float4 *cells, size_t row, size_t layer, int nz,
                                 LaneBilinearCell at, Lanes level) {
    LaneInts k = lanes_truncate(lanes_at_most(level, (float)(nz - 2)));
    Lanes3 share = lanes3(at.east, at.north, level - lanes_from_ints(k));
    Quad quads[LANE_COUNT];
    UNROLL EACH_LANE(lane) {
        const Float4 *first = cells + (uint32_t)LANE(at.j, lane) * row +
                              (uint32_t)LANE(k, lane) * layer + (uint32_t)LANE(at.i, lane);
        quads[lane] = quad_trilinear(first, row, layer, lanes3_at(share, lane));
    }
    return lanes4_of_quads(quads);
}

// Below the lowest centre the wind dies away, and its climb with the height.
DEVICE_FN Lanes3 lanes_wind_faded(const WindGrid *grid, Lanes3 wind, Lanes fade, Lanes unsqueezed) {
    return lanes3(wind.x * fade, wind.y * fade,
                  wind.z * lanes_at_most(unsqueezed * (1.0f / grid->centres[0]), 1.0f));
}

DEVICE_FN Lanes3 lanes_wind_of_frame(const WindGrid *grid, const WindFrame *frame,
                                     LaneBilinearCell at, Lanes unsqueezed) {
    LaneLogTablePlace place = lanes_log_table_find(unsqueezed);
    Lanes4 entry = lanes4_gather(frame->by_height, place.index);
    Lanes first = entry.xyz.x + place.share * entry.xyz.z;
    Lanes second = entry.xyz.y + place.share * entry.w;
    if (!frame->cells)
        return lanes3(first, second, lanes_of(0.0f));
    Lanes3 wind = lanes_trilinear(frame->cells, wind_cell_index(grid, 0, 1, 0),
                                  wind_cell_index(grid, 0, 0, 1), grid->nz, at, first)
                      .xyz;
    return lanes_wind_faded(grid, wind, second, unsqueezed);
}

DEVICE_FN Lanes3 lanes_wind_at(const WindField *field, Lanes3 at) {
    const WindGrid *grid = &field->grid;
    LaneBilinearCell cell =
        lanes_bilinear_cell(grid->nx, grid->ny, grid->inverse_spacing, at.x, at.y);
    Lanes height = at.z;
    if (grid->ground)
        height = height * grid->top / (grid->top - lanes_ground(grid, cell));
    Lanes3 wind = lanes_wind_of_frame(grid, &field->before, cell, height);
    if (field->blend == 0.0f)
        return wind;
    Lanes3 after = lanes_wind_of_frame(grid, &field->after, cell, height);
    return lanes3_add_scaled(wind, lanes3_sub(after, wind), lanes_of(field->blend));
}

// The wind of the nearest cell at the nearer time, in a field that has cells. It is right to first
// order, which is all that the first stage of the midpoint rule needs.
DEVICE_FN Lanes3 lanes_wind_near(const WindField *field, Lanes3 at) {
    const WindGrid *grid = &field->grid;
    const WindFrame *frame = field->blend > 0.5f ? &field->after : &field->before;
    LaneInts i =
        lanes_truncate(lanes_clamp(at.x * grid->inverse_spacing, 0.0f, (float)(grid->nx - 1)));
    LaneInts j =
        lanes_truncate(lanes_clamp(at.y * grid->inverse_spacing, 0.0f, (float)(grid->ny - 1)));
    Lanes height = at.z;
    if (grid->ground) {
        LaneInts column = j * grid->nx + i;
        Lanes ground = lanes_of(0.0f);
        UNROLL EACH_LANE(lane) { LANE(ground, lane) = grid->ground[LANE(column, lane)]; }
        height = height * grid->top / (grid->top - ground);
    }
    Lanes4 entry = lanes4_gather(frame->by_height, lanes_log_table_find(height).index);
    LaneInts row =
        j * grid->nz + lanes_truncate(lanes_clamp(entry.xyz.x + 0.5f, 0.0f, (float)(grid->nz - 1)));
    Quad quads[LANE_COUNT];
    UNROLL EACH_LANE(lane) {
        quads[lane] = quad_load(frame->cells + (uint32_t)LANE(row, lane) * (size_t)grid->nx +
                                (uint32_t)LANE(i, lane));
    }
    return lanes_wind_faded(grid, lanes4_of_quads(quads).xyz, entry.xyz.y, height);
}
