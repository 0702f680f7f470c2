// The functions of Lanes against the C library, Random123 and the wind's own sampling.
#include "device/lanes_random.h"
#include "dispersion/tally.h"
#include "support.h"
#include "wind/field_lanes.h"

static Lanes random_lanes(double low, double high) {
    Lanes x = lanes_of(0.0f);
    EACH_LANE(lane) { LANE(x, lane) = (float)(low + (high - low) * test_random()); }
    return x;
}

static void functions_match_the_library(void **state) {
    (void)state;
    for (int trial = 0; trial < 2000; trial++) {
        Lanes x = random_lanes(-80, 80), turns = random_lanes(0, 3), t = random_lanes(-6, 6);
        Lanes power = lanes_exp(x), logarithm = lanes_log(power), below = lanes_normal_below(t);
        LaneAngle angle = lanes_turn(turns);
        EACH_LANE(k) {
            assert_near(LANE(power, k) / exp((double)LANE(x, k)), 1, 1e-6);
            assert_near(LANE(logarithm, k), log((double)LANE(power, k)),
                        1e-6 + 2e-7 * fabsf(LANE(x, k)));
            assert_near(LANE(angle.cosine, k), cos(2 * M_PI * LANE(turns, k)), 2e-6);
            assert_near(LANE(angle.sine, k), sin(2 * M_PI * LANE(turns, k)), 2e-6);
            assert_near(LANE(below, k), 0.5 * erfc(-LANE(t, k) / M_SQRT2), 1e-6);
        }
    }
    assert_true(LANE(lanes_exp(lanes_of(-1e20f)), 0) == 0);
}

static void random_bits_are_philox(void **state) {
    (void)state;
    for (uint32_t step = 0; step < 100; step++) {
        LaneBits items = lanes_bits(random_lanes(-1e9, 1e9));
        LaneRandomBits all = lanes_random_bits(0x123456789abcdef, items, step, 7 * step);
        EACH_LANE(lane) {
            RandomBits one = random_bits(0x123456789abcdef, LANE(items, lane), step, 7 * step);
            for (int k = 0; k < 4; k++)
                assert_int_equal(LANE(all.word[k], lane), one.word[k]);
        }
    }
}

static float between(double low, double high) { return LANE(random_lanes(low, high), 0); }

static void the_wind_is_that_of_one_point(void **state) {
    enum { NX = 5, NY = 4, NZ = 3 };
    static Float4 by_height[LOG_TABLE_ROWS], cells[2][NX * NY * NZ];
    float ground[NX * NY], centres[NZ] = {5, 20, 60};
    (void)state;
    for (int k = 0; k < LOG_TABLE_ROWS; k++)
        by_height[k] = (Float4){between(0, 1.9), between(0, 1), between(0, 0.1), between(0, 0.1)};
    for (int k = 0; k < 2 * NX * NY * NZ; k++)
        cells[k % 2][k / 2] = (Float4){between(-5, 5), between(-5, 5), between(-1, 1), 0};
    for (int k = 0; k < NX * NY; k++)
        ground[k] = between(0, 30);
    WindField field = {.grid = {.nx = NX,
                                .ny = NY,
                                .nz = NZ,
                                .spacing = 10,
                                .inverse_spacing = 0.1f,
                                .top = 100,
                                .ground = ground,
                                .centres = centres},
                       .before = {by_height, cells[0]},
                       .after = {by_height, cells[1]},
                       .blend = 0.3f};
    for (int trial = 0; trial < 400; trial++) {
        if (trial == 300)
            field.before.cells = field.after.cells = NULL, field.grid.ground = NULL;
        Lanes3 at = lanes3(random_lanes(-10, 60), random_lanes(-10, 50), random_lanes(0, 30));
        Lanes3 all = lanes_wind_at(&field, at);
        EACH_LANE(lane) {
            assert_near(length3(sub3(lanes3_at(all, lane), wind_at(&field, lanes3_at(at, lane)))),
                        0, 1e-4);
        }
    }
}

static void lanes_are_tallied_like_single_values(void **state) {
    for (int trial = 0; trial < 2000; trial++) {
        DispersionTally together[2 * LANE_COUNT], singly[2 * LANE_COUNT];
        for (int k = 0; k < 2 * LANE_COUNT; k++)
            together[k] = singly[k] = (DispersionTally){trial, k};
        Lanes counts = lanes_exp(random_lanes(-30, 40)) - 1e-12f;
        int count = trial % (LANE_COUNT + 1);
        tally_add_lanes(together, 2, count, counts, false);
        tally_add_lanes(singly, 2, count, counts, true);
        assert_memory_equal(together, singly, sizeof singly);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(functions_match_the_library),
                                       cmocka_unit_test(random_bits_are_philox),
                                       cmocka_unit_test(lanes_are_tallied_like_single_values),
                                       cmocka_unit_test(the_wind_is_that_of_one_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
