// The public interface, as a program would use it.
#include "support.h"

static spindrift_simulation *open_tank(void) {
    spindrift_simulation *simulation = NULL;
    assert_ok(spindrift_open(
        test_file("tank.yaml", "model: sph\nspacing: 0.1\ndomain: {min: [0, 0], max: [3, 2]}\n"
                               "water: [{box: {min: [0, 0], max: [1, 1]}}]\ntime: {duration: 5}\n"),
        &simulation));
    assert_ok(spindrift_set(simulation, "time.duration", "300 ms"));
    assert_ok(spindrift_set_backend(simulation, "cpu"));
    return simulation;
}

static double final_max_speed(bool looks_at_each_step) {
    spindrift_simulation *simulation = open_tank();
    spindrift_field field;
    while (!spindrift_finished(simulation)) {
        assert_ok(spindrift_step(simulation));
        if (looks_at_each_step)
            assert_ok(spindrift_read_field(simulation, "depth", &field));
    }
    assert_near(spindrift_get_progress(simulation).time, 0.3, 1e-12);
    assert_refused(spindrift_step(simulation), "finished");
    assert_ok(spindrift_read_field(simulation, "max_speed", &field));
    double speed = field.values[5];
    assert_ok(spindrift_close(simulation));
    return speed;
}

static void reading_a_field_does_not_change_the_run(void **state) {
    assert_near(final_max_speed(true), final_max_speed(false), 0);
}

static void fields_have_shape_units_and_gaps(void **state) {
    spindrift_simulation *simulation = open_tank();
    spindrift_field field;
    assert_ok(spindrift_read_field(simulation, "depth", &field));
    assert_true(field.rank == 1 && field.shape[0] == 15 && strcmp(field.units, "m") == 0);
    assert_near(field.values[1], 1, 0.01);
    assert_true(isnan(field.values[14]));
    assert_refused(spindrift_read_field(simulation, "dpeth", &field), "did you mean \"depth\"");
    assert_refused(spindrift_set(simulation, "spacing", "1"), "once it has started");
    assert_ok(spindrift_close(simulation));
}

static void a_refused_case_can_be_mended_and_started(void **state) {
    spindrift_simulation *simulation = open_tank();
    assert_ok(spindrift_set(simulation, "spacing", "0"));
    assert_refused(spindrift_start(simulation), "spacing is 0");
    assert_ok(spindrift_set(simulation, "spacing", "20 cm"));
    assert_ok(spindrift_step(simulation));
    assert_ok(spindrift_close(simulation));
    assert_refused(spindrift_open("no such case.yaml", &simulation), "No such file");
    assert_null(simulation);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(reading_a_field_does_not_change_the_run),
                                       cmocka_unit_test(fields_have_shape_units_and_gaps),
                                       cmocka_unit_test(a_refused_case_can_be_mended_and_started)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
