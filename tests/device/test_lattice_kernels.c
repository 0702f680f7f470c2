// The lattice's kernels against the collision tables, single particles, and `reference`.
#include "lattice/random_bits.h"
#include "models/lattice/gas.h"
#include "models/lattice/rules.h"
#include "support.h"

static Device *device;

static int random_below(int limit) { return (int)(test_random() * limit); }

static uint64_t *new_plane(const LatticeGrid *grid) {
    uint64_t *plane = arena_allocate(test_arena(), lattice_plane_words(grid), sizeof *plane);
    require(plane, "out of memory");
    return plane;
}

static LatticeBitPlanes new_planes(const LatticeGrid *grid) {
    LatticeBitPlanes planes;
    for (int k = 0; k < LATTICE_MAX_CHANNELS; k++)
        planes.of[k] = new_plane(grid);
    return planes;
}

static void put(const LatticeGrid *grid, uint64_t *plane, LatticeSite site, bool bit) {
    plane[plane_index(grid, site.row, site.column / 64)] |= (uint64_t)bit << site.column % 64;
}

static LatticeGas planned(LatticeGas gas, Device *on) {
    lattice_plan(&gas, on);
    return gas;
}

static void load(LatticeGas *gas, LatticeBitPlanes state, const uint64_t *solid) {
    uint8_t *near_solid = arena_allocate(test_arena(), (size_t)gas->grid.rows, 1);
    require(near_solid, "out of memory");
    lattice_allocate(gas, solid, memset(near_solid, 1, (size_t)gas->grid.rows));
    for (int k = 0; k < gas->grid.channels; k++)
        device_upload(gas->device, gas->planes.of[k], state.of[k],
                      lattice_plane_words(&gas->grid) * sizeof(uint64_t));
}

static LatticeBitPlanes fetch(const LatticeGas *gas) {
    LatticeBitPlanes state = new_planes(&gas->grid);
    for (int k = 0; k < gas->grid.channels; k++)
        device_download(gas->device, state.of[k], gas->planes.of[k],
                        lattice_plane_words(&gas->grid) * sizeof(uint64_t));
    require(!device_error(gas->device), "%s", device_error(gas->device));
    return state;
}

static unsigned state_at(const LatticeGrid *grid, LatticeBitPlanes planes, LatticeSite site) {
    unsigned state = 0;
    for (int k = 0; k < LATTICE_MAX_CHANNELS; k++)
        state |= (unsigned)site_bit(grid, planes.of[k], site) << k;
    return state;
}

// Particles are placed so that the state that arrives at a site is its column's number.
static void every_state_and_choice_collides_as_the_table_says(void **unused) {
    (void)unused;
    for (LatticeCollisionRules rules = LATTICE_RULES_FHP1; rules <= LATTICE_RULES_FHP3; rules++) {
        LatticeGas gas =
            planned((LatticeGas){{.columns = 1536, .rows = 4}, rules, .seed = 7ull << 40}, device);
        const LatticeGrid *grid = &gas.grid;
        LatticeBitPlanes before = new_planes(grid);
        int sites = grid->columns * grid->rows, states = 1 << grid->channels;
        for (int n = 0; n < sites * grid->channels; n++) {
            int k = n / sites;
            LatticeSite origin = {n % grid->columns, n % sites / grid->columns};
            site_move(grid, &origin, k, -1);
            put(grid, before.of[k], origin, n % states >> k & 1);
        }
        load(&gas, before, NULL);
        lattice_advance(&gas, 1, false);
        LatticeBitPlanes after = fetch(&gas);
        uint8_t table[2][LATTICE_SITE_STATES];
        bool met[2][LATTICE_SITE_STATES] = {{false}};
        lattice_collision_table(rules, table);
        for (int n = 0; n < sites; n++) {
            LatticeSite site = {n % grid->columns, n / grid->columns};
            uint64_t choice =
                random_word(gas.seed, 0, LATTICE_DRAW_COLLISION, site.row, site.column / 64) >>
                    n % 64 &
                1;
            assert_int_equal(state_at(grid, after, site), table[choice][n % states]);
            met[choice][n % states] = true;
        }
        for (int state = 0; state < states; state++)
            assert_true(met[0][state] && met[1][state]);
    }
}

static void a_lone_particle_wraps_bounces_and_slips(void **unused) {
    (void)unused;
    const struct {
        LatticeSideKind x_sides, y_sides;
        LatticeSite from;
        int channel;
        LatticeSite to;
        int new_channel;
    } flights[] = {
        {LATTICE_SIDE_PERIODIC, LATTICE_SIDE_PERIODIC, {69, 5}, 1, {0, 0}, 1},
        {LATTICE_SIDE_PERIODIC, LATTICE_SIDE_PERIODIC, {0, 0}, 4, {69, 5}, 4},
        {LATTICE_SIDE_PERIODIC, LATTICE_SIDE_PERIODIC, {63, 2}, 0, {64, 2}, 0},
        {LATTICE_SIDE_PERIODIC, LATTICE_SIDE_WALL, {9, 5}, 1, {9, 5}, 4},
        {LATTICE_SIDE_PERIODIC, LATTICE_SIDE_SLIP, {9, 5}, 1, {9, 5}, 5},
        {LATTICE_SIDE_WALL, LATTICE_SIDE_PERIODIC, {0, 2}, 2, {0, 2}, 5},
        {LATTICE_SIDE_SLIP, LATTICE_SIDE_PERIODIC, {0, 2}, 2, {0, 2}, 1},
        {LATTICE_SIDE_SLIP, LATTICE_SIDE_PERIODIC, {0, 1}, 2, {0, 2}, 2},
        {LATTICE_SIDE_SLIP, LATTICE_SIDE_SLIP, {0, 0}, 5, {0, 0}, 2},
    };
    for (size_t k = 0; k < COUNT_OF(flights); k++) {
        LatticeSideKind x = flights[k].x_sides, y = flights[k].y_sides;
        LatticeGas gas = planned(
            (LatticeGas){.grid = {70, 6, .west = x, .east = x, .south = y, .north = y}}, device);
        LatticeBitPlanes state = new_planes(&gas.grid);
        put(&gas.grid, state.of[flights[k].channel], flights[k].from, true);
        load(&gas, state, NULL);
        lattice_advance(&gas, 1, false);
        assert_int_equal(state_at(&gas.grid, fetch(&gas), flights[k].to),
                         1u << flights[k].new_channel);
    }
}

// Two particles part along x, 5 links apart. Returns whether they are turned round.
static bool pair_is_reversed(int column, LatticeSideKind sides, int solid_column) {
    LatticeGas gas = planned((LatticeGas){{70, 6, .west = sides, .east = sides},
                                          .interaction = {5, 1, LATTICE_AXES},
                                          .has_solids = true},
                             device);
    LatticeSite left = {column, 2}, right = {(column + 5) % 70, 2};
    LatticeBitPlanes state = new_planes(&gas.grid);
    uint64_t *solid = new_plane(&gas.grid);
    put(&gas.grid, state.of[3], left, true);
    put(&gas.grid, state.of[0], right, true);
    put(&gas.grid, solid, (LatticeSite){solid_column, 2}, true);
    load(&gas, state, solid);
    lattice_interact(&gas, NULL, 0);
    state = fetch(&gas);
    bool reversed = state_at(&gas.grid, state, left) == 1;
    assert_int_equal(state_at(&gas.grid, state, right), reversed ? 8 : 1);
    return reversed;
}

static void attraction_never_passes_a_wall_or_a_solid(void **unused) {
    (void)unused;
    assert_true(pair_is_reversed(61, LATTICE_SIDE_WALL, 60));
    assert_true(pair_is_reversed(67, LATTICE_SIDE_PERIODIC, 3));
    assert_false(pair_is_reversed(67, LATTICE_SIDE_WALL, 3));
    assert_false(pair_is_reversed(67, LATTICE_SIDE_SLIP, 3));
    assert_false(pair_is_reversed(67, LATTICE_SIDE_PERIODIC, 1));
    for (int column = 62; column < 66; column++)
        assert_false(pair_is_reversed(61, LATTICE_SIDE_PERIODIC, column));
}

static LatticeGas random_gas(int trial) {
    const int widths[] = {2, 63, 64, 65, 256, 257, 512, 1024, 1100};
    LatticeGas gas = {.rules = (LatticeCollisionRules)(trial % 3),
                      .seed = (uint64_t)ldexp(test_random(), 53)};
    LatticeGrid *grid = &gas.grid;
    grid->columns = trial % 2 ? 2 + random_below(1400) : widths[random_below(COUNT_OF(widths))];
    grid->rows = 2 + 2 * random_below(trial % 5 ? 6 : 30);
    if (random_below(2))
        grid->west = (LatticeSideKind)(1 + random_below(2)),
        grid->east = (LatticeSideKind)(1 + random_below(2));
    if (random_below(2)) {
        grid->south = (LatticeSideKind)(1 + random_below(2));
        grid->north = (LatticeSideKind)(1 + random_below(2));
        grid->rows += random_below(2);
    }
    if (random_below(2))
        gas.interaction =
            (LatticeInteraction){1 + random_below(mini(grid->columns, grid->rows) - 1),
                                 gas.rules == LATTICE_RULES_FHP1 ? 3 : 5, 1 + 2 * random_below(2)};
    if (random_below(2)) {
        gas.forcing = (LatticeForcing){.end_row = grid->rows, .reversed_below = grid->rows / 2};
        lattice_set_forcing(&gas.forcing, random_below(12), test_random());
    }
    gas.has_solids = random_below(2);
    return gas;
}

static void run_steps(LatticeGas *gas, int count) {
    for (int steps = 0; count > 0; count -= steps) {
        steps = mini(count, gas->sweep_steps);
        lattice_advance(gas, steps, true);
        lattice_interact(gas, NULL, 0);
    }
}

static int64_t weighted(LatticeChannelCounts counts, int (*weight)(int)) {
    int64_t sum = 0;
    for (int k = 0; k < LATTICE_MAX_CHANNELS; k++)
        sum += counts.particles[k] * (weight ? weight(k) : 1);
    return sum;
}

static void expect_conserved(const LatticeGas *gas, LatticeChannelCounts before,
                             LatticeChannelCounts after) {
    const LatticeGrid *grid = &gas->grid;
    assert_int_equal(weighted(before, NULL), weighted(after, NULL));
    if (gas->has_solids || gas->forcing.end_row)
        return;
    if (grid->west == LATTICE_SIDE_PERIODIC && grid->south != LATTICE_SIDE_WALL &&
        grid->north != LATTICE_SIDE_WALL)
        assert_int_equal(weighted(before, half_links_of), weighted(after, half_links_of));
    if (grid->south == LATTICE_SIDE_PERIODIC && grid->west != LATTICE_SIDE_WALL &&
        grid->east != LATTICE_SIDE_WALL)
        assert_int_equal(weighted(before, rows_of), weighted(after, rows_of));
}

static void random_lattices_conserve_and_match_the_reference(void **unused) {
    (void)unused;
    Device *reference = device_open(BACKEND_REFERENCE, 0, 1);
    require(reference, "out of memory");
    int trials = device_backend(device) == BACKEND_CPU ? 150 : 40;
    for (int trial = 0; trial < trials; trial++) {
        LatticeGas plan = random_gas(trial);
        LatticeGas gas = planned(plan, device), expected = planned(plan, reference);
        const LatticeGrid *grid = &gas.grid;
        LatticeBitPlanes start = new_planes(grid);
        uint64_t *solid = gas.has_solids ? new_plane(grid) : NULL;
        for (int n = 0; n < grid->columns * grid->rows; n++) {
            LatticeSite site = {n % grid->columns, n / grid->columns};
            bool is_solid = solid && test_random() < 0.05;
            int state = is_solid ? 0 : random_below(LATTICE_SITE_STATES);
            if (is_solid)
                put(grid, solid, site, true);
            for (int k = 0; k < grid->channels; k++)
                put(grid, start.of[k], site, state >> k & 1);
        }
        load(&gas, start, solid);
        load(&expected, start, solid);
        LatticeChannelCounts before = lattice_channel_counts(&gas);
        run_steps(&gas, 5);
        run_steps(&expected, 5);
        LatticeBitPlanes got = fetch(&gas), wanted = fetch(&expected);
        for (int k = 0; k < grid->channels; k++)
            require(!memcmp(got.of[k], wanted.of[k], lattice_plane_words(grid) * sizeof(uint64_t)),
                    "trial %d, %d by %d: channel %d differs", trial, grid->columns, grid->rows, k);
        LatticeChannelCounts after = lattice_channel_counts(&gas);
        assert_int_equal(after.checksum, lattice_channel_counts(&expected).checksum);
        assert_int_not_equal(after.checksum, before.checksum);
        expect_conserved(&gas, before, after);
    }
    device_close(reference);
}

int main(int argc, char **argv) {
    device = test_open_device(argc, argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_and_choice_collides_as_the_table_says),
        cmocka_unit_test(a_lone_particle_wraps_bounces_and_slips),
        cmocka_unit_test(attraction_never_passes_a_wall_or_a_solid),
        cmocka_unit_test(random_lattices_conserve_and_match_the_reference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
