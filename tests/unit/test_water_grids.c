// Friction, walls, obstacles and the first water, on grids.
#include "grids.h"

#include "water/friction.h"
#include "water/initial_water.h"

typedef struct {
    const Node *node;
    WaterSettings water;
    FrictionSettings manning;
    LIST_OF(WallSettings) walls;
} SceneSettings;

static const Setting scene_settings[] = {{INCLUDE(SceneSettings, water, water_settings)},
                                         {GROUP(SceneSettings, manning, friction_settings)},
                                         {LIST(SceneSettings, walls, GROUP_ITEM(wall_settings))},
                                         {0}};

typedef struct {
    SceneSettings settings;
    Terrain terrain;
    Friction friction;
    Walls walls;
    Obstacles obstacles;
    InitialWater water;
} Scene;

typedef struct {
    JoinedWater joined;
    float *ground, *level, *u, *n;
    int32_t *shapes;
} Fields;

static Status read_scene(const MapGrid *grid, Scene *scene, const char *text) {
    Arena *arena = test_arena();
    const SceneSettings *given = &scene->settings;
    *scene = (Scene){0};
    TRY(read_settings(scene_settings, text, &scene->settings));
    TRY(terrain_open(arena, &given->water.terrain, NULL, grid->on_sphere, &scene->terrain));
    TRY(friction_read(arena, &given->manning, grid, 0.025, &scene->friction));
    TRY(walls_read(arena, given->walls.items, given->walls.count, grid, &scene->walls));
    TRY(obstacles_read(arena, given->water.solids.items, given->water.solids.count, grid,
                       &scene->obstacles));
    return initial_water_read(arena, given->water.water.items, given->water.water.count,
                              &scene->terrain, grid, 9.81, &scene->water);
}

#define READ(grid, scene, ...) read_scene(grid, scene, arena_format(test_arena(), __VA_ARGS__))

static Fields sample_window(const Scene *scene, JoinedWater joined, const MapGrid *grid) {
    Fields fields = {joined,           grid_array(grid), grid_array(grid),
                     grid_array(grid), grid_array(grid), (void *)grid_array(grid)};
    assert_ok(terrain_sample(&scene->terrain, grid, fields.ground));
    assert_ok(obstacles_sample(&scene->obstacles, grid, fields.ground, fields.shapes));
    assert_ok(friction_sample(&scene->friction, grid, fields.n));
    assert_ok(initial_water_sample(&scene->water, &joined, grid, fields.ground, fields.level,
                                   fields.u, NULL));
    return fields;
}

// Also checks that a window has the same bits.
static Fields sample(const Scene *scene, const MapGrid *grid, const JoinedWater *parent) {
    JoinedWater joined;
    assert_ok(initial_water_join(test_arena(), &scene->water, &scene->obstacles, &scene->walls,
                                 grid, parent, &joined));
    MapGrid window = random_window(grid);
    Fields whole = sample_window(scene, joined, grid), part = sample_window(scene, joined, &window);
    assert_same_bits(grid, whole.ground, &window, part.ground);
    assert_same_bits(grid, whole.level, &window, part.level);
    assert_same_bits(grid, whole.n, &window, part.n);
    return whole;
}

static double volume(const MapGrid *grid, const float *top, const float *bottom) {
    double sum = 0;
    for (size_t cell = 0; cell < map_grid_cells(grid); cell++)
        sum += top[cell] - (bottom ? bottom[cell] : 0);
    return sum * grid->step[0] * grid->step[1];
}

static const char *geojson(const char *properties, const char *type, const char *coordinates) {
    return test_file("shapes.geojson",
                     arena_format(test_arena(),
                                  "{\"type\": \"Feature\", \"properties\": {%s}, \"geometry\": "
                                  "{\"type\": \"%s\", \"coordinates\": %s}}",
                                  properties, type, coordinates));
}

static double stripes(double x, double y) { return (int)x % 2 ? 41 : 11; }
static double ramp(double x, double y) { return 0.01 + 0.001 * x; }

static void friction_is_a_number_a_raster_or_classes(void **state) {
    MapGrid grid = metric_grid(0, 0, 2, 12, 5), map = metric_grid(0, 0, 1, 20, 10);
    Scene scene;
    assert_ok(READ(&grid, &scene, "{water: {level: 1}, manning: 0.03}"));
    assert_near(sample(&scene, &grid, NULL).n[17], 0.03, 1e-9);
    assert_ok(
        READ(&grid, &scene, "{water: {level: 1}, manning: %s}", write_raster("n.tif", map, ramp)));
    assert_near(sample(&scene, &grid, NULL).n[4], 0.019, 1e-5);
    const char *path = write_raster("cover.tif", map, stripes);
    const char *text = "{water: {level: 1}, manning: {file: %s, n: 0.02, classes: {%s}}}";
    assert_ok(READ(&grid, &scene, text, path, "11: 0.03, 41: 0.1"));
    const float *n = sample(&scene, &grid, NULL).n;
    assert_near(n[3], sqrt((0.03 * 0.03 + 0.1 * 0.1) / 2), 1e-7);
    assert_near(n[11], 0.02, 1e-9);
    assert_refused(READ(&grid, &scene, text, path, "11: 0.03"), "class 41");
    assert_refused(READ(&grid, &scene, text, path, ""), "classes of land");
}

static void polygons_of_land_cover_keep_their_area_and_holes(void **state) {
    MapGrid grid = metric_grid(0, 0, 0.5, 200, 150);
    Scene scene;
    const char *path = geojson("\"use\": \"Forest\"", "Polygon",
                               "[[[-20, 10], [80, 10], [30, 70], [-20, 10]], [[20, 20], [40, 20], "
                               "[40, 30], [20, 30], [20, 20]]]");
    const char *text = "{water: {level: 1}, manning: {file: %s, n: 0, %sclasses: {forest: 0.1}}}";
    assert_refused(READ(&grid, &scene, text, path, ""), "\"attribute\": use");
    assert_ok(READ(&grid, &scene, text, path, "attribute: use, "));
    float *n = sample(&scene, &grid, NULL).n;
    for (size_t cell = 0; cell < map_grid_cells(&grid); cell++)
        n[cell] *= 100 * n[cell];
    assert_near(volume(&grid, n, NULL), 3000 - 200 - 240, 1);
}

// Corners on whole and half cells make the walls pass exactly through centres and along faces.
static void a_ring_dike_holds_at_any_angle_and_spacing(void **state) {
    for (int trial = 0; trial < 60; trial++) {
        double step = trial % 2 ? 1 : 0.3 + 3 * test_random(), at[4][2];
        for (int k = 0; k < 4; k++) {
            double angle = (k + (trial % 4 == 1 ? 0 : 0.5 * test_random())) * M_PI / 2;
            at[k][0] = round(60 + 40 * cos(angle)) / 2, at[k][1] = round(61 + 40 * sin(angle)) / 2;
        }
        MapGrid grid = metric_grid(0, 0, step, (size_t)(60 / step), (size_t)(60 / step));
        double crest = trial % 10 == 0 ? 0.99 : 1, area = 0;
        Scene scene;
        assert_ok(READ(&grid, &scene,
                       "{water: {level: 1, from: [30, 30]}, walls: {crest: %g, points: [[%g, %g], "
                       "[%g, %g], [%g, %g], [%g, %g], [%g, %g]]}}",
                       crest, at[0][0], at[0][1], at[1][0], at[1][1], at[2][0], at[2][1], at[3][0],
                       at[3][1], at[0][0], at[0][1]));
        for (int k = 0; k < 4; k++)
            area += (at[k][0] * at[(k + 1) % 4][1] - at[k][1] * at[(k + 1) % 4][0]) / 2;
        double whole = (double)map_grid_cells(&grid) * step * step;
        assert_near(volume(&grid, sample(&scene, &grid, NULL).level, NULL),
                    crest < 1 ? whole : area, crest < 1 ? 1e-6 : 45 * step);
    }
}

static void a_crest_is_a_level_an_attribute_or_z(void **state) {
    MapGrid grid = metric_grid(0, 0, 1, 10, 10), window = map_grid_rows(&grid, 4, 2);
    const char *path = geojson("\"top\": \"10 ft\"", "LineString", "[[3.2, 0, 1], [3.2, 10, 2]]");
    const char *crests[] = {"crest: 250 cm", "crest: top", ""};
    const double expected[] = {2.5, 3.048, 1.55};
    Scene scene;
    for (size_t k = 0; k < COUNT_OF(crests); k++) {
        WallFace *faces = NULL;
        size_t count = 0;
        assert_ok(
            READ(&grid, &scene, "{water: {level: 1}, walls: {file: %s, %s}}", path, crests[k]));
        assert_ok(walls_faces(test_arena(), &scene.walls, &window, &faces, &count));
        assert_true(count == 2 && faces[1].i == 3 && faces[1].j == 1 && faces[1].axis == 0);
        assert_near(faces[1].crest, expected[k], 1e-6);
    }
    assert_refused(READ(&grid, &scene, "{water: {level: 1}, walls: {file: %s, crest: tip}}", path),
                   "which are: top");
}

static void a_nest_is_wet_only_on_the_seaward_side_of_a_wall(void **state) {
    MapGrid grid = metric_grid(0, 0, 10, 10, 10), nest = metric_grid(30, 30, 1, 40, 40);
    Scene scene;
    assert_ok(
        READ(&grid, &scene,
             "{water: {level: 1, from: [1, 1]}, walls: {crest: 2, points: [[47, 0], [47, 100]]}}"));
    Fields outer = sample(&scene, &grid, NULL);
    assert_near(volume(&nest, sample(&scene, &nest, &outer.joined).level, NULL), 17 * 40, 0);
}

static void solids_raise_the_ground_to_their_tops(void **state) {
    MapGrid grid = metric_grid(0, 0, 0.1, 300, 100), slice = metric_grid(0, 0, 0.1, 100, 1);
    Scene scene;
    const char *path =
        geojson("\"height\": 6", "Polygon", "[[[21, 2], [25, 2], [23, 7], [21, 2]]]");
    assert_ok(READ(&grid, &scene,
                   "{water: {level: 2}, terrain: {elevation: 1}, solids: [{cylinder: {base: [5, 5, "
                   "1], radius: 4, top_radius: 0, height: 3}}, {box: {min: [11, 1, 0], max: [13, "
                   "4, 5]}}, {buildings: %s}]}",
                   path));
    Fields fields = sample(&scene, &grid, NULL);
    assert_near(volume(&grid, fields.ground, NULL), 300 + 16 * M_PI + 24 + 60, 0.3);
    assert_true(fields.shapes[30 * 300 + 230] == 2 && fields.shapes[0] == -1);
    assert_ok(READ(
        &slice, &scene,
        "{water: {box: {min: [0, 0], max: [2, 3]}}, solids: {polygon: [[4, 0], [8, 0], [6, 1]]}}"));
    fields = sample(&scene, &slice, NULL);
    assert_near(volume(&slice, fields.ground, NULL), 2 * 0.1, 1e-6);
    assert_near(volume(&slice, fields.level, fields.ground), 6 * 0.1, 1e-6);
}

static void buildings_stand_on_the_sphere_beyond_180_degrees(void **state) {
    MapGrid grid = sphere_grid(204.9, 19.7, 1e-4, 50, 50);
    Scene scene;
    const char *path = geojson("\"height\": 6", "Polygon",
                               "[[[-155.099, 19.701], [-155.098, 19.701], [-155.098, 19.703], "
                               "[-155.099, 19.703], [-155.099, 19.701]]]");
    assert_ok(READ(&grid, &scene, "{water: {level: 1}, solids: {buildings: %s}}", path));
    assert_near(volume(&grid, sample(&scene, &grid, NULL).ground, NULL) / 1e-8, 200 * 6, 1e-3);
}

static void humps_and_solitary_waves_hold_their_volume(void **state) {
    MapGrid grid = metric_grid(-50, -50, 0.5, 200, 200),
            sphere = sphere_grid(175, 57, 0.05, 200, 120);
    Scene scene;
    const char *text = "{terrain: {elevation: -1}, water: [{level: 0}, {%s}]}";
    assert_ok(READ(&grid, &scene, text, "hump: {centre: [3, 4], radius: [5, 8], height: -0.5}"));
    assert_near(volume(&grid, sample(&scene, &grid, NULL).level, NULL), -0.5 * M_PI * 40, 1e-4);
    assert_ok(READ(&grid, &scene, text, "solitary_wave: {height: 0.1, crest: 0.25}"));
    Fields fields = sample(&scene, &grid, NULL);
    assert_near(volume(&grid, fields.level, NULL) / 100, 0.2 / sqrt(0.075), 1e-5);
    assert_near(fields.u[100], sqrt(9.81 * 1.1) * 0.1 / 1.1, 2e-4);
    assert_ok(READ(&sphere, &scene, text,
                   "hump: {centre: {lat: 60, lon: -179}, radius: 50 km, height: 1}"));
    fields = sample(&scene, &sphere, NULL);
    for (size_t cell = 0; cell < map_grid_cells(&sphere); cell++)
        fields.level[cell] *= (float)(map_grid_scale(&sphere, 0, cell_y(&sphere, cell)) *
                                      map_grid_scale(&sphere, 1, 0));
    assert_near(volume(&sphere, fields.level, NULL) / (M_PI * 25e8), 1, 1e-4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(friction_is_a_number_a_raster_or_classes),
        cmocka_unit_test(polygons_of_land_cover_keep_their_area_and_holes),
        cmocka_unit_test(a_ring_dike_holds_at_any_angle_and_spacing),
        cmocka_unit_test(a_crest_is_a_level_an_attribute_or_z),
        cmocka_unit_test(a_nest_is_wet_only_on_the_seaward_side_of_a_wall),
        cmocka_unit_test(solids_raise_the_ground_to_their_tops),
        cmocka_unit_test(buildings_stand_on_the_sphere_beyond_180_degrees),
        cmocka_unit_test(humps_and_solitary_waves_hold_their_volume)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
