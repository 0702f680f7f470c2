#include "support.h"

#include "dsmc/cells.h"
#include "dsmc/collision.h"
#include "dsmc/maxwellian.h"
#include "models/dsmc/gas.h"

enum { DRAWS = 100000 };

static float uniform(void) { return (float)test_random(); }

static void a_stretched_axis_finds_the_cell(void **state) {
    const double stretches[] = {1e-8, -1e-5, 1e-3, -0.01, 0.01};
    for (size_t s = 0; s < COUNT_OF(stretches); s++) {
        const DsmcCellAxis axis = {1, (float)(1 / stretches[s]), (float)expm1(500 * stretches[s]),
                                   .cells = 500};
        for (int cell = 0; cell < axis.cells; cell++)
            for (int end = 0; end < 2; end++) {
                double at = expm1(stretches[s] * (cell + 0.01 + 0.98 * end)) / axis.growth;
                assert_int_equal(axis_cell(axis, (float)at), cell);
            }
    }
}

static Float3 deflected(Float3 g, float speed_squared, float alpha) {
    Lanes3 direction =
        scattering_direction(lanes_of(1 / alpha), lanes_of(uniform()), lanes_of(uniform()));
    return lanes3_at(deflect(lanes3_of(g), direction, lanes_of(speed_squared)), 0);
}

// The mean of cos(chi) is (alpha - 1) / (alpha + 1), and nothing is left across the old direction.
static void deflection_keeps_the_speed_and_has_the_right_mean(void **state) {
    const Float3 directions[] = {{0, 0, 1}, {0, 0, -1}, {1, 0, 0}, {0.48f, -0.6f, -0.64f}};
    for (size_t d = 0; d < COUNT_OF(directions); d++) {
        float alpha = 1 + 0.3f * (float)d;
        Float3 mean = vec3(0, 0, 0);
        for (int k = 0; k < DRAWS; k++) {
            Float3 after = deflected(scale3(directions[d], 3), 4, alpha);
            assert_near(length3(after), 2, 1e-6);
            mean = add_scaled3(mean, after, 0.5f / DRAWS);
        }
        assert_near(length3(add_scaled3(mean, directions[d], -(alpha - 1) / (alpha + 1))), 0,
                    0.008);
    }
    assert_near(length3(deflected(vec3(0, 0, 0), 4, 1)), 2, 1e-6);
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
            double z = crossing_speed(drifts[d], &(DsmcRandomStream){.seed = d, .item = k});
            drawn[1] += z / DRAWS, drawn[2] += z * z / DRAWS;
        }
        assert_near(drawn[1] * exact[0] / exact[1], 1, 0.007);
        assert_near(drawn[2] * exact[0] / exact[2], 1, 0.014);
    }
}

static DsmcGasSpecies named_species(const char *name, int model) {
    DsmcGas gas;
    DsmcGasSettings settings = {.species = name,
                                .collisions = model,
                                .molecule = {NULL, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN}};
    assert_ok(dsmc_gas_read(&settings, &gas));
    return gas.species[0];
}

static void argon_has_its_known_diameters(void **state) {
    const double known[] = {3.658e-10, 4.17e-10, 4.11e-10};
    for (int model = DSMC_COLLISIONS_HARD_SPHERE; model <= DSMC_COLLISIONS_VSS; model++)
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
        DsmcGasSpecies species = named_species(known[k].name, DSMC_COLLISIONS_VSS);
        assert_near(species.mass * 6.02214e26 / known[k].grams_a_mole, 1, 0.003);
        if (!isnan(known[k].diameter))
            assert_near(species.diameter / known[k].diameter, 1, 0.005);
    }
}

// By the first Chapman-Enskog approximation for variable soft spheres.
static double viscosity_of(DsmcGasSpecies gas, double temperature) {
    double viscous = 4 * gas.alpha * (5 - 2 * gas.omega) * (7 - 2 * gas.omega);
    return 5 * (gas.alpha + 1) * (gas.alpha + 2) * sqrt(gas.mass * DSMC_BOLTZMANN * 273.15 / M_PI) /
           (viscous * gas.diameter * gas.diameter) * pow(temperature / 273.15, gas.omega);
}

// Viscosities test the diameter and omega. They are from the correlations of Perry's Chemical
// Engineers' Handbook (table 2-312), or for krypton and xenon the VDI Heat Atlas, as the Python
// package `chemicals` 1.5.2 has them. A power law fits them to `share` at 273.15 K, and to 2, 2 and
// 4 times that at the other temperatures. The Schmidt number tests alpha. It is that of the
// Lennard-Jones potential at 273.15 K, with the well depths of Poling, Prausnitz and O'Connell from
// the same package.
static void named_gases_have_their_known_transport(void **state) {
    const double temperatures[] = {200, 273.15, 400, 600}, widening[] = {2, 1, 2, 4};
    const struct {
        const char *name;
        double micropascal_seconds[4], share, schmidt, schmidt_share;
    } known[] = {{"He", {15.150, 18.712, 24.329, 32.275}, 0.01, 0.743, 0.04},
                 {"Ne", {23.858, 29.565, 38.346, 50.452}, 0.01, 0.752, 0.04},
                 {"Ar", {16.070, 21.065, 28.659, 38.862}, 0.015, 0.762, 0.04},
                 {"Kr", {17.685, 23.529, 32.694, 45.074}, 0.02, 0.761, 0.04},
                 {"Xe", {15.540, 21.298, 30.445, 43.085}, 0.025, 0.757, 0.04},
                 {"H2", {6.769, 8.387, 10.895, 14.383}, 0.01, 0.760, 0.04},
                 {"N2", {12.915, 16.563, 22.054, 29.400}, 0.01, 0.761, 0.04},
                 {"O2", {14.706, 19.200, 25.948, 34.862}, 0.015, 0.762, 0.04},
                 {"CO", {12.774, 16.507, 22.033, 29.222}, 0.01, 0.762, 0.08},
                 {"NO", {13.610, 17.804, 24.046, 32.155}, 0.01, 0.762, 0.04},
                 {"air", {13.346, 17.238, 22.958, 30.315}, 0.01, 0.762, 0.04}};
    for (size_t k = 0; k < COUNT_OF(known); k++) {
        DsmcGasSpecies gas = named_species(known[k].name, DSMC_COLLISIONS_VSS);
        for (size_t t = 0; t < COUNT_OF(temperatures); t++)
            assert_near(1e6 * viscosity_of(gas, temperatures[t]) / known[k].micropascal_seconds[t],
                        1, widening[t] * known[k].share);
        double schmidt = 5 * (gas.alpha + 2) / (3 * gas.alpha * (7 - 2 * gas.omega));
        assert_near(schmidt / known[k].schmidt, 1, known[k].schmidt_share);
        assert_int_equal(gas.relaxation > 0, k >= 5); // the first five are atoms
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stretched_axis_finds_the_cell),
        cmocka_unit_test(deflection_keeps_the_speed_and_has_the_right_mean),
        cmocka_unit_test(crossing_speeds_have_the_moments_of_the_flux),
        cmocka_unit_test(argon_has_its_known_diameters),
        cmocka_unit_test(named_gases_have_their_known_masses_and_diameters),
        cmocka_unit_test(named_gases_have_their_known_transport)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
