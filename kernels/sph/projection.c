// The pressure projection. The predictor applies gravity, viscosity and the old pressure. Sweeps
// then find the change x in pressure that removes the divergence and a share of the density error:
//   D x_i - sum A_ij x_j = -div u* / dt + (alpha e - gap / 2) / dt^2,
// and the corrector applies its gradient. Gradient and divergence are adjoint, so that the
// projection conserves momentum and never adds energy.
#include "sph/kernels.h"
#include "sph/neighbours.h"

#define PRESSURE_SMOOTHING 0.02f // damps the particle-scale pressure that the gradient cannot see
#define SURFACE_WEIGHT 6.0f      // holds the pressure near zero at the free surface
#define SPRAY_WEIGHT 0.1f        // keeps D above zero for a particle that is nearly alone
#define SURFACE_SHORTFALL 0.5f   // of density at a flat surface, over its exposure
#define SMALLEST_GAP 0.01f       // above the noise of the density
#define GAP_CLOSING 0.5f         // the share of a gap that may close in a step
#define FIRST_SWEEP_GAIN (4.0f / (3.0f * LARGEST_EIGENVALUE))
#define MOST_DIFFUSION 0.06f // eddy viscosity times dt, for stability

DEVICE_FN Lanes viscosities(const Traits *traits) {
    Lanes lanes = lanes_of(0.0f);
    UNROLL for (int lane = 0; lane < LANE_COUNT; lane++) LANE(lanes, lane) = traits[lane].viscosity;
    return lanes;
}

// a_i = g - sum V_j F d [(p_i + p_j) - (nu_i + nu_j) (u_j - u_i).d / variance]
DEVICE_FN void predict(const Water *water, size_t i) {
    const Particles *particles = &water->particles;
    Smoothing smoothing = smoothing_in(water->site.dimensions);
    Lanes4 own = lanes4_load(particles->velocity + i);
    Lanes viscosity = viscosities(particles->traits + i);
    float carried = water->physics.carried_pressure * smoothing.variance;
    Lanes3 sum = lanes3_zero();
    EACH_PAIR(pair, water, i) {
        Float4 other = particles->velocity[pair.j];
        Lanes parting = lanes3_dot(lanes3_sub(lanes3_of(xyz(other)), own.xyz), pair.d);
        Lanes stress = (viscosity + particles->traits[pair.j].viscosity) * parting -
                       carried * (own.w + other.w);
        sum = lanes3_add_scaled(sum, pair.d, pair.volume * stress * smoothing_f(pair.t));
    }
    Lanes3 velocity = lanes3_add_scaled(
        own.xyz, sum, lanes_of(water->step.dt * smoothing.scale / smoothing.variance));
    velocity.z -= water->step.dt;
    lanes4_store(particles->predicted + i, velocity, own.w);
}

// Sums over the neighbours of a particle, itself included.
typedef struct {
    Lanes density;    // V W
    Lanes3 inward;    // V F d, which points into the water at a free surface
    Lanes divergence; // V F d.(u_j - u_i)
    Lanes strain_2;   // 2 S:S
    Lanes weight;     // A
    Lanes head;       // A (p_j + z_j - z_i), or A p_j if the old pressure is not carried
} Surroundings;

DEVICE_FN Surroundings survey(const Water *water, size_t i, Lanes3 velocity) {
    Lanes zero = lanes_of(0.0f);
    Surroundings sum = {zero, lanes3_zero(), zero, zero, zero, zero};
    EACH_PAIR(pair, water, i) {
        Float4 other = water->particles.predicted[pair.j];
        Lanes t2 = pair.t * pair.t, f = pair.volume * smoothing_f(pair.t);
        Lanes parting = lanes3_dot(lanes3_sub(lanes3_of(xyz(other)), velocity), pair.d);
        sum.density += pair.volume * SMOOTHING_W(t2);
        sum.inward = lanes3_add_scaled(sum.inward, pair.d, f);
        sum.divergence += f * parting;
        sum.strain_2 += f * parting * parting;
        sum.weight += pair.volume * t2;
        sum.head += pair.volume * t2 * (other.w + water->physics.carried_pressure * pair.d.z);
    }
    Smoothing smoothing = smoothing_in(water->site.dimensions);
    sum.density *= smoothing.scale;
    sum.inward = lanes3_add_scaled(lanes3_zero(), sum.inward, lanes_of(smoothing.scale));
    sum.divergence *= smoothing.scale;
    sum.strain_2 *= smoothing.scale / smoothing.variance;
    sum.weight *= smoothing.laplacian;
    sum.head *= smoothing.laplacian;
    return sum;
}

DEVICE_FN void update_traits(const Water *water, size_t i, const Surroundings *around, Lanes volume,
                             Lanes density, Lanes error) {
    const Physics *physics = &water->physics;
    Lanes eddy =
        squaref(physics->mixing_length) * lanes_sqrt(around->strain_2) + physics->least_viscosity;
    Lanes viscosity = lanes_max(lanes_min(eddy, lanes_of(MOST_DIFFUSION / water->step.dt)),
                                lanes_of(physics->viscosity));
    Lanes others = around->density - volume * smoothing_in(water->site.dimensions).scale;
    UNROLL for (int lane = 0; lane < LANE_COUNT; lane++) {
        float space =
            LANE(volume, lane) / (LANE(density, lane) > 0.75f ? 1.0f + LANE(error, lane) : 1.0f);
        Traits traits = {LANE(viscosity, lane), LANE(others, lane) > 0.1f ? space : -space};
        water->particles.traits[i + (size_t)lane] = traits;
    }
}

// Sets up the equation, and makes the first sweep, which starts from x = 0.
DEVICE_FN void pose_pressure(const Water *water, size_t i) {
    const Particles *particles = &water->particles;
    Smoothing smoothing = smoothing_in(water->site.dimensions);
    Lanes4 own = lanes4_load(particles->predicted + i);
    Surroundings around = survey(water, i, own.xyz);
    Lanes4 wall = lanes4_load(particles->wall + i);
    Lanes volume = lanes4_load(particles->position + i).w, zero = lanes_of(0.0f);

    // A shortfall of density is an error only as far as a free surface does not explain it.
    Lanes density = around.density + wall.w;
    Lanes3 inward = lanes3_sub(around.inward, wall.xyz);
    Lanes exposure_2 = lanes3_dot(inward, inward);
    Lanes error =
        lanes_positive(density - 1.0f) + lanes_min(density + lanes_sqrt(exposure_2) - 1.0f, zero);
    update_traits(water, i, &around, volume, density, error);

    Lanes own_weight = smoothing.laplacian * squaref(SUPPORT_2) * volume;
    Lanes loneliness = lanes_min(lanes_positive(4.0f * (1.0f - density)), lanes_of(1.0f));
    Lanes inverse = 1.0f / (around.weight - own_weight + SURFACE_WEIGHT * exposure_2 +
                            SPRAY_WEIGHT * smoothing.diagonal * loneliness);
    float rate = 1.0f / water->step.dt;
    Lanes divergence = around.divergence + lanes_load(particles->source + i);

    // Particles part freely, so they must be free to close up again, or spray and jets swell.
    Lanes gap =
        lanes_positive(1.0f - SMALLEST_GAP - density - SURFACE_SHORTFALL * lanes_sqrt(exposure_2));
    Lanes source =
        rate * (rate * (water->step.relaxation * error - GAP_CLOSING * gap) - divergence);
    Lanes change;
    if (water->physics.carried_pressure > 0.0f) {
        source = inverse * (source + PRESSURE_SMOOTHING * (around.head - around.weight * own.w));
        change = lanes_max(FIRST_SWEEP_GAIN * source, -own.w);
    } else { // the paper's equation 6: one Jacobi sweep from the old pressure
        change = lanes_positive(inverse * (source + around.head - own_weight * own.w));
    }
    lanes_store(particles->source + i, source);
    lanes_store(particles->inverse_diagonal + i, inverse);
    lanes_store(particles->change + i, volume * change);
    lanes_store(particles->older_change + i, zero);
}

// A Jacobi sweep with Chebyshev acceleration. Water carries no tension, so p + x >= 0.
DEVICE_FN void sweep_pressure(const Water *water, size_t i) {
    const Particles *particles = &water->particles;
    Lanes sum = lanes_of(0.0f);
    EACH_PAIR(pair, water, i) { sum += particles->change[pair.j] * pair.t * pair.t; }
    Lanes volume = lanes4_load(particles->position + i).w,
          change = lanes_load(particles->change + i);
    Lanes others =
        smoothing_in(water->site.dimensions).laplacian * (sum - squaref(SUPPORT_2) * change);
    Lanes jacobi = volume * (lanes_load(particles->source + i) +
                             lanes_load(particles->inverse_diagonal + i) * others);
    change += water->step.momentum * (change - lanes_load(particles->older_change + i)) +
              water->step.gain * (jacobi - change);
    lanes_store(particles->older_change + i,
                lanes_max(change, -volume * lanes4_load(particles->predicted + i).w));
}

// u = u* - dt [sum V_j F d (x_i + x_j) - 2 x_i push]
DEVICE_FN void correct(const Water *water, size_t i) {
    const Particles *particles = &water->particles;
    Lanes change = lanes_load(particles->change + i) / lanes4_load(particles->position + i).w;
    Lanes3 sum = lanes3_zero();
    EACH_PAIR(pair, water, i) {
        sum = lanes3_add_scaled(
            sum, pair.d, (pair.volume * change + particles->change[pair.j]) * smoothing_f(pair.t));
    }
    float dt = water->step.dt;
    Lanes4 own = lanes4_load(particles->predicted + i);
    Lanes3 velocity =
        lanes3_add_scaled(own.xyz, sum, lanes_of(-dt * smoothing_in(water->site.dimensions).scale));
    velocity =
        lanes3_add_scaled(velocity, lanes4_load(particles->wall + i).xyz, 2.0f * dt * change);
    lanes4_store(particles->velocity + i, velocity,
                 lanes_positive(water->physics.carried_pressure * own.w + change));
}

DEFINE_LANES_KERNEL(sph_predict, Water, predict)
DEFINE_LANES_KERNEL(sph_pose_pressure, Water, pose_pressure)
DEFINE_LANES_KERNEL(sph_sweep_pressure, Water, sweep_pressure)
DEFINE_LANES_KERNEL(sph_correct, Water, correct)
