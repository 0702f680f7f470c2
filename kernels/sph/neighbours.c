// Lists the neighbours of each cluster.
#include "sph/neighbours.h"
#include "device/atomics.h"
#include "sph/cells.h"
#include "sph/kernels.h"

enum { LANE_GROUPS = CLUSTER_SIZE / LANE_COUNT };

// Members that lie close together in one row, and so can share a search.
typedef struct {
    int row_y, row_z;
    float low_x, high_x;
    uint32_t members; // as bits
} Piece;

typedef struct {
    Lanes3 members[LANE_GROUPS];
    NeighbourWord *block;
    uint32_t used; // words of the block
} Search;

// When the spare blocks run out, words are dropped: the host sees the count, and tries again.
DEVICE_FN void add_word(const Water *water, Search *search, NeighbourWord word) {
    const Neighbours *neighbours = &water->neighbours;
    if (search->used == BLOCK_WORDS - 1) {
        NeighbourWord link = {
            neighbours->first_spare + atomic_add_u32(&water->tally->spare_blocks_used, 1), 0};
        if (link.first < neighbours->block_count) {
            search->block[search->used] = link;
            search->block = neighbours->words + (size_t)link.first * BLOCK_WORDS;
        }
        search->used = 0;
    }
    search->block[search->used++] = word;
}

// A particle near several pieces is listed by the first.
DEVICE_FN uint32_t belongs_to(const Piece *piece, const Lanes3 *members, Float4 other) {
    uint32_t near = 0;
    UNROLL for (int group = 0; group < LANE_GROUPS; group++) {
        Lanes3 d = lanes3_sub(lanes3_of(xyz(other)), members[group]);
        near |= lanes_below(lanes3_dot(d, d), lanes_of(SUPPORT_2)) << (group * LANE_COUNT);
    }
    return (near & (0u - near) & piece->members) != 0;
}

DEVICE_FN void search_row(const Water *water, Search *search, const Piece *piece, int row_y,
                          int row_z, int shift_x, int shift_y) {
    const Float4 *position = water->particles.position;
    Float3 shift =
        vec3((float)shift_x * water->site.size.x, (float)shift_y * water->site.size.y, 0.0f);
    Span span = cells_span(&water->cells, row_y, row_z, piece->low_x - SUPPORT - shift.x,
                           piece->high_x + SUPPORT - shift.x);
    Lanes3 members[LANE_GROUPS];
    UNROLL for (int group = 0; group < LANE_GROUPS; group++) members[group] =
        lanes3_sub(search->members[group], lanes3_of(shift));
    while (span.first < span.end) {
        uint32_t count = span.end - span.first < 32 ? span.end - span.first : 32;
        uint32_t found = 0;
        for (uint32_t k = count; k-- > 0;)
            found = 2 * found + belongs_to(piece, members, position[span.first + k]);
        NeighbourWord word = {span.first | image_bits(shift_x, shift_y), found};
        if (found)
            add_word(water, search, word);
        span.first += count;
    }
}

DEVICE_FN void search_piece(const Water *water, Search *search, const Piece *piece) {
    const Cells *cells = &water->cells;
    bool wraps_x = water->sides[0].kind == SIDE_PERIODIC,
         wraps_y = water->sides[2].kind == SIDE_PERIODIC;
    int first_shift = -(wraps_x && piece->low_x < SUPPORT);
    int last_shift = wraps_x && piece->high_x > water->site.size.x - SUPPORT;
    for (int row_y = piece->row_y - 1; row_y <= piece->row_y + 1; row_y++) {
        int shift_y = row_y < 0 ? -1 : row_y >= cells->rows[0];
        if (shift_y != 0 && !wraps_y)
            continue;
        for (int row_z = maxi(piece->row_z - 1, 0);
             row_z <= mini(piece->row_z + 1, cells->rows[1] - 1); row_z++)
            for (int shift_x = first_shift; shift_x <= last_shift; shift_x++)
                search_row(water, search, piece, row_y - shift_y * cells->rows[0], row_z, shift_x,
                           shift_y);
    }
}

// The piece that starts at member `*next`, which is moved past it.
DEVICE_FN Piece next_piece(const Cells *cells, const Float4 *members, int count, int *next) {
    Float4 at = members[*next];
    Piece piece = {cells_row(cells, 0, at.y), cells_row(cells, 1, at.z), at.x, at.x, 0};
    for (; *next < count; ++*next) {
        at = members[*next];
        if (cells_row(cells, 0, at.y) != piece.row_y || cells_row(cells, 1, at.z) != piece.row_z ||
            at.x > piece.high_x + 2.0f * SUPPORT)
            break;
        piece.low_x = minf(piece.low_x, at.x);
        piece.high_x = maxf(piece.high_x, at.x);
        piece.members |= 1u << *next;
    }
    return piece;
}

DEVICE_FN void find_neighbours(const Water *water, size_t cluster) {
    const Float4 *members = water->particles.position + cluster * CLUSTER_SIZE;
    int count = mini((int)(water->particles.count - cluster * CLUSTER_SIZE), CLUSTER_SIZE);
    Search search;
    search.block = water->neighbours.words + cluster * BLOCK_WORDS;
    search.used = 0;
    // Padding comes after every member, so it is never the first to be near anything.
    UNROLL for (int group = 0; group < LANE_GROUPS; group++) search.members[group] =
        lanes4_load(members + group * LANE_COUNT).xyz;
    for (int next = 0; next < count;) {
        Piece piece = next_piece(&water->cells, members, count, &next);
        search_piece(water, &search, &piece);
    }
    NeighbourWord end = {0, 0};
    search.block[search.used] = end;
}

DEFINE_KERNEL(sph_find_neighbours, Water, find_neighbours)
