#include "water/earthquake/okada.h"

#include <math.h>
#include <stdbool.h>

static const double elasticity = 0.5; // mu / (lambda + mu)
static const double upright = 1e-6;   // a cosine of the dip that counts as 0

// R + s without cancellation, where R^2 = s^2 + rest.
static double radius_plus(double radius, double s, double rest) {
    return s >= 0 ? radius + s : rest / (radius - s);
}

// One corner's terms of equations 25 and 26, with Okada's rules where they are singular. The
// logarithms of I4 are left for the caller to take once.
typedef struct {
    double strike, dip;
    double r_plus_d, r_plus_eta;
} Corner;

static Corner corner_terms(const OkadaFault *fault, double xi, double eta, double q) {
    double s = fault->sin_dip, c = fault->cos_dip, d = eta * s - q * c;
    double x2 = xi * xi + q * q, x = sqrt(x2), r = sqrt(x2 + eta * eta);
    double r_eta = radius_plus(r, eta, x2), r_xi = radius_plus(r, xi, eta * eta + q * q);
    Corner corner = {.r_plus_d = r + d, .r_plus_eta = r_eta > 0 ? r_eta : 1 / (r - eta)};
    if (r_eta > 0)
        corner.strike = q * (d / r + s) / r_eta;
    if (r_xi > 0)
        corner.dip = d * q / (r * r_xi);
    if (q != 0)
        corner.dip += s * atan(xi * eta / (q * r));
    if (fabs(c) < upright)
        corner.strike -= elasticity * s * q / (r + d);
    else if (xi != 0)
        corner.dip -=
            2 * elasticity * s * atan((eta * (x + q * c) + x * (r + x) * s) / (xi * (r + x) * c));
    return corner;
}

double okada_uplift(const OkadaFault *fault, double x, double y) {
    double s = fault->sin_dip, c = fault->cos_dip;
    // The surface is torn along the trace of a fault that reaches it, and has no one value there.
    double hair = 1e-7 * fault->width;
    double depth = fmax(fault->depth, fault->width * s + hair);
    double p = y * c + depth * s, q = y * s - depth * c;
    double strike = 0, dip = 0, r_plus_d = 1, r_plus_eta = 1;
    for (int k = 0; k < 4; k++) {
        bool is_far = k & 1, is_top = k & 2, adds = is_far == is_top;
        Corner corner =
            corner_terms(fault, x - is_far * fault->length, p - is_top * fault->width, q);
        strike += adds ? corner.strike : -corner.strike;
        dip += adds ? corner.dip : -corner.dip;
        r_plus_d *= adds ? corner.r_plus_d : 1 / corner.r_plus_d;
        r_plus_eta *= adds ? corner.r_plus_eta : 1 / corner.r_plus_eta;
    }
    if (fabs(c) >= upright)
        strike += elasticity * s / c * (log(r_plus_d) - s * log(r_plus_eta));
    return -(fault->strike_slip * strike + fault->dip_slip * dip) / (2 * M_PI);
}

// Equations 8, 9 and 11.
double okada_point_uplift(const OkadaFault *fault, double depth, double x, double y) {
    double s = fault->sin_dip, c = fault->cos_dip;
    double p = y * c + depth * s, q = y * s - depth * c;
    double r = sqrt(x * x + y * y + depth * depth), both = 1 / (r * (r + depth));
    double over_r = both * (r + depth), over_r2 = over_r * over_r;
    double direct = 3 * depth * q * over_r2 * over_r2 * over_r;
    double bend = (2 * r + depth) * both * both * over_r;
    double strike = x * (direct - elasticity * y * bend * s);
    double dip = p * direct - elasticity * (both - x * x * bend) * s * c;
    return -(fault->strike_slip * strike + fault->dip_slip * dip) / (2 * M_PI);
}
