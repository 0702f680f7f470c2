#include "lattice/fill.h"

#include "lattice/random_bits.h"

// Compares a random number for each site with its occupancy, from the top bit down. Each bit
// settles half of the sites that are left, so a word takes about eight, not 31.
DEVICE_FN uint64_t occupy(const LatticeFillArgs *args, int row, int word, int channel,
                          uint64_t fluid, uint64_t inside) {
    uint64_t chance_inside = args->occupancy[row].inside[channel];
    uint64_t chance_outside = args->occupancy[row].outside[channel];
    uint64_t place = (uint64_t)whole_row(&args->grid, row) << 32 | (uint32_t)word;
    uint64_t occupied = 0, undecided = fluid;
    RandomBits random = {{0}}; // the bit for 1 is never set in a random number
    for (int bit = LATTICE_OCCUPANCY_BITS; bit >= 0 && undecided; bit--) {
        if (bit % 2 == 0)
            random =
                random_bits(args->seed, place, (uint32_t)(bit * LATTICE_MAX_CHANNELS + channel),
                            LATTICE_DRAW_START);
        uint64_t drawn = bit % 2 ? (uint64_t)random.word[3] << 32 | random.word[2]
                                 : (uint64_t)random.word[1] << 32 | random.word[0];
        uint64_t limit = (inside & (0 - (chance_inside >> bit & 1))) |
                         (~inside & (0 - (chance_outside >> bit & 1)));
        occupied |= undecided & limit & ~drawn;
        undecided &= ~(limit ^ drawn);
    }
    return occupied;
}

DEVICE_FN void fill_piece(const LatticeFillArgs *args, size_t item) {
    const LatticeGrid *grid = &args->grid;
    LatticePiece piece = piece_of(grid, item);
    for (int row = piece.first_row; row < piece.end_row; row++) {
        for (int word = piece.first_word; word < piece.end_word; word++) {
            size_t index = plane_index(grid, row, word);
            uint64_t fluid = low_bits(grid->columns - word * LATTICE_WORD_SITES) &
                             ~(args->solid ? args->solid[index] : 0);
            uint64_t inside = args->inside ? args->inside[index] : 0;
            for (int k = 0; k < grid->channels; k++)
                args->planes.of[k][index] = occupy(args, row, word, k, fluid, inside);
        }
    }
}
DEFINE_KERNEL(lattice_fill, LatticeFillArgs, fill_piece)
