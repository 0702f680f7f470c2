// Each channel is occupied at random, with the chance d (1 + (b / 3) c . u) for b channels, density
// d, the channel's velocity c and the flow's velocity u. That is the Fermi-Dirac equilibrium to
// first order in u (Frisch et al. 1987).
#include "models/lattice/initial.h"

#include "lattice/fill.h"
#include "models/lattice/exact_count.h"
#include "models/lattice/solids.h"

typedef struct {
    double u, v;
} Velocity;

// `phase` is sin(k y).
static Velocity initial_velocity(const LatticeInitialSettings *initial, double phase) {
    return (Velocity){initial->flow.velocity.at[0] +
                          (initial->shear_wave.node ? phase * initial->shear_wave.speed : 0),
                      initial->flow.velocity.at[1] +
                          (initial->sound_wave.node ? phase * initial->sound_wave.speed : 0)};
}

// Equilibrium to first order in the velocity. Since the sum of c c over the channels is three times
// the identity, it has exactly the density and momentum asked for.
static double occupancy(int channels, int channel, double density, Velocity velocity) {
    double along = 0.5 * half_links_of(channel) * velocity.u +
                   LATTICE_ROW_SPACING * rows_of(channel) * velocity.v;
    return density * (1 + channels / 3.0 * along);
}

static double density_inside(const LatticeSettings *settings) {
    const LatticeInitialSettings *initial = &settings->initial;
    return initial->drop.node   ? initial->drop.density
           : initial->slab.node ? initial->slab.density
                                : settings->density;
}

static Status check_speed(const LatticeSettings *settings, const LatticeGrid *grid) {
    const LatticeInitialSettings *initial = &settings->initial;
    double density = fmax(settings->density, density_inside(settings));
    for (int phase = -1; phase <= 1; phase += 2) {
        Velocity velocity = initial_velocity(initial, phase);
        for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
            double share = occupancy(grid->channels, k, density, velocity);
            if (!(share >= 0 && share <= 1))
                return BAD_CASE(
                    initial->node, NULL,
                    "a speed of %g is too high at density %g: the channel at %d degrees "
                    "would be occupied %.3g of the time, outside 0 to 1",
                    hypot(velocity.u, velocity.v), density, 60 * k, share);
        }
    }
    return OK;
}

// The drop or the slab, as a shape.
static ShapeSettings inside_shape(const LatticeInitialSettings *initial, const LatticeGrid *grid) {
    Vector middle = {
        2, {0.5 * grid->columns - 0.25, 0.5 * (grid->whole_rows - 1) * LATTICE_ROW_SPACING}};
    if (initial->drop.node)
        return (ShapeSettings){
            .circle = {initial->drop.node,
                       initial->drop.centre.count ? initial->drop.centre : middle,
                       initial->drop.radius}};
    double half = 0.5 * initial->slab.thickness;
    return (ShapeSettings){.box = {initial->slab.node,
                                   {2, {-1, middle.at[1] - half}},
                                   {2, {grid->columns + 1.0, middle.at[1] + half}}}};
}

// `plane` is as for lattice_draw_shapes.
static Status draw_inside(Arena *arena, const LatticeInitialSettings *initial,
                          const LatticeGrid *grid, uint64_t *plane, bool *covers) {
    ShapeSettings shape = inside_shape(initial, grid);
    ShapeSet shapes = {.dimensions = 2, .unit = 1};
    TRY(shapes_add(arena, &shape, &shapes));
    *covers = lattice_draw_shapes(grid, &shapes, plane);
    return OK;
}

Status lattice_check_initial(Run *run, const LatticeSettings *settings, const LatticeGrid *grid) {
    const LatticeInitialSettings *initial = &settings->initial;
    if (initial->drop.node && initial->slab.node)
        return BAD_CASE(initial->node, "slab", "initial takes a drop or a slab, not both");
    TRY(check_speed(settings, grid));
    if (!initial->drop.node && !initial->slab.node)
        return OK;
    bool covers = false;
    TRY(draw_inside(run->arena, initial, grid, NULL, &covers));
    TRY(lattice_on_any_rank(run->ranks, &covers));
    const char *key = initial->drop.node ? "drop" : "slab";
    return covers ? OK : BAD_CASE(initial->node, key, "the %s covers no site", key);
}

static Status upload_inside(Arena *arena, const LatticeInitialSettings *initial,
                            const LatticeGas *gas, uint64_t *to) {
    uint64_t *plane = NULL;
    TRY_ALLOCATE(arena, plane, lattice_plane_words(&gas->grid));
    TRY(draw_inside(arena, initial, &gas->grid, plane, &(bool){false}));
    device_upload(gas->device, to, plane, lattice_plane_words(&gas->grid) * sizeof *plane);
    return OK;
}

static uint32_t fixed_point(double share) {
    return (uint32_t)round(ldexp(share, LATTICE_OCCUPANCY_BITS));
}

static Status fill(Arena *arena, const LatticeSettings *settings, LatticeGas *gas) {
    const LatticeGrid *grid = &gas->grid;
    const LatticeInitialSettings *initial = &settings->initial;
    LatticeFillArgs args = {*grid, gas->planes, .solid = gas->solid, .seed = gas->seed};
    if (initial->drop.node || initial->slab.node) {
        uint64_t *inside = gas->spare.of[0]; // free until the first step
        TRY(upload_inside(arena, initial, gas, inside));
        args.inside = inside;
    }
    LatticeRowOccupancy *rows = NULL;
    TRY_ALLOCATE(arena, rows, (size_t)grid->rows);
    for (int row = 0; row < grid->rows; row++) {
        Velocity velocity =
            initial_velocity(initial, sin(2 * M_PI * whole_row(grid, row) / grid->whole_rows));
        for (int k = 0; k < grid->channels; k++) {
            rows[row].outside[k] =
                fixed_point(occupancy(grid->channels, k, settings->density, velocity));
            rows[row].inside[k] =
                fixed_point(occupancy(grid->channels, k, density_inside(settings), velocity));
        }
    }
    LatticeRowOccupancy *on_device =
        device_clone(gas->device, rows, (size_t)grid->rows, sizeof *rows);
    args.occupancy = on_device;
    lattice_fill(gas->device, piece_count(grid), &args);
    device_free(gas->device, on_device);
    return OK;
}

// The whole number nearest to the mean.
static Status count_exactly(Arena *arena, const LatticeSettings *settings, const uint64_t *solid,
                            LatticeGas *gas, Ranks *ranks) {
    const LatticeGrid *grid = &gas->grid;
    uint64_t *inside = NULL;
    int64_t sites[2] = {0}; // of the fluid, and of those inside
    TRY_ALLOCATE(arena, inside, lattice_plane_words(grid));
    if (settings->initial.drop.node || settings->initial.slab.node)
        TRY(draw_inside(arena, &settings->initial, grid, inside, &(bool){false}));
    for (int row = grid->own_first; row < grid->own_end; row++)
        for (int word = 0; word < grid->words; word++) {
            size_t index = plane_index(grid, row, word);
            uint64_t fluid =
                low_bits(grid->columns - word * LATTICE_WORD_SITES) & ~(solid ? solid[index] : 0);
            sites[0] += count_bits(fluid), sites[1] += count_bits(fluid & inside[index]);
        }
    TRY(ranks_sum(ranks, sites, 2));
    double each = settings->density * (double)(sites[0] - sites[1]) +
                  density_inside(settings) * (double)sites[1];
    return lattice_make_count(gas, solid, llround(grid->channels * each), ranks);
}

Status lattice_fill_initial(const LatticeSettings *settings, const uint64_t *solid, LatticeGas *gas,
                            Ranks *ranks) {
    Arena arena = {0};
    Status status = fill(&arena, settings, gas);
    if (status == OK && settings->initial.exact)
        status = count_exactly(&arena, settings, solid, gas, ranks);
    arena_release(&arena);
    return status;
}
