// What drives a side of the domain: waves, a table of flow, a level, a river or a piston.
#pragma once

#include "water/settings.h"
#include "water/side_flow.h"
#include "water/wave_train.h"

// What a side's tables are checked against. All is in SI.
typedef struct {
    double still_level;                   // z; NaN if the case has no still water
    bool has_still_water;                 // along this side
    double deepest;                       // anywhere in the domain
    double low, high;                     // the ends of the side, along it
    double longest_stroke, domain_length; // for a piston: how far it may go in, and out
    double least_step; // a table may start this far from the still level without a warning
    double gravity;
    double start, duration; // the times at which the water starts and ends
    double unit; // the length in which the signal holds `rise` and `travel`; 1 for metres
} SideContext;

// Against the run's time in seconds. At most one of these has any items, and a side that is
// only a word has none.
typedef struct {
    Series rise;             // of the incoming wave, above still water
    SideFlow flow;           // in SI
    Series travel;           // into the domain
    Series level, discharge; // in SI, the level as z; a number is a series of one
    WaveTrain waves;
} SideSignal;

// Also refuses a periodic side whose opposite is not.
Status side_signal_read(Arena *arena, const WaterBoundarySettings *boundaries, int side,
                        const SideContext *context, SideSignal *signal);

// Warns of each open side that another side's wave runs along.
void side_signal_check_neighbours(const WaterBoundarySettings *boundaries);

// Of the incoming wave above still water, in the context's unit; 0 if the side has no wave.
double side_signal_rise(const SideSignal *signal, double time);

// The water beyond a side, at a place along it where the ground is at `bed`: its level as z, and
// its velocity along the axis that crosses the side. All is in SI.
FlowSample side_signal_outside(const SideSignal *signal, const SideContext *context, int side,
                               double place, double bed, double time);
