// The rules of the gas: collisions, the long-range interaction and forcing.
#pragma once

#include "lattice/step.h"

// Bit k of a state is channel k. Each of the two random choices has a table of outcomes.
void lattice_collision_table(LatticeCollisionRules rules, uint8_t table[2][LATTICE_SITE_STATES]);

// The table must keep the mass and momentum of every state.
LatticeCircuit lattice_compile_table(const uint8_t table[2][LATTICE_SITE_STATES]);
unsigned lattice_turned_state(unsigned state, int sixths);

// A change of channel that adds momentum along a direction, and none across it.
typedef struct {
    int from, to, momentum;
} LatticeMove;

enum { LATTICE_INTERACTION_RULES = 5, LATTICE_RULES_WITHOUT_REST = 3 };

// Rule 0 is the minimal one. `mirrored` gives the order in which the partner meets the rules.
LatticeMove lattice_interaction_rule(int rule, int direction, bool mirrored);

// Sets the moves that push along a multiple of 30 degrees, and their chance at each site and step.
void lattice_set_forcing(LatticeForcing *forcing, int twelfths_of_turn, double rate);
// Then replaces the moves by those of Kawai et al. (2000): for the rows beside a wall, which lies
// in the sense `rows_to_wall` of y, or if that is 0 for the whole gas.
void lattice_force_as_reported(LatticeForcing *forcing, int twelfths_of_turn, int rows_to_wall);
