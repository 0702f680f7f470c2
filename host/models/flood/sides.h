// The sides of a case, as the solver asks about them.
#pragma once

#include "models/flood/survey.h"
#include "water/side_signal.h"

typedef struct {
    const WaterSideSettings *given;
    SideContext context;
    SideSignal signal;
    double span[2]; // of a river
    double depth;   // of the still water, at most
    double metres;  // in a unit of place along it
} FloodBoundary;

typedef struct {
    const FloodScene *scene;
    FloodBoundary of[UPRIGHT_SIDES];
    double deepest; // that a river or a level adds to the water at its side; 0 if there is neither
} FloodSides;

// The kinds alone, which the solver needs to deal out the grids.
ShallowSides flood_sides_open(const FloodScene *scene, FloodSides *sides);
Status flood_sides_read(Arena *arena, const FloodSurvey *survey, FloodSides *sides);
