// A stored field is read as the run goes on, wherever the calling program has gone by then.
#include <libgen.h>
#include <unistd.h>

#include "support.h"

#define GRID "model: wind\ngrid: {min: [0, 0], max: [300, 200], spacing: 100, stretch: 2}\n"

static spindrift_simulation *start(const char *text, const char *output) {
    spindrift_simulation *simulation = NULL;
    test_file("case.yaml", text);
    assert_ok(spindrift_open("case.yaml", &simulation));
    assert_ok(spindrift_set_backend(simulation, "cpu"));
    if (output)
        assert_ok(spindrift_set_output(simulation, output));
    assert_ok(spindrift_start(simulation));
    return simulation;
}

static void a_field_is_found_after_a_change_of_folder(void **state) {
    (void)state;
    const char *mast = test_file("mast.csv", "time,speed,direction\n2020-01-01 00:00,2,270\n"
                                             "2020-01-01 03:00,8,270\n");
    assert_int_equal(chdir(dirname((char *)arena_format(test_arena(), "%s", mast))), 0);
    test_file("field.nc", ""); // so that it is removed with the others
    spindrift_simulation *simulation =
        start(GRID "weather: {stations: mast.csv, profile: uniform}\n"
                   "output: {every: 1 h, full_field: true}\n",
              "field.nc");
    while (!spindrift_finished(simulation))
        assert_ok(spindrift_step(simulation));
    assert_ok(spindrift_close(simulation));

    simulation = start(GRID "weather: {field: field.nc}\noutput: {every: 30 min}\n", NULL);
    assert_int_equal(chdir("/"), 0);
    for (int step = 1; step <= 6; step++) {
        spindrift_field speed;
        assert_ok(spindrift_step(simulation));
        assert_ok(spindrift_read_field(simulation, "speed", &speed));
        assert_near(speed.values[0], 2 + step, 1e-4);
    }
    assert_ok(spindrift_close(simulation));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_field_is_found_after_a_change_of_folder)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
