#include "lattice/measure.h"

#include "device/atomics.h"
#include "lattice/bits.h"

typedef struct {
    int word, first_row, end_row;
    int first_cell, end_cell; // the columns of cells that the word overlaps
    size_t cells_before;      // in the rows of cells below
} Strip;

DEVICE_FN Strip strip_of(const LatticeGrid *grid, const LatticeCells *cells, size_t item) {
    int word = (int)(item % (size_t)grid->words), level = (int)(item / (size_t)grid->words);
    int cell_row = level / strips_per_cell(cells);
    int cell_start = cells->first_row + cell_row * cells->height;
    int first_row = cell_start + level % strips_per_cell(cells) * LATTICE_STRIP_ROWS;
    int last_column = mini(word * LATTICE_WORD_SITES + LATTICE_WORD_SITES, grid->columns) - 1;
    Strip strip = {
        word,
        maxi(first_row, grid->own_first),
        mini(mini(first_row + LATTICE_STRIP_ROWS, cell_start + cells->height), grid->own_end),
        word * LATTICE_WORD_SITES / cells->width,
        last_column / cells->width + 1,
        (size_t)cell_row * (size_t)cells->columns};
    return strip;
}

DEVICE_FN void sum_particles_strip(const LatticeSumParticlesArgs *args, size_t item) {
    Strip strip = strip_of(&args->grid, &args->cells, item);
    for (int cell = strip.first_cell; cell < strip.end_cell; cell++) {
        uint64_t sites = sites_in_cell(&args->cells, cell, strip.word);
        int count[LATTICE_MAX_CHANNELS] = {0};
        for (int row = strip.first_row; row < strip.end_row; row++) {
            size_t index = plane_index(&args->grid, row, strip.word);
            UNROLL for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
                if (k < LATTICE_DIRECTIONS || k < args->grid.channels)
                    count[k] += count_bits(args->planes.of[k][index] & sites);
            }
        }
        int moving = 0, half_links = 0, rows = 0;
        UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
            moving += count[k];
            half_links += count[k] * half_links_of(k);
            rows += count[k] * rows_of(k);
        }
        LatticeCellSums *sums = args->cells.sums + strip.cells_before + cell;
        atomic_add_i64(&sums->moving, moving);
        atomic_add_i64(&sums->resting, count[LATTICE_REST]);
        atomic_add_i64(&sums->half_links, half_links);
        atomic_add_i64(&sums->rows, rows);
    }
}
DEFINE_KERNEL(lattice_sum_particles, LatticeSumParticlesArgs, sum_particles_strip)

DEVICE_FN void sum_pull_strip(const LatticeSumPullArgs *args, size_t item) {
    Strip strip = strip_of(&args->grid, &args->cells, item);
    for (int cell = strip.first_cell; cell < strip.end_cell; cell++) {
        uint64_t sites = sites_in_cell(&args->cells, cell, strip.word);
        int changed = 0;
        for (int row = strip.first_row; row < strip.end_row; row++) {
            size_t index = plane_index(&args->grid, row, strip.word);
            changed += count_bits((args->before[index] ^ args->after[index]) & sites);
        }
        if (changed)
            atomic_add_i64(&args->cells.sums[strip.cells_before + (size_t)cell].pull,
                           changed * args->momentum);
    }
}
DEFINE_KERNEL(lattice_sum_pull, LatticeSumPullArgs, sum_pull_strip)

// The finaliser of SplitMix64: a bijection in which every bit affects every other.
DEVICE_FN uint64_t scramble(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9u;
    x = (x ^ x >> 27) * 0x94d049bb133111ebu;
    return x ^ x >> 31;
}

// The checksum adds a hash of each word's place and channels.
DEVICE_FN void count_channels_strip(const LatticeCountArgs *args, size_t item) {
    Strip strip = strip_of(&args->grid, &args->whole, item);
    int count[LATTICE_MAX_CHANNELS] = {0};
    uint64_t checksum = 0;
    for (int row = strip.first_row; row < strip.end_row; row++) {
        uint64_t hash =
            scramble((uint64_t)(whole_row(&args->grid, row) + 1) << 32 | (uint32_t)strip.word);
        UNROLL for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
            uint64_t word = k < args->grid.channels
                                ? args->planes.of[k][plane_index(&args->grid, row, strip.word)]
                                : 0;
            count[k] += count_bits(word);
            hash = scramble(hash ^ word);
        }
        checksum += hash;
    }
    UNROLL for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
        atomic_add_i64(&args->counts->particles[k], count[k]);
    }
    atomic_add_i64(&args->counts->checksum, (int64_t)checksum);
}
DEFINE_KERNEL(lattice_count_channels, LatticeCountArgs, count_channels_strip)

DEVICE_FN void sum_impacts_item(const LatticeSumExchangeArgs *args, size_t item) {
    const LatticeSolidLinks *links = &args->links[item];
    LatticeMomentumExchange impacts = args->impacts[item];
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        int count = count_bits(args->planes.of[k][links->index] & links->sites[k]);
        impacts.half_links += count * half_links_of(k);
        impacts.rows += count * rows_of(k);
    }
    args->impacts[item] = impacts;
}
DEFINE_KERNEL(lattice_sum_impacts, LatticeSumExchangeArgs, sum_impacts_item)
