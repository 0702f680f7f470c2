#include "grids.h"

#include "water/earthquake/earthquake.h"

static char warnings[2000];

static void keep_warning(const char *text, void *context) {
    snprintf(warnings + strlen(warnings), sizeof warnings - strlen(warnings), "%s\n", text);
}

static Status read_text(const MapGrid *grid, Earthquake *earthquake, const char *text) {
    EarthquakeSettings *settings = arena_allocate(test_arena(), 1, sizeof *settings);
    *warnings = '\0';
    TRY(read_settings(earthquake_settings, text, settings));
    return earthquake_read(test_arena(), settings, grid, earthquake);
}

#define READ(grid, earthquake, ...) \
    read_text(grid, earthquake, arena_format(test_arena(), __VA_ARGS__))
#define assert_warned(words) require(strstr(warnings, words), "the warnings are: %s", warnings)

static float *rise(const Earthquake *earthquake, const MapGrid *grid, double from, double to) {
    float *values = grid_array(grid);
    assert_ok(earthquake_uplift(earthquake, grid, from, to, values));
    return values;
}

static float *final_rise(const Earthquake *earthquake, const MapGrid *grid) {
    return rise(earthquake, grid, -INFINITY, INFINITY);
}

static void assert_fields_near(const MapGrid *grid, const float *a, const float *b, double share,
                               double tolerance) {
    for (size_t cell = 0; cell < map_grid_cells(grid); cell++)
        assert_near(a[cell], share * b[cell], tolerance);
}

static void assert_four_figures(double value, double expected) {
    assert_near(value, expected, expected ? 0.5e-3 * pow(10, floor(log10(fabs(expected)))) : 1e-9);
}

// Okada (1985), table 2: uz and its derivatives in x and y. A length of 0 is a point source.
static void okadas_table_is_matched_to_four_figures(void **state) {
    static const struct {
        double x, y, dip, length, strike_slip, expected[3];
    } rows[] = {{2, 3, 70, 0, 1, {-7.420e-4, -6.259e-5, -1.693e-4}},
                {2, 3, 70, 0, 0, {-2.532e-3, 8.707e-4, -6.345e-4}},
                {2, 3, 70, 3, 1, {-2.747e-3, -5.175e-3, 2.945e-4}},
                {2, 3, 70, 3, 0, {-3.564e-2, 4.088e-3, 2.626e-3}},
                {0, 0, 90, 3, 1, {0, 0, 2.289e-2}},
                {0, 0, 90, 3, 0, {0, 0, -7.166e-2}},
                {0, 0, -90, 3, 1, {0, 0, -4.422e-3}},
                {0, 0, -90, 3, 0, {0, 0, -1.901e-2}}};
    const double h = 1e-4, steps[5][2] = {{0, 0}, {h, 0}, {-h, 0}, {0, h}, {0, -h}};
    for (size_t k = 0; k < COUNT_OF(rows); k++) {
        double dip = rows[k].dip * RADIANS_PER_DEGREE, uz[5];
        OkadaFault fault = {rows[k].length,         2, 4, sin(dip), cos(dip), rows[k].strike_slip,
                            1 - rows[k].strike_slip};
        for (int n = 0; n < 5; n++) {
            double x = rows[k].x + steps[n][0], y = rows[k].y + steps[n][1];
            uz[n] = fault.length ? okada_uplift(&fault, x, y) : okada_point_uplift(&fault, 4, x, y);
        }
        assert_four_figures(uz[0], rows[k].expected[0]);
        assert_four_figures((uz[1] - uz[2]) / (2 * h), rows[k].expected[1]);
        assert_four_figures((uz[3] - uz[4]) / (2 * h), rows[k].expected[2]);
    }
}

static void a_rectangle_is_the_integral_of_point_sources(void **state) {
    enum { ACROSS = 200 };
    for (int trial = 0; trial < 30; trial++) {
        double dip = trial < 3 ? trial * M_PI / 2 : M_PI * test_random(), sum = 0;
        double x = trial % 5 ? 8 * test_random() - 3 : 0, y = 8 * test_random() - 4;
        OkadaFault fault = {2, 1, 1.5, sin(dip), cos(dip), test_random(), test_random()};
        for (int j = 0; j < ACROSS; j++)
            for (int i = 0; i < ACROSS; i++) {
                double up = (j + 0.5) / ACROSS;
                sum += okada_point_uplift(&fault, 1.5 - up * sin(dip), x - 2 * (i + 0.5) / ACROSS,
                                          y - up * cos(dip));
            }
        assert_near(okada_uplift(&fault, x, y), 2 * sum / (ACROSS * ACROSS), 1e-5);
    }
}

static void a_fault_that_breaks_the_ground_tears_it_by_its_throw(void **state) {
    OkadaFault fault = {20, 4, 2, 0.5, sqrt(0.75), 0, 1};
    double trace = 4 * fault.cos_dip;
    assert_near(okada_uplift(&fault, 10, trace - 1e-3) - okada_uplift(&fault, 10, trace + 1e-3),
                0.5, 1e-3);
    for (int x = -10; x <= 30; x += 10)
        assert_near(okada_uplift(&fault, x, trace), 0, 1);
}

static void the_tree_agrees_with_the_plain_sum_in_any_window(void **state) {
    enum { COUNT = 40 };
    MapGrid grid = metric_grid(-3e5, -2e5, 1500, 400, 300);
    Dislocation sources[COUNT];
    for (int k = 0; k < COUNT; k++) {
        Subfault part = {1e5 * test_random(), 1e5 * test_random(), k % 2 * 2e4 * test_random(),
                         3e4 * test_random(), 2e4 * test_random(), 360 * test_random(),
                         90 * test_random(),  360 * test_random(), 10};
        sources[k] = dislocation_of(&part, FAULT_TOP_CENTRE, false);
    }
    float *fast = grid_array(&grid);
    assert_ok(dislocations_uplift(sources, COUNT, &grid, fast));
    for (size_t cell = 0; cell < map_grid_cells(&grid); cell += 23) {
        double sum = 0;
        for (const Dislocation *s = sources; s < sources + COUNT; s++) {
            double x = cell_x(&grid, cell) - s->place[0], y = cell_y(&grid, cell) - s->place[1];
            sum += okada_uplift(&s->okada, s->offset[0] + x * s->along[0] + y * s->along[1],
                                s->offset[1] + x * s->left[0] + y * s->left[1]);
        }
        assert_near(fast[cell], sum, 5e-4); // of up to 9 m
    }
    MapGrid window = random_window(&grid);
    float *part = grid_array(&window);
    assert_ok(dislocations_uplift(sources, COUNT, &window, part));
    assert_same_bits(&grid, fast, &window, part);
}

#define PLANE "depth: 5 km, length: 80 km, width: 40 km, dip: 30, rake: 90"

// Striking north, it dips to the east: the sea bed rises over it and sinks beyond its lower edge.
static void a_thrust_is_the_same_on_the_sphere_and_in_a_projection(void **state) {
    MapGrid sphere = sphere_grid(178, 58.5, 0.02, 200, 150),
            map = metric_grid(5e5, 65e5, 4e3, 80, 80);
    Earthquake on_sphere, on_map;
    assert_ok(READ(&sphere, &on_sphere, "{lat: 60, lon: -179.99, strike: 0, slip: 5, " PLANE "}"));
    assert_near(on_sphere.magnitude, (log10(4e10 * 8e4 * 4e4 * 5) - 9.1) / 1.5, 1e-9);
    assert_string_equal(warnings, "");
    const float *values = final_rise(&on_sphere, &sphere);
    assert_true(values[75 * 200 + 105] > 2 && values[75 * 200 + 145] < -0.2);
    map.crs = "EPSG:32660";
    assert_ok(READ(&map, &on_map, "{lat: 60, lon: 180.01, strike: N, magnitude: %.9g, " PLANE "}",
                   on_sphere.magnitude));
    map.step[0] = map.step[1] = 1, map.size[0] = map.size[1] = 1;
    for (size_t cell = 50 * 200 + 80; cell < 100 * 200; cell += 607) {
        map.min[0] = cell_x(&sphere, cell), map.min[1] = cell_y(&sphere, cell);
        assert_ok(crs_transform(sphere.crs, map.crs, 1, &map.min[0], &map.min[1]));
        // The ellipsoid is 0.4% off the sphere.
        assert_near(*final_rise(&on_map, &map), values[cell], 0.02);
    }
}

static const char table_head[] = "lon,lat,depth,length,width,strike,dip,rake,slip";

static const char *fsp(const char *moment, const char *point, double lon, double depth) {
    return test_file("fault.fsp",
                     arena_format(test_arena(),
                                  "%% Size : Mw = 7.8 Mo = %s Nm\n%% Mech : STRK = 0 DIP = 30 RAKE "
                                  "= 90\n%% Invs : Dx = 80 km Dz = 40 km\n%% Coordinates are given "
                                  "for %s of each subfault\n%% Nsbfs = 1\n%% LAT LON X==EW Y==NS Z "
                                  "SLIP TRUP RISE\n0 %.6f 0 0 %g 5 10 20\n",
                                  moment, point, lon, depth));
}

// On the equator, the plane's centre is 0.155767 degrees east of its top edge, and 10 km deeper.
static void every_format_and_reference_point_gives_the_same_plane(void **state) {
    MapGrid grid = sphere_grid(9, -1, 0.025, 90, 80);
    Earthquake plane, other;
    assert_ok(READ(&grid, &plane, "{lat: 0, lon: 10, strike: 0, slip: 5, " PLANE "}"));
    const float *expected = final_rise(&plane, &grid);
    const char *tables[][2] = {{"\n10,0,5,80,40,0,30,90,5\n", ""},
                               {" (cm)\n10.155767,0,15,80,40,0,30,90,500\n", "reference: centre"},
                               {"\n10,0,5,80,40,0,30,90,500\n", "unit: cm"},
                               {",UnitSrc\n10.311534,0,5,80,40,0,30,90,5,acsza1\n", ""}};
    for (size_t k = 0; k < COUNT_OF(tables); k++) {
        const char *text = arena_format(test_arena(), "%s%s", table_head, tables[k][0]);
        assert_ok(READ(&grid, &other, "file: %s\n%s", test_file("t.csv", text), tables[k][1]));
        assert_fields_near(&grid, final_rise(&other, &grid), expected, 1, 1e-3);
    }
    for (int k = 0; k < 3; k++) {
        const char *param = "#Fault_segment = 1 nx(Along-strike)= 1 Dx= 80.00km ny(downdip)= 1 Dy= "
                            "40.00km\n#Lon. Lat. Depth\n10.055767 -0.2 10\n10.055767 0.2 10\n"
                            "10.255767 0.2 20\n10.255767 -0.2 20\n10.055767 -0.2 10\n#Lat. Lon. "
                            "depth slip rake strike dip\n-0.1 10.1 12 500 90 0 30\n";
        assert_ok(READ(&grid, &other, "file: %s",
                       k == 0   ? fsp("6.4e20", "top-center", 10, 5)
                       : k == 1 ? fsp("6.4e20", "center", 10.155767, 15)
                                : test_file("fault.param", param)));
        assert_fields_near(&grid, final_rise(&other, &grid), expected, 1, 1e-3);
    }
}

static void a_timed_rupture_slips_when_the_file_says(void **state) {
    MapGrid grid = sphere_grid(9, -1, 0.05, 45, 40);
    Earthquake timed, instant;
    const char *path = fsp("6.4e20", "top-center", 10, 5);
    assert_ok(READ(&grid, &timed, "file: %s", path));
    assert_ok(READ(&grid, &instant, "{file: %s, rupture: instant}", path));
    assert_true(timed.end == 30 && timed.stage_count == 6 && instant.stage_count == 0);
    const float *all = rise(&instant, &grid, -INFINITY, 0);
    assert_fields_near(&grid, final_rise(&timed, &grid), all, 1, 0);
    assert_fields_near(&grid, rise(&instant, &grid, 0, INFINITY), all, 0, 0);
    assert_fields_near(&grid, rise(&timed, &grid, -INFINITY, 10), all, 0, 0);
    assert_fields_near(&grid, rise(&timed, &grid, 15, 25), all, 0.5 + 1 / M_PI, 1e-6);
}

static double slope(double x, double y) { return x - 140 + 2 * (y - 30); }

static void an_uplift_comes_from_a_raster_or_a_dtopo(void **state) {
    MapGrid grid = sphere_grid(140, 30, 0.1, 10, 10), far = sphere_grid(0, 0, 0.1, 10, 10);
    Earthquake earthquake;
    float *expected = grid_array(&grid);
    for (size_t cell = 0; cell < 100; cell++)
        expected[cell] = (float)slope(cell_x(&grid, cell), cell_y(&grid, cell));
    const char *paths[] = {
        write_raster("up.tif", sphere_grid(139, 29, 0.25, 12, 12), slope),
        test_file("up.tt1", "1 140 31 2\n1 141 31 3\n1 140 30 0\n1 141 30 1\n"),
        test_file("up.tt3", "2 mx\n2 my\n2 mt\n140 xlower\n30 ylower\n10 t0\n1 dx\n1 dy\n20 dt\n"
                            "0 0\n0 0\n2 3\n0 1\n")};
    for (size_t k = 0; k < COUNT_OF(paths); k++) {
        assert_refused(READ(&far, &earthquake, "uplift: %s", paths[k]), "off the grid");
        assert_ok(READ(&grid, &earthquake, "uplift: %s", paths[k]));
        assert_warned("off the grid");
        assert_fields_near(&grid, final_rise(&earthquake, &grid), expected, 1, 1e-5);
        assert_fields_near(&grid, rise(&earthquake, &grid, 0, 15), expected, k == 2 ? 0.25 : 0,
                           1e-5);
    }
}

static void mistakes_are_named(void **state) {
    MapGrid grid = sphere_grid(9, -1, 0.05, 45, 40);
    Earthquake e;
    assert_refused(READ(&grid, &e, "{lat: 10, lon: 0, strike: 0, slip: 5, " PLANE "}"),
                   "the fault is off the grid");
    assert_ok(READ(&grid, &e, "{lat: 0, lon: 8.9, strike: 0, slip: 5, " PLANE "}"));
    assert_warned("100% of the fault's slip is off the grid");
    assert_refused(READ(&grid, &e, "file: %s", fsp("6.4e20", "center", 10, 5)),
                   "fault.fsp:7: the fault is above the ground");
    assert_refused(READ(&grid, &e, "file: %s", fsp("6.4e18", "center", 10, 15)), "the file states");
    assert_refused(READ(&grid, &e, "{file: %s, magnitude: 9}", fsp("6.4e20", "center", 10, 15)),
                   "the case gives");
    const char *text = arena_format(test_arena(), "%s\n10,0,5,80,40,0,30,90,500\n", table_head);
    assert_refused(READ(&grid, &e, "file: %s", test_file("t.csv", text)), "unit: cm");
    assert_ok(READ(&grid, &e, "{lat: 0, lon: 10, strike: 0, slip: 0.05, " PLANE "}"));
    assert_warned("wrong unit");
    assert_refused(READ(&grid, &e, "{lat: 0, lon: 10, slip: 5, " PLANE "}"), "needs strike");
    assert_refused(READ(&grid, &e, "{uplift: a.tif, slip: 5}"), "slip does not go with uplift");
}

int main(void) {
    spindrift_on_warning(keep_warning, NULL);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(okadas_table_is_matched_to_four_figures),
        cmocka_unit_test(a_rectangle_is_the_integral_of_point_sources),
        cmocka_unit_test(a_fault_that_breaks_the_ground_tears_it_by_its_throw),
        cmocka_unit_test(the_tree_agrees_with_the_plain_sum_in_any_window),
        cmocka_unit_test(a_thrust_is_the_same_on_the_sphere_and_in_a_projection),
        cmocka_unit_test(every_format_and_reference_point_gives_the_same_plane),
        cmocka_unit_test(a_timed_rupture_slips_when_the_file_says),
        cmocka_unit_test(an_uplift_comes_from_a_raster_or_a_dtopo),
        cmocka_unit_test(mistakes_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
