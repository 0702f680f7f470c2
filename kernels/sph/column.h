// The water over a point of the map. The particles around it are weighed under a window, and the
// level is that at which so much water would stand over the ground and between the solids there.
#pragma once

#include "sph/cells.h"
#include "sph/ground.h"
#include "sph/sides.h"

#define WINDOW_REACH 2.4f
#define SIGHT_STEP 0.5f // less than any wall that holds water
#define ON_A_FACE 1e-2f
#define SPH_WET_DEPTH 0.1f // a column with less is dry

typedef struct {
    float level, depth; // both 0 if dry
    Float3 velocity;    // mean over the depth
} SphWaterColumn;

// (1 - x^2)^3, which is smooth enough that a lattice of particles leaves no ripple in the sum.
DEVICE_FN float window(float offset) {
    float t = maxf(1.0f - squaref(offset * (1.0f / WINDOW_REACH)), 0.0f);
    return t * t * t * (35.0f / 32 / WINDOW_REACH);
}

DEVICE_FN float window_integral(float offset) {
    float x = clampf(offset * (1.0f / WINDOW_REACH), -1.0f, 1.0f), x2 = x * x;
    return x * (35.0f - x2 * (35.0f - x2 * (21.0f - 5.0f * x2))) * (1.0f / 32);
}

// The weight of the k-th of four strips across the window, as far as it is within the domain.
DEVICE_FN float strip_weight(const SphSide *sides, float centre, int k) {
    float low = k == 0 ? -WINDOW_REACH : (float)k - 2.0f,
          high = k == 3 ? WINDOW_REACH : (float)k - 1.0f;
    if (sides[0].kind != SPH_SIDE_ABSENT && sides[0].kind != SPH_SIDE_PERIODIC) {
        low = maxf(low, sides[0].at - centre);
        high = minf(high, sides[1].at - centre);
    }
    return maxf(window_integral(high) - window_integral(low), 0.0f);
}

// The ground under the window, sampled on 4 x 4 points.
typedef struct {
    float height[16], weight[16];
    float lowest, highest;
    bool has_solids;
} SphBed;

DEVICE_FN Float3 bed_point(Float3 centre, int k, float z) {
    int row = k / 4;
    return vec3(centre.x + (float)(k % 4) - 1.5f, centre.y + (float)row - 1.5f, z);
}

DEVICE_FN void sample_bed(const SphWater *water, Float3 centre, SphBed *bed) {
    const SphSite *site = &water->site;
    bed->lowest = SHAPE_FAR;
    bed->highest = -SHAPE_FAR;
    for (int k = 0; k < 16; k++) {
        Float3 at = bed_point(centre, k, 0.0f);
        bed->weight[k] = strip_weight(water->sides, centre.x, k % 4) *
                         strip_weight(water->sides + 2, centre.y, k / 4);
        bed->height[k] = ground_under(site, &site->patches[patch_under(site, at)], at).height;
        bed->lowest = minf(bed->lowest, bed->height[k]);
        bed->highest = maxf(bed->highest, bed->height[k]);
    }
    const SphPatch *patch = &site->patches[patch_under(site, centre)];
    bed->has_solids = false;
    for (uint32_t k = 0; k < patch->shape_count; k++) {
        const Shape *shape = &site->shapes[site->shapes_by_patch[patch->first_shape + k]];
        Float3 at = site->dimensions == 2
                        ? vec3(centre.x, shape->max.y, 0.0f)
                        : vec3(centre.x, centre.y, minf(shape->max.z, maxf(shape->min.z, 0.0f)));
        bed->has_solids |= shape_may_reach(shape, at, WINDOW_REACH);
    }
}

// Pours `amount` onto the bed in layers, which are thin while they meet ground or solids.
DEVICE_FN SphWaterColumn fill_to_level(const SphWater *water, Float3 centre, const SphBed *bed,
                                       float amount) {
    const SphSite *site = &water->site;
    const SphPatch *patch = &site->patches[patch_under(site, centre)];
    float ground = ground_under(site, patch, centre).height, brim = water->step.top + 1.0f;
    SphWaterColumn column = {bed->lowest, 0.0f, {0.0f, 0.0f, 0.0f}};
    for (float z = bed->lowest; amount > 0.0f && z < brim;) {
        float layer = z < bed->highest  ? minf(0.25f, bed->highest - z + 1e-3f)
                      : bed->has_solids ? 1.0f
                                        : brim - z + 1e-3f;
        float room = 0.0f, open_at_centre = 1.0f;
        for (int k = 0; k < 16; k++) {
            float open = clampf(z + layer - bed->height[k], 0.0f, layer);
            if (bed->has_solids && open > 0.0f)
                open *= clampf(
                    0.5f + nearest_solid(
                               site, patch,
                               bed_point(centre, k, maxf(z + 0.5f * layer, bed->height[k] + 0.5f)),
                               0.5f)
                               .distance,
                    0.0f, 1.0f);
            room += bed->weight[k] * open;
        }
        if (bed->has_solids) {
            Surface solid = nearest_solid(
                site, patch, vec3(centre.x, centre.y, maxf(z + 0.5f * layer, ground + 0.5f)), 0.5f);
            open_at_centre = fabsf(solid.normal.z) > 0.7f
                                 ? clampf(0.5f + solid.distance, 0.0f, 1.0f)
                             : solid.distance > -ON_A_FACE ? 1.0f
                                                           : 0.0f;
        }
        float filled = room > amount ? layer * amount / room : layer;
        column.depth += open_at_centre * clampf(z + filled - ground, 0.0f, filled);
        column.level = open_at_centre > 0.0f ? z + filled : column.level;
        z += filled;
        amount -= room;
    }
    return column;
}

DEVICE_FN SphBoxWalk walk_under_window(const SphWater *water, Float3 centre) {
    return box_walk(&water->cells, vec3(centre.x - WINDOW_REACH, centre.y - WINDOW_REACH, 0.0f),
                    vec3(centre.x + WINDOW_REACH, centre.y + WINDOW_REACH, water->step.top));
}

// Whether any particle under the window has a level line to its centre that no solid cuts. If none
// has, the water is all behind a wall.
DEVICE_FN bool sees_water(const SphWater *water, const SphPatch *patch, Float3 centre) {
    for (SphBoxWalk walk = walk_under_window(water, centre); box_next(&water->cells, &walk);) {
        Float3 at = xyz(water->particles.position[walk.j]);
        Float3 way = vec3(centre.x - at.x, centre.y - at.y, 0.0f);
        bool is_clear = maxf(fabsf(way.x), fabsf(way.y)) < WINDOW_REACH;
        for (float length = length3(way), gone = SIGHT_STEP; is_clear && gone < length;
             gone += SIGHT_STEP)
            is_clear = nearest_solid(&water->site, patch, add_scaled3(at, way, gone / length), 0.0f)
                           .distance > -ON_A_FACE;
        if (is_clear)
            return true;
    }
    return false;
}

// Adds the weighted velocity and, in w, the weight of the particles around a place.
DEVICE_FN Float4 sum_under_window(const SphWater *water, Float3 centre, Float4 sum) {
    const SphParticles *particles = &water->particles;
    for (SphBoxWalk walk = walk_under_window(water, centre); box_next(&water->cells, &walk);) {
        Float4 at = particles->position[walk.j];
        float weight = fabsf(particles->properties[walk.j].effective_volume) *
                       window(at.x - centre.x) *
                       (water->site.dimensions == 2 ? 1.0f : window(at.y - centre.y));
        sum = vec4(add_scaled3(xyz(sum), xyz(particles->velocity[walk.j]), weight), sum.w + weight);
    }
    return sum;
}

// The shift to the periodic image of a window that crosses a side, or 0.
DEVICE_FN float window_image(const SphSide *sides, float centre) {
    float size = sides[0].kind == SPH_SIDE_PERIODIC ? sides[1].at : 0.0f;
    return centre < WINDOW_REACH ? size : centre > size - WINDOW_REACH ? -size : 0.0f;
}

DEVICE_FN SphWaterColumn column_at(const SphWater *water, Float3 centre) {
    const SphPatch *patch = &water->site.patches[patch_under(&water->site, centre)];
    SphWaterColumn dry = {0.0f, 0.0f, {0.0f, 0.0f, 0.0f}};
    if (patch->slot < 0 || patch->lowest > water->step.top)
        return dry;
    Float4 sum = {0.0f, 0.0f, 0.0f, 0.0f};
    float shift_x = window_image(water->sides, centre.x),
          shift_y = window_image(water->sides + 2, centre.y);
    for (int j = 0; j <= (shift_y != 0.0f); j++)
        for (int i = 0; i <= (shift_x != 0.0f); i++)
            sum = sum_under_window(
                water, add3(centre, vec3((float)i * shift_x, (float)j * shift_y, 0.0f)), sum);
    if (sum.w < 0.25f * SPH_WET_DEPTH)
        return dry;
    SphBed bed;
    sample_bed(water, centre, &bed);
    SphWaterColumn column = fill_to_level(water, centre, &bed, sum.w);
    column.velocity = scale3(xyz(sum), 1.0f / sum.w);
    return column.depth < SPH_WET_DEPTH || (bed.has_solids && !sees_water(water, patch, centre))
               ? dry
               : column;
}
