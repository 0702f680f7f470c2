// The tolerances of `devices --check` pass what rounding can do, and not a wrong result.
#include "support.h"

#include "run/models.h"
#include "run/self_check.h"

// The difference that a setting makes to a model's case, over the tolerance.
static double excess(const char *model, int size, const char *key, const char *value) {
    const Model *found = NULL;
    assert_ok(models_find(model, &found));
    const CheckCase *check = found->check;
    Simulation *runs[2];
    for (int k = 0; k < 2; k++) {
        assert_ok(check_case_open(check, size, test_arena(), &runs[k]));
        assert_ok(spindrift_set_backend(runs[k], "cpu"));
        if (k == 1)
            assert_ok(spindrift_set(runs[k], key, value));
        do
            assert_ok(spindrift_step(runs[k]));
        while (!spindrift_finished(runs[k]));
    }
    double difference = NAN;
    assert_ok(simulations_difference(check, runs[0], runs[1], &difference));
    for (int k = 0; k < 2; k++)
        assert_ok(spindrift_close(runs[k]));
    return difference / check_tolerance(check, size);
}

static void small_errors_are_seen(void **state) {
    assert_true(excess("sph", 0, "title", "the same") == 0);
    assert_true(excess("sph", 0, "gravity", "10.1") > 1);
    assert_true(excess("wind", 0, "weather.wind.direction", "251") > 1);
    assert_true(excess("plume", 0, "species.dust.deposition_velocity", "0.0105") > 1);
    assert_true(excess("puff", 0, "species.dust.deposition_velocity", "0.0105") > 1);
    assert_true(excess("lattice", 0, "interaction.range", "4") > 1);
    assert_true(excess("dsmc", 1, "gas.rotational_collisions", "2") > 1);
}

// Rounding can at worst make two runs as unlike as two seeds do.
static void the_noise_of_dsmc_is_allowed_for(void **state) {
    for (int seed = 2; seed < 8; seed++)
        assert_true(excess("dsmc", seed % 2, "seed", arena_format(test_arena(), "%d", seed)) < 1);
}

static void every_size_of_every_case_is_valid(void **state) {
    for (size_t k = 0; models_at(k); k++)
        for (int size = 0; size < CHECK_SIZES && models_at(k)->check->sizes[size]; size++) {
            Simulation *simulation = NULL;
            assert_ok(check_case_open(models_at(k)->check, size, test_arena(), &simulation));
            assert_ok(spindrift_set_backend(simulation, "cpu"));
            assert_ok(spindrift_check(simulation, NULL));
            assert_ok(spindrift_close(simulation));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(small_errors_are_seen),
                                       cmocka_unit_test(the_noise_of_dsmc_is_allowed_for),
                                       cmocka_unit_test(every_size_of_every_case_is_valid)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
