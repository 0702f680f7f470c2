// The comparison behind `devices --check` tells a wrong result from a right one.
#include "support.h"

#include "run/self_check.h"
#include "sph/sph.h"

static double difference_with(const char *key, const char *value) {
    Simulation *runs[2];
    double difference = NAN;
    for (int k = 0; k < 2; k++) {
        assert_ok(simulation_open_text(sph_model.example, "example", &runs[k]));
        assert_ok(spindrift_set_backend(runs[k], k ? "reference" : "cpu"));
    }
    assert_ok(spindrift_set(runs[1], key, value));
    assert_ok(simulations_difference(runs[0], runs[1], &difference));
    for (int k = 0; k < 2; k++)
        assert_ok(spindrift_close(runs[k]));
    return difference;
}

static void a_wave_that_is_a_tenth_too_high_is_seen(void **state) {
    assert_near(difference_with("title", "the same"), 0, 1e-4);
    assert_near(difference_with("water.1.solitary_wave.height", "0.275"), 0.1, 0.03);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_wave_that_is_a_tenth_too_high_is_seen)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
