// Sources as kernels see them: where a release starts, how high it rises and how fast it settles.
//
// A plume starts at Briggs's final rise, the greater of a buoyant plume's and a jet's, after
// downwash at the tip of the stack. One that reaches the lid is parted there as in Zhou and Li
// (1991, equations 11 and 12). Grains have log-normal sizes, and fall at their terminal speed.
#pragma once

#include "dispersion/pool.h"
#include "wind/field.h"

#define DISPERSION_GRAVITY 9.81f

typedef struct {
    float diameter, exit_speed;
    float temperature; // 0 for that of the air
} SourceStack;

typedef struct {
    Float3 corner, extent; // a box, or the start of a line and the way to its end
    bool is_line;
    float horizontal_spread, vertical_spread; // standard deviations at the release
    SourceStack stack;                        // its diameter is 0 if there is none
    uint32_t group;
} EmissionSource;

// What species that move alike travel on: the gases together, or the grains of one aerosol.
typedef struct {
    float median_diameter; // 0 for a gas
    float log_deviation, density;
} SpeciesCarrier;

// The items that a source releases in one step.
typedef struct {
    uint32_t first; // among all the items of the step
    float tag;
    float delay, gap; // from the step's start to the first item, and between items
    float deviate;    // of a puff: its place in the distribution of sizes
} Emission;

typedef struct {
    DispersionPool pool; // its count is that before the release
    const EmissionSource *sources;
    const SpeciesCarrier *carriers;
    const Emission *emissions;
    const float *amounts; // [emission][species], of each item
    uint32_t emission_count;
    WindField wind;
    BoundaryLayer layer;
} Emissions;

// Stokes's law with Cunningham's slip, and Schiller and Naumann's drag for heavy grains.
DEVICE_FN float settling_speed(const SpeciesCarrier *carrier, float deviate) {
    const float viscosity = 1.81e-5f, air_density = 1.2f, free_path = 6.65e-8f;
    if (carrier->median_diameter == 0.0f)
        return 0.0f;
    float diameter = carrier->median_diameter * expf(carrier->log_deviation * deviate);
    float knudsen = 2.0f * free_path / diameter;
    float slip = 1.0f + knudsen * (1.257f + 0.4f * expf(-1.1f / knudsen));
    float stokes =
        carrier->density * DISPERSION_GRAVITY * squaref(diameter) * slip / (18.0f * viscosity);
    float speed = stokes;
    for (int k = 0; k < 12 && speed > 1e-3f; k++) {
        float reynolds = air_density * speed * diameter / viscosity;
        float drag = maxf(1.0f + 0.15f * powf(reynolds, 0.687f), 0.44f / 24.0f * reynolds);
        speed = sqrtf(speed * stokes / drag);
    }
    return speed;
}

// A plume that has stopped rising: one part under the lid, and one that has broken through.
typedef struct {
    float height, height_aloft, share_aloft;
    float spread; // the standard deviation that the rise itself has given it
} PlumeRise;

// Briggs's final rise in stratified air, in a wind or in a calm. `stability` is N^2.
DEVICE_FN float stable_rise(float buoyancy, float momentum, float speed, float stability) {
    float hot = minf(2.6f * cbrtf(buoyancy / (speed * stability)),
                     4.0f * powf(buoyancy, 0.25f) * powf(stability, -0.375f));
    return maxf(hot, 1.5f * cbrtf(momentum / (speed * sqrtf(stability))));
}

DEVICE_FN PlumeRise plume_rise(const SourceStack *stack, Float3 at, const WindField *wind,
                               const BoundaryLayer *layer) {
    PlumeRise rise = {at.z, at.z, 0.0f, 0.0f};
    if (stack->diameter == 0.0f)
        return rise;
    Float3 air = wind_at(wind, at);
    float speed = maxf(sqrtf(squaref(air.x) + squaref(air.y)), 1.0f), lid = layer->mixing_height;
    float ratio = stack->temperature > 0.0f ? layer->temperature / stack->temperature : 1.0f;
    float flow = 0.25f * stack->exit_speed * squaref(stack->diameter);
    float buoyancy = DISPERSION_GRAVITY * flow * maxf(1.0f - ratio, 0.0f);
    float momentum = flow * stack->exit_speed * ratio;
    // A slow jet is drawn down into the stack's own wake.
    float tip =
        maxf(at.z + 2.0f * stack->diameter * minf(stack->exit_speed / speed - 1.5f, 0.0f), 0.0f);

    float hot = buoyancy < 55.0f ? 21.425f * powf(buoyancy, 0.75f) : 38.71f * powf(buoyancy, 0.6f);
    float height = maxf(hot, 3.0f * stack->diameter * stack->exit_speed) / speed;
    float aloft =
        DISPERSION_GRAVITY / layer->temperature * maxf(layer->theta_gradient_aloft, 1e-3f);
    float within = DISPERSION_GRAVITY / layer->temperature * layer->theta_gradient;
    float stability = tip >= lid ? maxf(aloft, within) : within;
    if (stability > 0.0f)
        height = minf(height, stable_rise(buoyancy, momentum, speed, stability));
    rise.height = rise.height_aloft = tip + height;
    rise.spread = height / 3.5f;

    // The plume reaches from half its rise to one and a half. The inversion cuts the rise short,
    // and what then lies beyond the lid has penetrated (Zhou and Li, equations 11 and 12).
    float gap = lid - tip;
    if (gap <= 0.0f || 1.5f * height <= gap)
        return rise;
    float slowed = stable_rise(buoyancy, momentum, speed, aloft);
    height = minf(height, cbrtf(slowed * squaref(slowed) + gap * squaref(gap) / 3.375f));
    rise.share_aloft = clampf(1.5f - gap / height, 0.0f, 1.0f);
    rise.height = lid - 0.5f * (1.0f - rise.share_aloft) * height;
    rise.height_aloft = maxf(lid + 0.5f * rise.share_aloft * height, tip + height);
    rise.spread = height / 3.5f;
    return rise;
}
