// The shallow-water equations along one line of cells, by the MUSCL-Hancock scheme (van Leer 1984):
// limited slopes, half a step within each cell, an HLL flux at each face, and the update. It is of
// second order in one stage, and stable up to a Courant number of 1.
//
// Faces see the bed by hydrostatic reconstruction (Audusse et al. 2004). Every pressure term is
// written with a difference of levels, never of depths squared, so still water feels exactly no
// force and single precision loses nothing to the depth of the ocean.
//
// u is the velocity along the line and v that across it. `ratio` is dt / dx.
#pragma once

#include "flood/friction.h"

typedef struct {
    Lanes level, depth, u, v;
} FloodPoint;

// A cell after half a step.
typedef struct {
    FloodPoint low, high; // at its faces
    Lanes slope;          // of the level, from the middle to the high face
    Lanes pressure;       // gained in that time
} FloodProfile;

typedef struct {
    Lanes mass, across; // fluxes of water and of the momentum across the line
    Lanes low, high;    // of the momentum along it, less the pressure of the cell on that side
} FloodFlux;

typedef struct {
    Lanes rise, along, across;
} FloodUnknowns;

DEVICE_FN FloodFlux flood_select_flux(LaneMask mask, FloodFlux yes, FloodFlux no) {
    FloodFlux flux = {lanes_select(mask, yes.mass, no.mass),
                      lanes_select(mask, yes.across, no.across),
                      lanes_select(mask, yes.low, no.low), lanes_select(mask, yes.high, no.high)};
    return flux;
}

DEVICE_FN FloodPoint flood_point(FloodUnknowns cell, Lanes bed, float dry_depth) {
    Lanes depth = cell.rise - lanes_at_most(bed, 0.0f);
    LaneMask wet = depth > dry_depth;
    Lanes inverse = lanes_keep(wet, 1.0f / lanes_at_least(depth, dry_depth));
    FloodPoint point = {lanes_max(cell.rise + lanes_positive(bed), bed), lanes_keep(wet, depth),
                        cell.along * inverse, cell.across * inverse};
    return point;
}

DEVICE_FN Lanes lanes_within(Lanes x, Lanes most) { return lanes_min(lanes_max(x, -most), most); }

// Of the pressure summed over a column of water, when its level rises.
DEVICE_FN Lanes pressure_gain(Lanes depth, Lanes rise, float gravity) {
    return gravity * rise * (depth + 0.5f * rise);
}

// The one nearer to zero, or zero if they differ in sign.
DEVICE_FN Lanes minmod(Lanes a, Lanes b) {
    return lanes_max(lanes_min(a, b), lanes_at_most(lanes_max(a, b), 0.0f));
}

// Keeps x between zero and minmod(a, b).
DEVICE_FN Lanes limited_by(Lanes x, Lanes a, Lanes b) {
    Lanes most = lanes_positive(lanes_min(a, b)), least = lanes_at_most(lanes_max(a, b), 0.0f);
    return lanes_min(lanes_max(x, least), most);
}

// Half the slope of the monotonised central limiter (van Leer 1977).
DEVICE_FN Lanes half_slope(Lanes before, Lanes after) {
    return limited_by(0.25f * (before + after), before, after);
}

// That limiter lets the levels at a face cross, which would dam a film on a slope. So the slope of
// the level falls to that of minmod as the water thins.
DEVICE_FN Lanes half_slope_of_level(Lanes before, Lanes after, Lanes thinnest) {
    Lanes gentle = 0.5f * minmod(before, after), room = 0.25f * thinnest;
    return lanes_min(lanes_max(half_slope(before, after), gentle - room), gentle + room);
}

// How far a cell's bed is taken as flat: wholly where its bend is as large as the depth, so that no
// slope stands for it, but not at all under a surface steep enough to be following it. Both are
// given over the depth.
DEVICE_FN Lanes flattening(Lanes bend, Lanes steepness) {
    return lanes_at_most(bend, 1.0f) * lanes_positive(1.0f - 10.0f * steepness);
}

// The discharge is what is smooth over a rough bed, so it takes the slope. `friction` is g n^2 dt;
// it acts here too, or a river would carry more than its cells hold.
DEVICE_FN FloodProfile flood_predict(FloodPoint before, FloodPoint cell, FloodPoint after,
                                     Lanes head_before, Lanes head_after, Lanes ratio,
                                     float gravity, Lanes friction) {
    Lanes thinnest = lanes_min(lanes_min(before.depth, after.depth), cell.depth);
    Lanes level = half_slope_of_level(head_before, head_after, thinnest);
    const Lanes deepening[2] = {cell.depth - before.depth, after.depth - cell.depth};
    Lanes depth = half_slope(deepening[0], deepening[1]);
    Lanes inverse = 1.0f / lanes_at_least(cell.depth, 1e-12f);
    Lanes bend = lanes_abs(head_after - head_before - (deepening[1] - deepening[0]));
    depth += (level - depth) * flattening(bend * inverse, lanes_abs(level) * inverse);
    Lanes v = half_slope(cell.v - before.v, after.v - cell.v), q = cell.depth * cell.u;
    Lanes discharge = half_slope(q - before.depth * before.u, after.depth * after.u - q);

    // The velocity that carries it at either face, kept within the celerity of the thinnest water.
    Lanes speeding = lanes_within(inverse * (discharge - cell.u * depth),
                                  lanes_sqrt(0.25f * gravity * thinnest));
    Lanes skew = speeding * inverse * depth, to_low = speeding + skew, to_high = speeding - skew;

    Lanes drop = ratio * discharge;
    Lanes u = cell.u - ratio * (cell.u * speeding + gravity * level);
    u = friction_roughly(lanes_keep(cell.depth > 0.0f, u), cell.v, cell.depth, 0.5f * friction);
    FloodPoint mean = {cell.level - drop, cell.depth - drop, u, cell.v - ratio * cell.u * v};
    FloodProfile profile = {{mean.level - level, mean.depth - depth, u - to_low, mean.v - v},
                            {mean.level + level, mean.depth + depth, u + to_high, mean.v + v},
                            level,
                            pressure_gain(cell.depth, -drop, gravity)};
    return profile;
}

// One side of a face.
typedef struct {
    FloodPoint water;
    Lanes slope; // of the level
    Lanes over;  // the depth above the higher bed; negative below it
    Lanes open;  // the depth that flows on; the rest meets a bank
} FloodShore;

typedef struct {
    FloodShore low, high;
    Lanes jump; // of the level
} FloodFace;

// Water squeezes over a step that leaves it at least the inverse of this share of its depth.
#define FLOOD_SQUEEZE 4.0f

DEVICE_FN FloodShore shore_of(FloodPoint water, Lanes slope, Lanes across) {
    Lanes over = lanes_min(water.depth, across);
    FloodShore side = {water, slope, over,
                       lanes_positive(lanes_min(water.depth, FLOOD_SQUEEZE * over))};
    return side;
}

DEVICE_FN FloodFace flood_meet(FloodProfile below, FloodProfile above) {
    Lanes jump = above.low.level - below.high.level;
    FloodFace face = {shore_of(below.high, below.slope, above.low.depth - jump),
                      shore_of(above.low, above.slope, below.high.depth + jump), jump};
    return face;
}

// On a flat bed this is the flux of Harten, Lax and van Leer (1983). At a step each side keeps its
// own celerity, and a small wave is passed and reflected as by the exact solution, in which level
// and discharge are continuous. With one celerity, as in Audusse's scheme, a rough bed makes
// energy. The velocity across the line is carried from upstream.
DEVICE_FN FloodFlux flood_flux(FloodFace face, float gravity) {
    Lanes hl = lanes_positive(face.low.over), hr = lanes_positive(face.high.over);
    Lanes ul = lanes_select(hl > 0.0f, face.low.water.u, face.high.water.u);
    Lanes ur = lanes_select(hr > 0.0f, face.high.water.u, ul);
    Lanes ql = face.low.open * ul, qr = face.high.open * ur;
    Lanes jump = lanes_min(lanes_max(face.jump, -hl), hr);
    Lanes cl = lanes_sqrt(gravity * lanes_max(face.low.open, hr) + 1e-20f);
    Lanes cr = lanes_sqrt(gravity * lanes_max(face.high.open, hl) + 1e-20f);
    Lanes fastest = lanes_at_least(lanes_max(ul, ur) + cr, 1e-20f);
    Lanes slowest = lanes_at_most(lanes_min(ul, ur) - cl, -1e-20f);
    Lanes from_low = fastest / (fastest - slowest), from_high = 1.0f - from_low;
    Lanes spread = slowest * from_low, inverse = 1.0f / (cl * cr);
    Lanes low_gain = cl * cl * inverse, high_gain = cr * cr * inverse;
    Lanes mixing = spread * (qr - ql);
    ql *= from_low, qr *= from_high;
    Lanes mass = ql + qr + spread * jump, carried = ql * ul + qr * ur;
    Lanes head = 0.5f * (hl + hr) * jump * lanes_max(low_gain, high_gain);
    FloodFlux flux = {mass, mass * lanes_select(mass > 0.0f, face.low.water.v, face.high.water.v),
                      carried + low_gain * mixing +
                          gravity * (from_high * head + face.low.open * face.low.slope),
                      carried + high_gain * mixing -
                          gravity * (from_low * head + face.high.open * face.high.slope)};
    return flux;
}

// The pressure, beyond the hydrostatic, on a bank that the water lacks the energy to climb: HLL's
// answer for a mirror image.
DEVICE_FN Lanes rebound(FloodShore side, Lanes towards, float gravity) {
    Lanes depth = lanes_positive(side.water.depth);
    Lanes speed = lanes_sqrt(gravity * depth) + 2.0f * lanes_positive(towards);
    return lanes_keep(2.0f * gravity * (depth - side.over) > towards * towards,
                      (depth - side.open) * towards * speed);
}

// A cell may lose this share of its water through the face ahead, and the rest through the other.
#define FLOOD_LEAST_SHARE 0.025f
DEVICE_FN Lanes share_ahead(Lanes courant) {
    return lanes_clamp(0.5f + 0.5f * courant, FLOOD_LEAST_SHARE, 1.0f - FLOOD_LEAST_SHARE);
}

// What only matters at a shore: no cell gives more than it holds, and banks turn the water back.
DEVICE_FN FloodFlux flood_mind_shore(FloodFlux flux, FloodFace face, FloodPoint low,
                                     FloodPoint high, Lanes ratio, float gravity) {
    LaneMask drains =
        lanes_abs(flux.mass) * ratio > FLOOD_LEAST_SHARE * lanes_min(low.depth, high.depth);
    if (!lanes_set(drains | (face.low.open < face.low.water.depth) |
                   (face.high.open < face.high.water.depth)))
        return flux;
    Lanes speed = 1.0f / lanes_at_least(ratio, 1e-20f);
    Lanes mass = lanes_min(flux.mass, speed * low.depth * share_ahead(ratio * low.u));
    mass = lanes_max(mass, -speed * high.depth * share_ahead(-ratio * high.u));
    LaneMask forwards = flux.mass > 0.0f;
    Lanes withheld =
        (flux.mass - mass) * lanes_select(forwards, face.low.water.u, face.high.water.u);
    FloodFlux limited = {mass, mass * lanes_select(forwards, face.low.water.v, face.high.water.v),
                         flux.low - withheld + rebound(face.low, face.low.water.u, gravity),
                         flux.high - withheld + rebound(face.high, -face.high.water.u, gravity)};
    return limited;
}

// On the sphere a face's length differs from the cell's width: these are the two over it.
typedef struct {
    float low, high;
} FloodWidening;

DEVICE_FN FloodUnknowns flood_update(FloodUnknowns cell, FloodFlux low, FloodFlux high,
                                     Lanes ratio) {
    cell.rise -= ratio * (high.mass - low.mass);
    cell.along -= ratio * (high.low - low.high);
    cell.across -= ratio * (high.across - low.across);
    return cell;
}

// Along a meridian. The pressure takes no part in the widening, since the cell's sides bear it.
DEVICE_FN FloodUnknowns flood_update_widening(FloodUnknowns cell, Lanes u, FloodFlux low,
                                              FloodFlux high, FloodWidening widening, Lanes ratio) {
    low.mass *= widening.low, low.across *= widening.low;
    high.mass *= widening.high, high.across *= widening.high;
    high.low += (widening.high - widening.low) * cell.along * u;
    return flood_update(cell, low, high, ratio);
}

// What is left in a cell that has nearly drained, or first comes to a dry one, is the difference of
// large numbers. Its velocity is held to what the water could have reached: that of the cell itself
// if it drained, and otherwise `fastest`, the greatest |u| + 2c nearby.
DEVICE_FN FloodUnknowns flood_mind_dregs(FloodUnknowns cell, Lanes bed, FloodPoint before,
                                         FloodProfile profile, Lanes fastest, float gravity) {
    Lanes depth = lanes_positive(cell.rise - lanes_at_most(bed, 0.0f));
    Lanes u = 0.5f * (profile.low.u + profile.high.u), gained = lanes_abs(u - before.u);
    cell.along = lanes_within(cell.along, depth * (fastest + 2.0f * gained));
    LaneMask drained = depth < 0.5f * before.depth;
    if (!lanes_set(drained))
        return cell;
    Lanes celerity = lanes_sqrt(gravity * before.depth);
    Lanes along = depth * (lanes_abs(u) + gained + celerity);
    Lanes across = depth * (lanes_abs(before.v) + celerity);
    cell.along = lanes_select(drained, lanes_within(cell.along, along), cell.along);
    cell.across = lanes_select(drained, lanes_within(cell.across, across), cell.across);
    return cell;
}
