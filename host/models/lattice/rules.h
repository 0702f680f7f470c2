// The rules of the gas: collisions, the long-range interaction and forcing.
#pragma once

#include "lattice/step.h"

// Bit k of a state is channel k. Each of the two random choices has a table of outcomes.
void lattice_collision_table(CollisionRules rules, uint8_t table[2][SITE_STATES]);

// A change of channel that adds momentum along a direction, and none across it.
typedef struct {
    int from, to, momentum;
} Move;

enum { INTERACTION_RULES = 5, RULES_WITHOUT_REST = 3 };

// Rule 0 is the minimal one. `mirrored` gives the order in which the partner meets the rules.
Move lattice_interaction_rule(int rule, int direction, bool mirrored);

// Sets the moves that push along a multiple of 30 degrees, and their chance at each site and step.
void lattice_set_forcing(Forcing *forcing, int twelfths_of_turn, double rate);
