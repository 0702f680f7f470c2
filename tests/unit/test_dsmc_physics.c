#include "support.h"

#include "dsmc/collision.h"
#include "dsmc/gas.h"
#include "dsmc/maxwellian.h"

enum { DRAWS = 100000 };

static float uniform(void) { return (float)test_random(); }

static void series_match_the_maths_library(void **state) {
    for (int k = 0; k < DRAWS; k++) {
        float power = 40 * uniform() - 20, x = expf(power), share = uniform();
        assert_near(series_log(x), log((double)x), 4e-7 * fabs(log((double)x)));
        assert_near(series_log1p(x), log1p((double)x), 4e-7 * log1p((double)x));
        assert_near(series_exp(power), exp((double)power), 2e-6 * exp((double)power));
        assert_near(series_angle(share).cosine, cos(2 * M_PI * (share - 0.5)), 1e-6);
        assert_near(series_angle(share).sine, sin(2 * M_PI * (share - 0.5)), 1e-6);
    }
}

// The mean of cos(chi) is (alpha - 1) / (alpha + 1), and nothing is left across the old direction.
static void deflection_keeps_the_speed_and_has_the_right_mean(void **state) {
    const Float3 directions[] = {{0, 0, 1}, {0, 0, -1}, {1, 0, 0}, {0.48f, -0.6f, -0.64f}};
    for (size_t d = 0; d < COUNT_OF(directions); d++) {
        float alpha = 1 + 0.3f * (float)d;
        Float3 mean = vec3(0, 0, 0);
        for (int k = 0; k < DRAWS; k++) {
            Float3 after = deflect(scale3(directions[d], 3), 4, 1 / alpha, uniform(), uniform());
            assert_near(length3(after), 2, 1e-6);
            mean = add_scaled3(mean, after, 0.5f / DRAWS);
        }
        assert_near(length3(add_scaled3(mean, directions[d], -(alpha - 1) / (alpha + 1))), 0,
                    0.008);
    }
    assert_near(length3(deflect(vec3(0, 0, 0), 4, 1, 0.3f, 0.3f)), 2, 1e-6);
}

static void crossing_speeds_have_the_moments_of_the_flux(void **state) {
    const float drifts[] = {-2, -0.4f, 0, 0.3f, 1.5f, 12};
    for (size_t d = 0; d < COUNT_OF(drifts); d++) {
        double exact[3] = {0}, drawn[3] = {0};
        for (int k = 0; k < 20000; k++) {
            double z = (k + 0.5) * 1e-3, weight = z * exp(-(z - drifts[d]) * (z - drifts[d]));
            exact[0] += weight, exact[1] += weight * z, exact[2] += weight * z * z;
        }
        for (uint32_t k = 0; k < DRAWS; k++) {
            double z = crossing_speed(drifts[d], &(RandomStream){.seed = d, .item = k});
            drawn[1] += z / DRAWS, drawn[2] += z * z / DRAWS;
        }
        assert_near(drawn[1] * exact[0] / exact[1], 1, 0.007);
        assert_near(drawn[2] * exact[0] / exact[2], 1, 0.014);
    }
}

static GasSpecies named_species(const char *name, int model) {
    Gas gas;
    GasSettings settings = {.species = name,
                            .collisions = model,
                            .molecule = {NULL, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN}};
    assert_ok(gas_read(&settings, &gas));
    return gas.species[0];
}

static void argon_has_its_known_diameters(void **state) {
    const double known[] = {3.658e-10, 4.17e-10, 4.11e-10};
    for (int model = COLLISIONS_HARD_SPHERE; model <= COLLISIONS_VSS; model++)
        assert_near(named_species("Ar", model).diameter, known[model], 0.007e-10);
}

// Molar masses, and the VSS diameters of Bird (1994, table A3) as quoted at second hand. A diameter
// depends on all four of a gas's constants.
static void named_gases_have_their_known_masses_and_diameters(void **state) {
    const struct {
        const char *name;
        double grams_a_mole, diameter;
    } known[] = {{"He", 4.003, 2.30e-10}, {"Ne", 20.18, 2.72e-10}, {"Ar", 39.95, 4.11e-10},
                 {"Kr", 83.80, 4.70e-10}, {"Xe", 131.3, 5.65e-10}, {"N2", 28.01, 4.11e-10},
                 {"O2", 32.00, 4.01e-10}, {"H2", 2.016, NAN},      {"CO", 28.01, NAN},
                 {"NO", 30.01, NAN},      {"air", 28.96, NAN}};
    for (size_t k = 0; k < COUNT_OF(known); k++) {
        GasSpecies species = named_species(known[k].name, COLLISIONS_VSS);
        assert_near(species.mass * 6.02214e26 / known[k].grams_a_mole, 1, 0.003);
        if (!isnan(known[k].diameter))
            assert_near(species.diameter / known[k].diameter, 1, 0.005);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(series_match_the_maths_library),
        cmocka_unit_test(deflection_keeps_the_speed_and_has_the_right_mean),
        cmocka_unit_test(crossing_speeds_have_the_moments_of_the_flux),
        cmocka_unit_test(argon_has_its_known_diameters),
        cmocka_unit_test(named_gases_have_their_known_masses_and_diameters)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
