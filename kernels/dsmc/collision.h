// One collision: variable soft spheres, of which hard spheres and VHS are special cases, with the
// Larsen-Borgnakke exchange of rotational energy.
#pragma once

#include "dsmc/elementary.h"

// Of two species.
typedef struct {
    float coefficient, exponent; // cross-section times relative speed g: coefficient (g^2)^exponent
    float inverse_alpha;
    float energy_exponent; // 1 / (5/2 - omega)
    float reduced_mass;
    float first_share; // of the relative velocity: m2 / (m1 + m2)
} PairModel;

SHARED_FN float swept_volume_rate(float coefficient, float exponent, float speed_squared) {
    return coefficient * series_power(speed_squared, exponent);
}

// Shares out a molecule's rotational energy and the pair's translational energy afresh.
SHARED_FN void exchange_rotation(float *rotation, float *translation, float energy_exponent,
                                 bool relaxes, float uniform) {
    float total = *rotation + *translation;
    float kept = total * minf(series_power(uniform, energy_exponent), 1.0f);
    *rotation = relaxes ? total - kept : *rotation;
    *translation = relaxes ? kept : *translation;
}

// The new relative velocity, of the given squared length: cos(chi) = 2 polar^(1/alpha) - 1.
SHARED_FN Float3 deflect(Float3 g, float speed_squared, float inverse_alpha, float polar,
                         float azimuth) {
    Float3 n = scale3(g, 1.0f / sqrtf(maxf(dot3(g, g), 1e-30f)));
    float cosine = 2.0f * series_power(polar, inverse_alpha) - 1.0f;
    float sine = sqrtf(maxf(1.0f - cosine * cosine, 0.0f));
    Angle angle = series_angle(azimuth);
    // Reflects a direction about the z axis into one about n; z is taken on the far side from n.
    float sign = copysignf(1.0f, n.z);
    Float3 d = vec3(sine * angle.cosine, sine * angle.sine, -sign * cosine);
    Float3 mirror = vec3(n.x, n.y, n.z + sign);
    d = add_scaled3(d, mirror, -dot3(d, mirror) / (1.0f + fabsf(n.z)));
    // Setting the length last keeps the errors of the series out of the energy.
    return scale3(d, sqrtf(speed_squared / maxf(dot3(d, d), 1e-30f)));
}
