// The extremes that each cell has seen. Most steps raise none, and then write nothing.
#pragma once

#include "flood/grid.h"

typedef struct {
    LaneMask wet;
    Lanes level, depth, speed;
    float time, dt;
} FloodReading;

DEVICE_FN Lanes map_load(const float *maps, int map) { return lanes_load(maps + map * FLOOD_TILE); }

DEVICE_FN void map_set(float *maps, int map, LaneMask where, Lanes value) {
    lanes_store(maps + map * FLOOD_TILE, lanes_select(where, value, map_load(maps, map)));
}

DEVICE_FN void maps_track_level(float *maps, FloodReading now) {
    LaneMask higher = now.wet & (now.level > map_load(maps, FLOOD_MAX_LEVEL));
    LaneMask lower = now.wet & (now.level < map_load(maps, FLOOD_MIN_LEVEL));
    if (!lanes_set(higher | lower))
        return;
    Lanes arrival = map_load(maps, FLOOD_ARRIVAL);
    map_set(maps, FLOOD_MAX_LEVEL, higher, now.level);
    map_set(maps, FLOOD_MIN_LEVEL, lower, now.level);
    map_set(maps, FLOOD_PEAK_TIME, higher, lanes_of(now.time));
    map_set(maps, FLOOD_ARRIVAL, higher & (arrival < 0.0f) & (now.depth > -arrival),
            lanes_of(now.time));
}

DEVICE_FN void maps_track_flow(float *maps, FloodReading now) {
    Lanes speed = lanes_keep(now.wet, now.speed), discharge = speed * now.depth;
    LaneMask faster = speed > map_load(maps, FLOOD_MAX_SPEED);
    LaneMask fuller = discharge > map_load(maps, FLOOD_MAX_DISCHARGE);
    LaneMask harder = discharge * speed > map_load(maps, FLOOD_MAX_MOMENTUM_FLUX);
    if (!lanes_set(faster | fuller | harder))
        return;
    map_set(maps, FLOOD_MAX_SPEED, faster, speed);
    map_set(maps, FLOOD_MAX_DISCHARGE, fuller, discharge);
    map_set(maps, FLOOD_MAX_MOMENTUM_FLUX, harder, discharge * speed);
}

// Returns where land is flooded.
DEVICE_FN LaneMask maps_track(float *maps, FloodReading now) {
    maps_track_level(maps, now);
    maps_track_flow(maps, now);
    Lanes duration = map_load(maps, FLOOD_DURATION);
    LaneMask flooded = now.wet & (duration >= 0.0f);
    if (lanes_set(flooded))
        map_set(maps, FLOOD_DURATION, flooded, duration + now.dt);
    return flooded;
}
