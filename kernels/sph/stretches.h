// An open side is divided into stretches about two spacings wide. Each has its own water outside,
// gauge, speed and account. Those of all the sides lie end to end in the same arrays.
#pragma once

#include "device/portable.h"

#define SPH_CARRIED_UNIT 0x1p-30 // in which every particle's volume is a whole number
enum { SPH_STRETCH_WIDTH = 2, SPH_PROFILE_NODES = 16 };

// How a side uses the water outside.
typedef enum {
    SPH_RULE_JOINED,    // it lies against the water inside, and waves pass both ways
    SPH_RULE_LEVEL,     // only its level counts, which is held
    SPH_RULE_DISCHARGE, // `inward` is a discharge per width, and nothing else counts
    SPH_RULE_LATERAL    // none is given: it follows the water that flows along the side
} SphSideRule;

// A column of water beside a side, with its mean velocity. It is dry if the level is not above the
// stretch's floor.
typedef struct {
    float level;
    float inward, along; // the second is towards +y at an x side, and towards +x at a y side
} SphSideWater;

// How the velocity of short waves varies with depth. Node k is at (k / (nodes - 1))^2 of the way
// from the surface to the floor.
typedef struct {
    float celerity;                     // of the waves that return, over that of long waves
    float admittance;                   // that times the cosine of their slant
    float incoming[SPH_PROFILE_NODES];  // the velocity of the incoming waves, less its mean
    float returning[SPH_PROFILE_NODES]; // that of the others, over its mean
} SphProfile;

// What passes in this step.
typedef struct {
    float floor; // the ground, or the top of a solid that stands on the side
    float depth, speed, along;
    float top; // no water passes above this
} SphPassage;

// Into the domain, in SPH_CARRIED_UNIT. The momentum is that which the volume took with it.
typedef struct {
    int64_t volume, momentum[2];
    int64_t crossed; // the part of the volume that was whole particles
} SphCarried;

// What lasts from step to step.
typedef struct {
    SphCarried carried; // since the start
    // These two are volumes per width, that should have come in and have not: all of a river's, and
    // the part of any flow that is new particles.
    float owed, unborn;
    float birthplace;    // of the last particle, from 0 to 1
    float speed;         // in the last step; at a held level, of the water outside
    float outside_depth; // at a lateral side; negative until it is known
} SphAccount;

typedef struct {
    Float4 position, velocity; // as in SphParticles
} SphBirth;

typedef struct {
    uint32_t count;
    SphSideWater *outside, *inside;
    SphPassage *passages;
    SphCarried *carried; // in this step
    SphAccount *accounts;
    SphBirth *births;
    uint32_t *birth_count, births_each; // the most that one stretch has in a step
} SphStretches;
