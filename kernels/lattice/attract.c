#include "lattice/attract.h"

#include "lattice/bits.h"

#ifdef KERNEL_SCALAR

DEVICE_FN bool can_move(const LatticeGrid *grid, const uint64_t *from, const uint64_t *to,
                        LatticeSite site) {
    return site_bit(grid, from, site) && !site_bit(grid, to, site);
}

DEVICE_FN bool pair_interacts(const LatticeAttractArgs *args, LatticeSite site,
                              LatticeSite partner) {
    return can_move(&args->grid, args->from, args->to, site) &&
           can_move(&args->grid, args->to, args->from, partner) &&
           (!args->in_sight || site_bit(&args->grid, args->in_sight, site));
}

DEVICE_FN LatticeBits interacting_sites(const LatticeAttractArgs *args, int row, int word) {
    LatticeBits sites = 0;
    for (int bit = 0;
         bit < mini(LATTICE_WORD_SITES, args->grid.columns - word * LATTICE_WORD_SITES); bit++) {
        LatticeSite site = {word * LATTICE_WORD_SITES + bit, row}, ahead = site, behind = site;
        if ((site_move(&args->grid, &ahead, args->direction, args->range) &&
             pair_interacts(args, site, ahead)) ||
            (site_move(&args->grid, &behind, args->direction, -args->range) &&
             pair_interacts(args, behind, site)))
            sites |= (LatticeBits)1 << bit;
    }
    return sites;
}

DEVICE_FN LatticeBits sites_in_sight(const LatticeSightArgs *args, int row, int word) {
    LatticeBits sites = 0;
    for (int bit = 0;
         bit < mini(LATTICE_WORD_SITES, args->grid.columns - word * LATTICE_WORD_SITES); bit++) {
        LatticeSite site = {word * LATTICE_WORD_SITES + bit, row};
        bool clear = true;
        for (int link = 0; clear && link <= args->range; link++)
            clear = site_move(&args->grid, &site, args->direction, link > 0) &&
                    !(args->solid && site_bit(&args->grid, args->solid, site));
        sites |= (LatticeBits)clear << bit;
    }
    return sites;
}

#else

// Where the sites some links along a direction from a row are, as if every side were periodic.
typedef struct {
    size_t row_start;
    int shift;
} Away;

DEVICE_FN Away away_from(const LatticeGrid *grid, int row, int direction, int links) {
    Away away = {plane_index(grid, wrapped(row + links * rows_of(direction), grid->rows), 0),
                 column_shift(row, direction, links)};
    return away;
}

DEVICE_FN LatticeBits bits_away(const LatticeGrid *grid, const uint64_t *plane, Away away, int word,
                                bool near_end) {
    return near_end ? bits_shifted(grid, plane + away.row_start, word, away.shift)
                    : bits_window(plane + away.row_start + word, away.shift);
}

DEVICE_FN LatticeBits pulled_sites(const LatticeAttractArgs *args, int row, int word, Away ahead,
                                   Away behind, bool near_end) {
    const LatticeGrid *grid = &args->grid;
    size_t index = plane_index(grid, row, word);
    LatticeBits from = bits_load(args->from + index), to = bits_load(args->to + index);
    LatticeBits pulled_ahead = from & ~to & bits_away(grid, args->to, ahead, word, near_end) &
                               ~bits_away(grid, args->from, ahead, word, near_end);
    LatticeBits pulled_back = to & ~from & bits_away(grid, args->from, behind, word, near_end) &
                              ~bits_away(grid, args->to, behind, word, near_end);
    if (args->in_sight) {
        pulled_ahead &= bits_load(args->in_sight + index);
        pulled_back &= bits_away(grid, args->in_sight, behind, word, near_end);
    }
    return pulled_ahead | pulled_back;
}

// A GPU's threads stay together by all allowing for the ends of the row.
DEVICE_FN LatticeBits interacting_sites(const LatticeAttractArgs *args, int row, int word) {
    Away ahead = away_from(&args->grid, row, args->direction, args->range);
    Away behind = away_from(&args->grid, row, args->direction, -args->range);
    if (DEVICE_IS_GPU || word * LATTICE_WORD_SITES < args->range ||
        word * LATTICE_WORD_SITES + LATTICE_BITS_SITES + args->range > args->grid.columns)
        return pulled_sites(args, row, word, ahead, behind, true);
    return pulled_sites(args, row, word, ahead, behind, false);
}

DEVICE_FN LatticeBits sites_in_sight(const LatticeSightArgs *args, int row, int word) {
    const LatticeGrid *grid = &args->grid;
    if (row_is_beyond_wall(grid, row + args->range * rows_of(args->direction)))
        return bits_of(0);
    LatticeBits sites = bits_below(grid->columns - word * LATTICE_WORD_SITES);
    int far_column = word * LATTICE_WORD_SITES + column_shift(row, args->direction, args->range);
    if (grid->west != LATTICE_SIDE_PERIODIC)
        sites &= bits_below(grid->columns - far_column) & ~bits_below(-far_column);
    for (int link = 0; args->solid && link <= args->range; link++)
        sites &=
            ~bits_away(grid, args->solid, away_from(grid, row, args->direction, link), word, true);
    return sites;
}

#endif

DEVICE_FN void attract_piece(const LatticeAttractArgs *args, size_t item) {
    LatticePiece piece = piece_of(&args->grid, item);
    for (int row = piece.first_row; row < piece.end_row; row++) {
        for (int word = piece.first_word; word < piece.end_word; word += LATTICE_BITS_WORDS) {
            size_t index = plane_index(&args->grid, row, word);
            LatticeBits moved = interacting_sites(args, row, word);
            LatticeBits from = bits_load(args->from + index), to = bits_load(args->to + index);
            bits_store(args->new_from + index, from ^ moved);
            bits_store(args->new_to + index, to ^ moved);
        }
    }
}
DEFINE_KERNEL(lattice_attract, LatticeAttractArgs, attract_piece)

DEVICE_FN void find_sight_piece(const LatticeSightArgs *args, size_t item) {
    LatticePiece piece = piece_of(&args->grid, item);
    for (int row = piece.first_row; row < piece.end_row; row++)
        for (int word = piece.first_word; word < piece.end_word; word += LATTICE_BITS_WORDS)
            bits_store(args->in_sight + plane_index(&args->grid, row, word),
                       sites_in_sight(args, row, word));
}
DEFINE_KERNEL(lattice_find_sight, LatticeSightArgs, find_sight_piece)
