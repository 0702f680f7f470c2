// What the start shows about a run: its scales, and whether shallow water can describe it.
#pragma once

#include "models/flood/scene.h"

typedef struct {
    double deepest; // water
    double lowest;  // ground
    // Along each side: the depth of the still water where it is deepest, and the lowest ground.
    double side_depths[UPRIGHT_SIDES], side_beds[UPRIGHT_SIDES];
    double rate;      // the most cells of the outermost grid that a wave crosses in a second
    double height;    // of the first wave, up or down
    double wet_share; // of the cells
} FloodSurvey;

// Also warns of a first wave that is too short.
Status flood_survey(const FloodScene *scene, Ranks *ranks, FloodSurvey *survey);
// `what` names a wave with this wavenumber, in water this deep on cells this large.
void flood_warn_of_short_wave(const Node *node, const char *what, double wavenumber, double depth,
                              double spacing);
