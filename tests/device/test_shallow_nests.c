// What the shallow-water solver must keep, on rough ground and across the edges of nests.
#include "shallow_basin.h"

static double lake_level;

// Islands, pits and cliffs, which differ from grid to grid.
static double rough(double x, double y) {
    return 3 * sin(0.2 * x) * cos(0.13 * y) - 2.5 + 3 * test_random() * test_random();
}
static double lake(double x, double y) { return (void)x, (void)y, lake_level; }
static double mound(double x, double y) { return 4 * exp(-(pow(x - 20, 2) + pow(y - 22, 2)) / 60); }

static TestBasin *rough_basin(void) {
    TestBasin *basin = basin_new(62, 45, 0, 0, 1);
    basin->setup.wet_depth = 1e-3;
    basin_nest(basin, 25, 0, (int[]){20, 30}, (int[]){2, 3});
    basin_nest(basin, 5, 40, (int[]){11, 20}, (int[]){3, 2});
    return basin;
}

static void a_lake_stays_at_rest(void **state) {
    (void)state;
    for (int k = 0; k < 2; k++) {
        TestBasin *basin = rough_basin();
        basin->sides[1].kind = basin->sides[2].kind = FLOOD_OPEN;
        lake_level = k ? 0.7 : 0;
        basin_fill(basin, rough, lake);
        basin_begin(basin, NULL, NULL, NULL);
        basin_run(basin, 3);
        for (int grid = 0; grid < 3; grid++)
            assert_below(basin_error(basin, grid, FLOOD_MAX_SPEED, zero).greatest,
                         k ? 1e-4 : 1e-30);
    }
}

static void a_closed_basin_keeps_its_water(void **state) {
    (void)state;
    for (int ground = 0; ground < 9; ground++) {
        TestBasin *basin = rough_basin();
        basin_fill(basin, rough, zero);
        basin_wall(basin, 12, 20, 0.2f);
        basin_begin(basin, mound, NULL, NULL);
        double volume = basin_volume(basin), speed = 0;
        basin_run(basin, 5);
        assert_below(fabs(basin_volume(basin) / volume - 1), 1e-7);
        for (int grid = 0; grid < 3; grid++)
            speed = fmax(speed, basin_error(basin, grid, FLOOD_MAX_SPEED, zero).greatest);
        assert_true(speed > 2);
        assert_below(speed, sqrt(2 * G * 9.5)); // a fall from the mound to the lowest bed
    }
}

static void a_section_counts_what_crosses_it(void **state) {
    (void)state;
    TestBasin *basin = rough_basin();
    basin_fill(basin, rough, zero);
    assert_ok(shallow_add_section(basin->shallow, (double[]){20.2, 0}, (double[]){41.3, 45}));
    basin_begin(basin, mound, NULL, NULL);
    double right[2] = {0, 0}, discharge = 0, volume = 0;
    for (int k = 0; k < 2; k++) {
        basin_run(basin, 4 * k);
        for (int index = 0; index < 3; index++) {
            const ShallowGrid *grid = &basin->grids[index];
            const float *depths = basin_get(basin, index, FLOOD_FIELD_DEPTH);
            for (size_t n = 0; n < cell_count(grid); n++) {
                FloodCell cell = {(int)n % grid->size[0], (int)n / grid->size[0]};
                if (depths[n] > 0 && !shallow_is_covered(&basin->setup, index, cell) &&
                    45 * (centre(grid, 0, n) - 20.2) > 21.1 * centre(grid, 1, n))
                    right[k] += depths[n] * grid->step[0] * grid->step[1];
            }
        }
    }
    assert_ok(shallow_read_sections(basin->shallow, &discharge, &volume));
    assert_true(volume > 10);
    assert_below(fabs(volume / (right[1] - right[0]) - 1), 1e-3);
}

static double floor_at_10(double x, double y) { return (void)x, (void)y, -10; }
static double pulse(double x, double y) { return (void)y, 0.01 * exp(-pow((x - 40) / 6, 2)); }
static double pulse_u(double x, double y) { return pulse(x, y) * sqrt(G / 10); }

// The pulse enters a nest, leaves it, and leaves by an open side.
static void little_reflects_from_a_nest_or_an_open_side(void **state) {
    (void)state;
    TestBasin *basin = basin_new(160, 2, 0, 0, 1);
    basin->sides[0].kind = basin->sides[1].kind = FLOOD_OPEN;
    basin_nest(basin, 70, 0, (int[]){40, 2}, (int[]){4, 1});
    basin_fill(basin, floor_at_10, zero);
    basin_begin(basin, pulse, pulse_u, NULL);
    basin_run(basin, 24);
    const float *highest = basin_get(basin, 0, FLOOD_MAX_LEVEL);
    assert_below(fmaxf(highest[5], -basin_get(basin, 0, FLOOD_MIN_LEVEL)[5]) / 0.01, 0.005);
    assert_below(1 - highest[150] / 0.01, 0.08);
    assert_near(basin_get(basin, 1, FLOOD_PEAK_TIME)[80], 50.125 / sqrt(G * 10), 0.1);
}

static double noise(double x, double y) { return (void)x, (void)y, 0.01 * (test_random() - 0.5); }
static double crags(double x, double y) {
    return (void)x, (void)y, 50 - 5000 * pow(test_random(), 2);
}

static void ripples_over_crags_die_away(void **state) {
    (void)state;
    TestBasin *basin = basin_new(24, 24, 0, 0, 1000);
    basin->setup.wet_depth = 0.01;
    basin_nest(basin, 6, 6, (int[]){8, 8}, (int[]){2, 2});
    basin_fill(basin, crags, zero);
    basin_begin(basin, noise, NULL, NULL);
    basin_run(basin, 2000);
    for (int grid = 0; grid < 2; grid++)
        assert_below(basin_error(basin, grid, FLOOD_FIELD_U, zero).mean, 1e-5);
}

int main(int argc, char **argv) {
    basins_open(argc, argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lake_stays_at_rest),
        cmocka_unit_test(a_closed_basin_keeps_its_water),
        cmocka_unit_test(a_section_counts_what_crosses_it),
        cmocka_unit_test(little_reflects_from_a_nest_or_an_open_side),
        cmocka_unit_test(ripples_over_crags_die_away),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    ranks_close(&ranks);
    return failures;
}
