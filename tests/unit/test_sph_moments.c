// The smoothing kernel and the wall's profile, as the kernels work them out, against quadrature.
#include "sph/smoothing.h"
#include "sph/walls.h"
#include "support.h"

enum { INTERVALS = 2000 };

static double t_at(double r) { return LANE(h2_minus_r2(lanes3_of(vec3((float)r, 0, 0))), 0); }

static double w_at(int dimensions, double r) {
    float t2 = squaref((float)t_at(r));
    return smoothing_in(dimensions).scale * SMOOTHING_W(t2);
}

static double f_at(int dimensions, double r) {
    return smoothing_in(dimensions).scale * LANE(smoothing_f(lanes_of((float)t_at(r))), 0);
}

static double laplacian_weight_at(int dimensions, double r) {
    return smoothing_in(dimensions).laplacian * pow(t_at(r), 2);
}

// The integral of r^power times a function of r, over the plane or over space.
static double moment(double (*function)(int, double), int dimensions, int power) {
    double step = SPH_SUPPORT / INTERVALS, sum = 0;
    for (int k = 0; k < INTERVALS; k++) {
        double r = (k + 0.5) * step;
        sum += function(dimensions, r) * pow(r, power + dimensions - 1) * step;
    }
    return sum * (dimensions == 2 ? 2 : 4) * M_PI;
}

static void the_kernel_has_its_moments(void **state) {
    for (int d = 2; d <= 3; d++) {
        SphSmoothing smoothing = smoothing_in(d);
        assert_near(moment(w_at, d, 0), 1, 2e-6);
        assert_near(moment(w_at, d, 2) / d, smoothing.variance, 1e-5);
        assert_near(moment(f_at, d, 2) / d, 1, 2e-6);
        assert_near(moment(laplacian_weight_at, d, 2) / d, 2, 1e-4);
        assert_near(moment(laplacian_weight_at, d, 0) - laplacian_weight_at(d, 0),
                    smoothing.diagonal, 2e-4);
    }
}

static void f_is_the_slope_over_r_and_both_end_at_the_support(void **state) {
    for (int k = 1; k < 30; k++) {
        double r = 0.1 * k, slope = (w_at(3, r + 0.005) - w_at(3, r - 0.005)) / 0.01;
        assert_near(f_at(3, r) * r, -slope, 5e-5);
    }
    assert_true(w_at(3, SPH_SUPPORT + 1e-3) == 0 && f_at(3, SPH_SUPPORT + 1e-3) == 0);
}

// On the lattices that particles start on: square, and body-centred cubic.
static void lattice_sums_are_close_to_the_integrals(void **state) {
    for (int d = 2; d <= 3; d++) {
        double layer = d == 2 ? sqrt(0.5) : cbrt(0.25), density = 0, gradient = 0;
        for (int site = 0; site < 9 * 9 * 9; site++) {
            int i = site % 9 - 4, j = site / 9 % 9 - 4, k = site / 81 - 4;
            if ((i - k) % 2 != 0 || (d == 2 ? j != 0 : (i - j) % 2 != 0))
                continue;
            double r = layer * sqrt(i * i + j * j + k * k);
            density += w_at(d, r);
            gradient += f_at(d, r) * pow(layer * i, 2);
        }
        assert_near(density, 1, 1e-3);
        assert_near(gradient, 1, 1.5e-3);
    }
}

static void the_wall_profile_holds_its_own_integrals(void **state) {
    double step = 2 * WALL_REACH / INTERVALS, tail = 0, first_moment = 0;
    for (int k = 0; k < INTERVALS; k++) {
        double s = WALL_REACH - (k + 0.5) * step, phi = wall_profile((float)s).phi;
        tail += phi * step;
        first_moment += s * phi * step;
        SphWallProfile profile = wall_profile((float)(s - step / 2));
        assert_near(profile.tail, tail, 2e-6);
        assert_near(profile.moment, first_moment, 2e-6);
    }
    assert_near(tail, 1, 2e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_kernel_has_its_moments),
        cmocka_unit_test(f_is_the_slope_over_r_and_both_end_at_the_support),
        cmocka_unit_test(lattice_sums_are_close_to_the_integrals),
        cmocka_unit_test(the_wall_profile_holds_its_own_integrals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
