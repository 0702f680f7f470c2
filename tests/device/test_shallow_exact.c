// The shallow-water solver against exact solutions.
#include "shallow_basin.h"

static double tail_water, now;

static double dam(double x, double y) { return (void)y, x < 0 ? 1 : tail_water; }

// Stoker (1957); Ritter's solution where there is no tail water.
static double dam_break(double x, double y) {
    double c0 = sqrt(G), low = tail_water, high = 1, h = 0;
    for (int k = 0; k < 60 && tail_water > 0; k++) {
        h = (low + high) / 2;
        double behind_bore = (h - tail_water) * sqrt(G * (h + tail_water) / (2 * h * tail_water));
        *(behind_bore < 2 * (c0 - sqrt(G * h)) ? &low : &high) = h;
    }
    double u = 2 * (c0 - sqrt(G * h)), speed = x / now;
    if (speed < u - sqrt(G * h))
        return speed < -c0 ? 1 : pow(2 * c0 - speed, 2) / (9 * G);
    return (void)y, h > 0 && speed < h * u / (h - tail_water) ? h : tail_water;
}

static double dam_break_error(int cells) {
    TestBasin *basin = basin_new(cells, 1, -8, 0, 16.0 / cells);
    basin_fill(basin, zero, dam);
    basin_begin(basin, NULL, NULL, NULL);
    basin_run(basin, now = 1);
    return basin_error(basin, 0, FLOOD_FIELD_DEPTH, dam_break).mean;
}

static void dam_breaks_converge(void **state) {
    (void)state;
    for (int wet = 0; wet < 2; wet++) {
        tail_water = wet ? 0.1 : 0;
        double coarse = dam_break_error(100), fine = dam_break_error(400);
        assert_below(fine, 2e-3);
        assert_below(fine / coarse, 0.33);
    }
}

// Thacker (1981): a plane surface circles in a paraboloid 0.1 m deep and 1 m in radius.
#define OMEGA sqrt(2 * G * 0.1)
static double bowl(double x, double y) { return 0.1 * (x * x + y * y - 1); }
static double plane(double x, double y) {
    return 0.05 * (2 * x * cos(OMEGA * now) + 2 * y * sin(OMEGA * now) - 0.5);
}
static double plane_depth(double x, double y) { return fmax(plane(x, y) - bowl(x, y), 0); }
static double plane_v(double x, double y) { return (void)x, (void)y, 0.5 * OMEGA; }

static double bowl_error(int cells) {
    TestBasin *basin = basin_new(cells, cells, -2, -2, 4.0 / cells);
    now = 0;
    basin_fill(basin, bowl, plane);
    basin_begin(basin, NULL, NULL, plane_v);
    double volume = basin_volume(basin);
    basin_run(basin, now = 2 * M_PI / OMEGA);
    assert_below(fabs(basin_volume(basin) / volume - 1), 1e-6);
    return basin_error(basin, 0, FLOOD_FIELD_DEPTH, plane_depth).mean;
}

static void a_shoreline_circles_in_a_bowl(void **state) {
    (void)state;
    double coarse = bowl_error(40), fine = bowl_error(80);
    assert_below(fine, 3e-4);
    assert_below(fine / coarse, 0.4);
}

// A steady vortex, in which the slope of the surface holds the water on its circle, is carried
// across a periodic square by a current.
static double wrapped(double x) { return x - 16 * round(x / 16); }
static double swirl(double x, double y) {
    return exp((1 - pow(wrapped(x - 2 * now), 2) - pow(wrapped(y - now), 2)) / 2);
}
static double floor_at_1(double x, double y) { return (void)x, (void)y, -1; }
static double vortex(double x, double y) { return -pow(swirl(x, y), 2) / (2 * G); }
static double vortex_u(double x, double y) { return 2 - y * swirl(x, y); }
static double vortex_v(double x, double y) { return 1 + x * swirl(x, y); }

static double vortex_error(int cells) {
    TestBasin *basin = basin_new(cells, cells, -8, -8, 16.0 / cells);
    for (int side = 0; side < 4; side++)
        basin->sides[side].kind = FLOOD_PERIODIC;
    now = 0;
    basin_fill(basin, floor_at_1, zero);
    basin_begin(basin, vortex, vortex_u, vortex_v);
    basin_run(basin, now = 1);
    return basin_error(basin, 0, FLOOD_FIELD_LEVEL, vortex).mean;
}

static void a_smooth_flow_is_of_second_order(void **state) {
    (void)state;
    assert_below(vortex_error(128) / vortex_error(64), 0.27);
}

// A pulse in slow water crosses a ridge. Each grid is compared with the next finer one.
static double ridge(double x, double y) { return (void)y, -1 + 0.5 * exp(-pow(x - 3, 2) / 2); }
static double pulse(double x, double y) { return (void)y, 0.04 * exp(-x * x); }

static const float *pulse_after_ridge(int cells) {
    TestBasin *basin = basin_new(cells, 1, -10, 0, 20.0 / cells);
    basin_fill(basin, ridge, zero);
    basin_begin(basin, pulse, NULL, NULL);
    basin_run(basin, 2);
    return basin_get(basin, 0, FLOOD_FIELD_LEVEL);
}

static double change_on_halving(int cells) {
    const float *coarse = pulse_after_ridge(cells), *fine = pulse_after_ridge(2 * cells);
    double sum = 0;
    for (int k = 0; k < cells; k++)
        sum += fabs(coarse[k] - (fine[2 * k] + fine[2 * k + 1]) / 2.0);
    return sum / cells;
}

static void a_wave_over_a_ridge_is_of_second_order(void **state) {
    (void)state;
    assert_below(change_on_halving(400) / change_on_halving(200), 0.27);
}

static double current(double x, double y) { return (void)x, (void)y, 0.1; }

static void a_current_turns_in_an_inertial_circle(void **state) {
    (void)state;
    TestBasin *basin = basin_new(4, 4, 0, 0, 1000);
    basin->setup.rotation = 5e-5;
    for (int side = 0; side < 4; side++)
        basin->sides[side].kind = FLOOD_PERIODIC;
    basin_fill(basin, floor_at_1, zero);
    basin_begin(basin, NULL, current, NULL);
    basin_run(basin, 1e4);
    assert_near(basin_get(basin, 0, FLOOD_FIELD_U)[5], 0.1 * cos(1), 2e-5);
    assert_near(basin_get(basin, 0, FLOOD_FIELD_V)[5], -0.1 * sin(1), 2e-5);
}

// On a sphere at rest, a surface in the shape of a spherical harmonic of degree 8 rings at
// sqrt(72 g h) / R. This one vanishes towards the poles.
static double ocean(double x, double y) { return (void)x, (void)y, -5000; }
static double harmonic(double lon, double lat) {
    return 0.01 * pow(cos(lat * M_PI / 180), 8) * cos(8 * lon * M_PI / 180) *
           cos(now * sqrt(72 * G * 5000) / 6.371e6);
}

static void a_centimetre_rings_on_a_deep_sphere(void **state) {
    (void)state;
    TestBasin *basin = basin_new(45, 140, 160, -70, 1);
    basin->setup.radius = 6.371e6;
    basin->sides[0].kind = basin->sides[1].kind = FLOOD_PERIODIC;
    now = 0;
    basin_fill(basin, ocean, zero);
    basin_begin(basin, harmonic, NULL, NULL);
    basin_run(basin, now = 1.4e4);
    assert_below(basin_error(basin, 0, FLOOD_FIELD_LEVEL, harmonic).greatest, 2e-4);
}

static double valley(double x, double y) { return (void)y, 100 - 0.01 * x; }

static void a_river_onto_dry_ground_takes_its_normal_depth(void **state) {
    (void)state;
    TestBasin *basin = basin_new(100, 2, 0, 0, 10);
    basin->setup.manning = 0.04;
    basin->setup.sides.fastest = 4;
    basin->sides[0] = (ShallowForcing){FLOOD_DISCHARGE, 10, {0, 20}};
    basin->sides[1].kind = FLOOD_OUTFALL;
    basin_fill(basin, valley, zero);
    assert_ok(shallow_add_section(basin->shallow, (double[]){700, 0}, (double[]){700, 20}));
    basin_begin(basin, NULL, NULL, NULL);
    basin_run(basin, 200);
    assert_near(basin_volume(basin), 2000, 2e-3);
    basin_run(basin, 2000);
    double normal = pow(0.5 * 0.04 / sqrt(0.01), 0.6), discharge = 0, volume = 0;
    assert_below(fabs(basin_get(basin, 0, FLOOD_FIELD_DEPTH)[50] / normal - 1), 0.01);
    assert_below(fabs(basin_get(basin, 0, FLOOD_FIELD_U)[50] * normal / 0.5 - 1), 0.01);
    assert_ok(shallow_read_sections(basin->shallow, &discharge, &volume));
    assert_near(discharge, 10, 0.02);
}

static double reservoir(double x, double y) { return (void)y, x < 50 ? 2.2 : 0; }

static void a_wall_holds_to_its_crest_and_then_spills_as_a_weir(void **state) {
    (void)state;
    for (int spills = 0; spills < 2; spills++) {
        TestBasin *basin = basin_new(70, 3, 0, 0, 1);
        basin->sides[0] = (ShallowForcing){FLOOD_OPEN};
        basin->sides[1].kind = FLOOD_OUTFALL;
        basin_fill(basin, zero, reservoir);
        basin_wall(basin, 50, 3, spills ? 2 : 2.21f);
        assert_ok(shallow_add_section(basin->shallow, (double[]){50, 0}, (double[]){50, 3}));
        basin_begin(basin, NULL, NULL, NULL);
        basin_run(basin, 60);
        double discharge = 0, volume = 0, head = basin_get(basin, 0, FLOOD_FIELD_LEVEL)[40] - 2;
        assert_ok(shallow_read_sections(basin->shallow, &discharge, &volume));
        if (spills)
            assert_below(fabs(discharge / (3 * sqrt(G) * pow(2 * head / 3, 1.5)) - 1), 0.01);
        else
            assert_true(volume == 0 && basin_error(basin, 0, FLOOD_MAX_SPEED, zero).greatest == 0);
    }
}

static double tail_at_90(double x, double y) { return (void)y, x < 50 ? 2 : 1.9; }

// The water passes the crest at the tail's level, with the speed that the fall gives it.
static void a_drowned_wall_passes_what_the_fall_drives(void **state) {
    (void)state;
    TestBasin *basin = basin_new(100, 1, 0, 0, 1);
    basin->sides[0].kind = basin->sides[1].kind = FLOOD_OPEN;
    basin_fill(basin, zero, tail_at_90);
    basin_wall(basin, 50, 1, 1.7f);
    basin_begin(basin, NULL, NULL, NULL);
    basin_run(basin, 60);
    const float *level = basin_get(basin, 0, FLOOD_FIELD_LEVEL),
                *u = basin_get(basin, 0, FLOOD_FIELD_U);
    double fall = level[40] + u[40] * u[40] / (2 * G) - level[60];
    assert_true(fall > 0.01);
    assert_below(fabs(level[60] * u[60] / ((level[60] - 1.7) * sqrt(2 * G * fall)) - 1), 0.01);
}

int main(int argc, char **argv) {
    basins_open(argc, argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dam_breaks_converge),
        cmocka_unit_test(a_shoreline_circles_in_a_bowl),
        cmocka_unit_test(a_smooth_flow_is_of_second_order),
        cmocka_unit_test(a_wave_over_a_ridge_is_of_second_order),
        cmocka_unit_test(a_current_turns_in_an_inertial_circle),
        cmocka_unit_test(a_centimetre_rings_on_a_deep_sphere),
        cmocka_unit_test(a_river_onto_dry_ground_takes_its_normal_depth),
        cmocka_unit_test(a_wall_holds_to_its_crest_and_then_spills_as_a_weir),
        cmocka_unit_test(a_drowned_wall_passes_what_the_fall_drives),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    ranks_close(&ranks);
    return failures;
}
