// Random draws from equilibrium: at a place, and through a plane.
//
// With the most probable speed c and uniform numbers R, a component of the velocity is c sqrt(-ln
// R1) cos(2 pi R2) (Muramatsu 1994, equation 2.16). The speed away from a wall is c sqrt(-ln R)
// (equation 2.13), and that of a stream through a plane follows equation 2.14.
#pragma once

#include "device/lanes_math.h"
#include "device/random.h"
#include "dsmc/molecule.h"

#define DSMC_ROOT_PI 1.77245385f

// Each use of random numbers in a step has its own range of draws.
enum {
    DSMC_DRAW_FILL = 0,
    DSMC_DRAW_MOVE = 1 << 28,
    DSMC_DRAW_ENTER = 2 << 28,
    DSMC_DRAW_CANDIDATE_COUNT = 3 << 28,
    DSMC_DRAW_CANDIDATE = 4 << 28,
    DSMC_DRAW_ROTATION = 5 << 28,
    DSMC_DRAW_INFLOW_COUNT = 6 << 28,
    DSMC_DRAW_WEIGHT = 7 << 28,
    DSMC_DRAWS_EACH_SIDE = 1 << 24,
};

typedef struct {
    uint64_t seed, item;
    uint32_t step, draw;
} DsmcRandomStream;

// Items are numbered within their member, which so takes the same course whichever rank follows it.
SHARED_FN uint64_t member_item(int member, uint32_t item) { return (uint64_t)member << 32 | item; }

// Four uniform numbers.
SHARED_FN Float4 stream_next(DsmcRandomStream *stream) {
    RandomBits bits = random_bits(stream->seed, stream->item, stream->step, stream->draw++);
    return vec4(vec3(random_uniform(bits.word[0]), random_uniform(bits.word[1]),
                     random_uniform(bits.word[2])),
                random_uniform(bits.word[3]));
}

// Two molecules may draw the same key, but so seldom meet walls in the same step that it is
// harmless.
DEVICE_FN uint32_t new_key(DsmcRandomStream *random) {
    return random_bits(random->seed, random->item, random->step, random->draw++).word[0];
}

// With density exp(-z).
DEVICE_FN float exponential(float uniform) {
    return maxf(-LANE(lanes_log(lanes_of(uniform)), 0), 0.0f);
}

DEVICE_FN float random_cosine(float uniform) {
    return LANE(lanes_turn(lanes_of(uniform)).cosine, 0);
}

// With density 2 z exp(-z^2). Times the cosine of a random angle, it has density exp(-z^2).
DEVICE_FN float rayleigh(float uniform) { return sqrtf(exponential(uniform)); }

DEVICE_FN float most_probable_speed(DsmcSpecies species, float temperature) {
    return sqrtf(2.0f * temperature / species.mass);
}

// Two degrees of freedom.
DEVICE_FN float rotational_energy(DsmcSpecies species, float temperature, float uniform) {
    return species.relaxation > 0.0f ? temperature * exponential(uniform) : 0.0f;
}

// A plane's normal into the gas, and two directions along it.
typedef struct {
    Float3 normal, along, across;
} DsmcSurfaceFrame;

// Gives a molecule the speed `outward` along the normal, and draws the rest from equilibrium.
// `outward` is in units of the most probable speed.
DEVICE_FN void thermalise(DsmcMolecule *molecule, DsmcSpecies species, float temperature,
                          DsmcSurfaceFrame frame, float outward, Float3 uniform) {
    float radius = rayleigh(uniform.x);
    LaneAngle angle = lanes_turn(lanes_of(uniform.y));
    Float3 velocity = scale3(frame.normal, outward);
    velocity = add_scaled3(velocity, frame.along, radius * LANE(angle.cosine, 0));
    velocity = add_scaled3(velocity, frame.across, radius * LANE(angle.sine, 0));
    molecule->velocity = scale3(velocity, most_probable_speed(species, temperature));
    molecule->rotation = rotational_energy(species, temperature, uniform.z);
}

// The energy that leaves a diffuse wall which accommodates only the share `alpha` of it, given one
// drawn at the wall's temperature. Both are squared lengths of normal vectors, in four dimensions
// for translation and two for rotation, and `cosine` is that of a random angle between them. Mixing
// the vectors gives the mean (1 - alpha) arriving + alpha drawn, which is equation 2.11. It turns a
// Maxwellian flux into a Maxwellian flux, so a gas at the wall's temperature stays in equilibrium.
DEVICE_FN float accommodated(float arriving, float drawn, float alpha, float cosine) {
    float kept = (1.0f - alpha) * arriving, given = alpha * drawn;
    return maxf(kept + given + 2.0f * cosine * sqrtf(kept * given), 0.0f);
}

DEVICE_FN void accommodate_partly(DsmcMolecule *leaving, const DsmcMolecule *arrived, float alpha,
                                  Float3 uniform) {
    float drawn = maxf(dot3(leaving->velocity, leaving->velocity), 1e-30f);
    // In four dimensions a cosine is distributed as the x of a point in a disc.
    float speed_squared = accommodated(dot3(arrived->velocity, arrived->velocity), drawn, alpha,
                                       sqrtf(uniform.x) * random_cosine(uniform.y));
    leaving->velocity = scale3(leaving->velocity, sqrtf(speed_squared / drawn));
    leaving->rotation =
        accommodated(arrived->rotation, leaving->rotation, alpha, random_cosine(uniform.z));
}

// The speed z > 0 through a plane, with density z exp(-(z - drift)^2), exactly, by rejection. With
// y = z - drift, the envelope is (|y| + drift) exp(-y^2) along the stream and y exp(-y^2) against
// it.
DEVICE_FN float crossing_speed(float drift, DsmcRandomStream *stream) {
    for (;;) {
        Float4 u = stream_next(stream);
        float y = rayleigh(u.x), cosine = random_cosine(u.y);
        if (drift < 0.0f)
            y = sqrtf(y * y + drift * drift);
        else
            y *= u.z * (1.0f + DSMC_ROOT_PI * drift) < 1.0f ? copysignf(1.0f, cosine) : cosine;
        if (u.w * (fabsf(y) + maxf(drift, 0.0f)) < y + drift)
            return y + drift;
    }
}

// A gas in equilibrium.
typedef struct {
    Float3 velocity;
    float temperature;
    float share_up_to[DSMC_MAX_SPECIES]; // the chance of this species or an earlier one
} DsmcMaxwellian;

DEVICE_FN int choose_species(const DsmcMaxwellian *gas, float uniform) {
    int species = 0;
    while (uniform > gas->share_up_to[species])
        species++;
    return species;
}
