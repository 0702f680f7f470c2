// The three ways in which turbulence moves a particle through one step.
#pragma once

#include "plume/particles.h"

typedef struct {
    Lanes3 at, state;
    Lanes age;
    LaneBits serial;
} Particles;

// A step within the layer that holds the particle at its start.
typedef struct {
    Lanes seconds, floor, ceiling;
    LaneMask aloft;
    Lanes4 normals;
} Stride;

// An Ornstein-Uhlenbeck step with memory (1 - r)/(1 + r), r being half the step over the time
// scale. Unlike exp(-2r), that gives the exact diffusivity however long the step.
DEVICE_FN Lanes forget_velocity(Lanes velocity, Lanes r, Lanes normal) {
    return ((1.0f - r) * velocity + 2.0f * lanes_sqrt(r) * normal) / (1.0f + r);
}

// A move at a fixed w / sigma_w, through a sigma_w that is linear in height.
DEVICE_FN Lanes coast(Lanes height, Lanes4 entry, Lanes seconds, const Stride *stride, Lanes *w) {
    Lanes way = seconds * *w;
    return reflect_height(height + entry.xyz.x * way * (1.0f + 0.5f * entry.xyz.y * way),
                          stride->floor, stride->ceiling, w);
}

// With w scaled by sigma_w, the well-mixed equation for Gaussian turbulence is
//   dz = sigma_w w dt,   dw = (d sigma_w / dz - w / T) dt + sqrt(2 / T) dW.
// Forgetting at a fixed height keeps a uniform tracer uniform for any T, so the step need not
// shrink with T near the ground. It is done twice, a quarter of the step from each end: T changes
// fast with height, and once would hold a plume down.
//
// So a climb has three legs, each from a new look at the turbulence, which it returns.
DEVICE_FN Lanes4 climb(const Turbulence *air, const Stride *stride, int leg, Particles *p) {
    Lanes quarter = 0.25f * stride->seconds, w = p->state.z;
    Lanes4 entry = turbulence_at(air->velocities, p->at.z, stride->aloft);
    Lanes push = entry.xyz.y * quarter;
    if (leg > 0)
        w = forget_velocity(w + push, quarter / entry.xyz.z,
                            leg == 1 ? stride->normals.xyz.z : stride->normals.w) +
            push;
    p->at.z = coast(p->at.z, entry, leg == 1 ? 2.0f * quarter : quarter, stride, &w);
    p->state.z = w;
    return entry;
}

// Follows two legs of the climb, the second of which began at `before`. Returns the horizontal
// shift, and the height at mid-step.
DEVICE_FN Lanes3 langevin_step(const Turbulence *air, const Stride *stride, Lanes before,
                               Particles *p) {
    Lanes half = 0.5f * stride->seconds, middle = 0.5f * (before + p->at.z);
    Lanes4 entry = climb(air, stride, 2, p);
    Lanes r =
        half * lateral_forgetting(&air->meander, middle, lanes_at_least(p->age + half, 1e-6f));
    Lanes u = forget_velocity(p->state.x, r, stride->normals.xyz.x);
    Lanes v = forget_velocity(p->state.y, r, stride->normals.xyz.y);
    if (air->meander.share > 0.0f) { // half of the particles loop each way
        LaneAngle turn = lanes_turn(air->meander.share * air->meander.turns * stride->seconds);
        Lanes sine = lanes_from_bits(lanes_bits(turn.sine) ^ p->serial << 31);
        Lanes turned = turn.cosine * u - sine * v;
        v = sine * u + turn.cosine * v;
        u = turned;
    }
    Lanes3 shift =
        lanes3(entry.w * half * (p->state.x + u), entry.w * half * (p->state.y + v), middle);
    p->state.x = u;
    p->state.y = v;
    return shift;
}

DEVICE_FN Travel travel_of(const WindField *wind, const Turbulence *air, const Stride *stride,
                           const Particles *p) {
    Travel travel = {p->at.z, p->age + 0.5f * stride->seconds, stride->seconds, lanes_of(0.0f),
                     stride->aloft};
    if (air->horizontal.law == LAW_POWER) {
        Lanes3 velocity = lanes_wind_at(wind, p->at);
        travel.speed = lanes_sqrt(velocity.x * velocity.x + velocity.y * velocity.y);
    }
    return travel;
}

// The drift dK/dz is weighted by a chi-squared number, which is exact where K is linear in height.
DEVICE_FN Lanes3 random_walk_step(const WindField *wind, const Turbulence *air,
                                  const Stride *stride, Particles *p) {
    Travel travel = travel_of(wind, air, stride, p);
    Lanes across = horizontal_growth(air, &travel, p->state.x);
    Lanes up = vertical_growth(air, &travel, p->state.y);
    Lanes4 n = stride->normals;
    Lanes start = p->at.z, height = start + lanes_sqrt(up) * n.xyz.z;
    if (air->vertical.law == LAW_PROFILE)
        height += turbulence_at(air->diffusion, start, stride->aloft).xyz.y * stride->seconds *
                  0.5f * (n.xyz.z * n.xyz.z + n.w * n.w);
    p->at.z = reflect_height(height, stride->floor, stride->ceiling, &p->state.z);
    p->state.x += across;
    p->state.y += up;
    return lanes3(lanes_sqrt(across) * n.xyz.x, lanes_sqrt(across) * n.xyz.y,
                  0.5f * (start + p->at.z));
}

// The gradient of the concentration's logarithm, in the field of each particle's own carrier.
DEVICE_FN Lanes3 cloud_log_gradient(const Cloud *cloud, Lanes3 at, Lanes tag) {
    int nx = cloud->nx + 1, ny = cloud->ny + 1, nz = cloud->nz + 1;
    float half = 0.5f * cloud->spacing;
    Lanes level = lanes_at_most(at.z / cloud->thickness, (float)cloud->nz - 1e-2f);
    Lanes carrier = lanes_from_ints((LaneInts)(lanes_bits(tag) & (MOST_CARRIERS - 1u)));
    return lanes_trilinear(cloud->gradients, (size_t)nx, (size_t)nx * (size_t)ny,
                           nz * cloud->carrier_count,
                           lanes_footing(nx, ny, 1.0f / cloud->spacing, at.x + half, at.y + half),
                           level + carrier * (float)nz)
        .xyz;
}

// Cells resolve a cloud once its sigma is this many of them. Sooner, they would miss the steep edge
// that meets the ground, and nothing would later fill the gap that this leaves under the cloud.
#define RESOLVED_SIGMA 2.0f

// The shift along one axis by the diffusion velocity -K grad(C) / C. Until cells resolve the cloud
// it is Gaussian, and a particle stays `normal` standard deviations from its centre.
DEVICE_FN Lanes diffusion_shift(Lanes variance, Lanes growth, Lanes normal, Lanes log_gradient,
                                float cell, LaneMask aloft) {
    Lanes gaussian = normal * growth /
                     lanes_at_least(lanes_sqrt(variance + growth) + lanes_sqrt(variance), 1e-10f);
    // Binning flattens a Gaussian's gradient as if its variance were larger by cell^2 / 6.
    Lanes sharpening = 1.0f + 1.0f / 6 * cell * cell / lanes_at_least(variance, cell * cell);
    Lanes resolved = lanes_clamp(-0.5f * growth * sharpening * log_gradient, -cell, cell);
    return lanes_select(aloft | (variance < squaref(RESOLVED_SIGMA * cell)), gaussian, resolved);
}

// The stride's normals are those of the particle's release.
DEVICE_FN Lanes3 pseudo_velocity_step(const MoveArgs *args, const Stride *stride,
                                      Lanes3 log_gradient, Particles *p) {
    const Cloud *cloud = &args->cloud;
    Travel travel = travel_of(&args->wind, &args->air, stride, p);
    Lanes3 n = stride->normals.xyz;
    n.z *= p->state.z;
    // A Gaussian cloud grows as a whole, by the diffusivity at its own effective height.
    Lanes sigma = lanes_sqrt(lanes_at_least(p->state.y, 1e-8f));
    Lanes start = p->at.z, centre = start - n.z * sigma;
    LaneMask small = sigma < RESOLVED_SIGMA * cloud->thickness;
    travel.height = lanes_select(small, lanes_sqrt(centre * centre + p->state.y), start);
    // Its centre moves at the mean diffusion velocity dK/dz, less what reflection already gives.
    Lanes drift = turbulence_at(args->air.diffusion, travel.height, stride->aloft).xyz.y *
                  (2.0f * lanes_normal_below(centre / sigma) - 1.0f);
    if (args->air.vertical.law == LAW_PROFILE)
        p->at.z += lanes_where(small, drift * stride->seconds);
    Lanes across = horizontal_growth(&args->air, &travel, p->state.x);
    Lanes up = vertical_growth(&args->air, &travel, p->state.y);
    Lanes rise =
        diffusion_shift(p->state.y, up, n.z, log_gradient.z, cloud->thickness, stride->aloft);
    p->at.z = reflect_height(p->at.z + rise, stride->floor, stride->ceiling, &p->state.z);
    Lanes3 shift = lanes3(
        diffusion_shift(p->state.x, across, n.x, log_gradient.x, cloud->spacing, stride->aloft),
        diffusion_shift(p->state.x, across, n.y, log_gradient.y, cloud->spacing, stride->aloft),
        0.5f * (start + p->at.z));
    p->state.x += across;
    p->state.y += up;
    return shift;
}
