// The triangular lattice and its storage: a plane of bits for each channel, 64 sites to a word.
//
//      2   1        Channel k moves at 60 k degrees, and channel 6 is at rest. The site in
//    3   6   0      (column, row) is at x = column + (row odd ? 1/2 : 0), y = row sqrt(3)/2.
//      4   5
#pragma once

#include "device/portable.h"

enum {
    LATTICE_DIRECTIONS = 6,
    LATTICE_REST = 6,
    LATTICE_MAX_CHANNELS = 7,
    LATTICE_AXES = 3,
    LATTICE_SITE_STATES = 1 << LATTICE_MAX_CHANNELS
};
enum { LATTICE_WORD_SITES = 64, LATTICE_WIDEST_VECTOR_WORDS = 8 };

typedef enum {
    LATTICE_RULES_FHP1,
    LATTICE_RULES_FHP2,
    LATTICE_RULES_FHP3,
    LATTICE_RULES_TABLE
} LatticeCollisionRules;
typedef enum { LATTICE_SIDE_PERIODIC, LATTICE_SIDE_WALL, LATTICE_SIDE_SLIP } LatticeSideKind;

// Bits past the last column are zero. A kernel may read, and must then mask, a vector and a word
// beyond either end of a plane.
typedef struct {
    int columns, rows, channels;
    int words, pitch; // that hold a row; from one row to the next
    LatticeSideKind west, east, south, north;
    int bands; // of rows, which are the items of work on `cpu`; 0 where an item is a word
    // A rank holds a part of the whole lattice, from an even row of that on. It owns some of those
    // rows, and the rest are halos.
    int whole_rows, first_row, own_first, own_end;
} LatticeGrid;

typedef struct {
    uint64_t *of[LATTICE_MAX_CHANNELS];
} LatticeBitPlanes;

typedef struct {
    int column, row;
} LatticeSite;

typedef struct {
    int64_t half_links, rows;
} LatticeMomentumExchange;

SHARED_FN int turned(int direction, int sixths) {
    return (direction + sixths) % LATTICE_DIRECTIONS;
}
SHARED_FN int opposite(int direction) { return turned(direction, 3); }
SHARED_FN int mirrored_in_x(int direction) { return (9 - direction) % LATTICE_DIRECTIONS; }
SHARED_FN int mirrored_in_y(int direction) { return (6 - direction) % LATTICE_DIRECTIONS; }

// A channel's velocity, in half links along x and in rows along y.
SHARED_FN int half_links_of(int channel) {
    return 2 * ((channel == 0) - (channel == 3)) + (channel == 1 || channel == 5) -
           (channel == 2 || channel == 4);
}
SHARED_FN int rows_of(int channel) {
    return (channel == 1 || channel == 2) - (channel == 4 || channel == 5);
}

// The change of column over some links from a row.
SHARED_FN int column_shift(int row, int direction, int links) {
    return ((row & 1) + links * half_links_of(direction)) >> 1;
}

// `index` is less than `count` outside 0 to count - 1.
SHARED_FN int wrapped(int index, int count) {
    return index < 0 ? index + count : index >= count ? index - count : index;
}

// Chance, forcing and shapes go by the row in the whole lattice.
SHARED_FN int whole_row(const LatticeGrid *grid, int row) {
    return wrapped(grid->first_row + row, grid->whole_rows);
}

SHARED_FN bool column_is_beyond_wall(const LatticeGrid *grid, int column) {
    return grid->west != LATTICE_SIDE_PERIODIC && (column < 0 || column >= grid->columns);
}
SHARED_FN bool row_is_beyond_wall(const LatticeGrid *grid, int row) {
    return grid->south != LATTICE_SIDE_PERIODIC && (row < 0 || row >= grid->rows);
}

// Moves a site some links along a direction. False if that crosses a side that is not periodic.
SHARED_FN bool site_move(const LatticeGrid *grid, LatticeSite *site, int direction, int links) {
    int column = site->column + column_shift(site->row, direction, links);
    int row = site->row + links * rows_of(direction);
    site->column = wrapped(column, grid->columns);
    site->row = wrapped(row, grid->rows);
    return !column_is_beyond_wall(grid, column) && !row_is_beyond_wall(grid, row);
}

SHARED_FN size_t plane_index(const LatticeGrid *grid, int row, int word) {
    return (size_t)row * (size_t)grid->pitch + (size_t)word;
}
SHARED_FN bool site_bit(const LatticeGrid *grid, const uint64_t *plane, LatticeSite site) {
    return plane[plane_index(grid, site.row, site.column >> 6)] >> (site.column & 63) & 1;
}

SHARED_FN void flip_site(const LatticeGrid *grid, uint64_t *plane, LatticeSite site) {
    plane[plane_index(grid, site.row, site.column >> 6)] ^= (uint64_t)1 << (site.column & 63);
}

// The lowest `count` bits, for any count.
SHARED_FN uint64_t low_bits(int count) {
    return count <= 0 ? 0 : count >= LATTICE_WORD_SITES ? ~(uint64_t)0 : ((uint64_t)1 << count) - 1;
}

// The part of the lattice that is one item of a launch.
typedef struct {
    int first_row, end_row, first_word, end_word;
} LatticePiece;

SHARED_FN size_t piece_count(const LatticeGrid *grid) {
    return grid->bands ? (size_t)grid->bands : (size_t)grid->rows * (size_t)grid->words;
}

SHARED_FN LatticePiece piece_of(const LatticeGrid *grid, size_t item) {
    size_t rows = (size_t)grid->rows, words = (size_t)grid->words, bands = (size_t)grid->bands;
    if (!DEVICE_IS_GPU && bands) {
        LatticePiece band = {(int)(item * rows / bands), (int)((item + 1) * rows / bands), 0,
                             grid->words};
        return band;
    }
    int row = (int)(item / words), word = (int)(item % words);
    LatticePiece one_word = {row, row + 1, word, word + 1};
    return one_word;
}
