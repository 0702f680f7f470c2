// The collisions are those of FHP-I (Frisch, Hasslacher and Pomeau 1986), and FHP-II and FHP-III
// (Frisch et al. 1987). The first rule of the attraction is that of Appert and Zaleski (1990).
// Kawai et al. (2000) use five rules but do not print them, so the five here are a reconstruction.
#include "models/lattice/rules.h"

#include <string.h>

#include "base/status.h"

// Channels, by their angle.
enum { C0 = 1, C60 = 2, C120 = 4, C180 = 8, C240 = 16, C300 = 32, AT_REST = 64 };

// A state goes to the next of its cycle or, on the other random choice, to the one before. Every
// cycle also holds turned by any multiple of 60 degrees, and in FHP-III with particles and holes
// exchanged.
static const struct {
    LatticeCollisionRules since;
    int length;
    unsigned states[3];
} cycles[] = {
    {LATTICE_RULES_FHP1, 3, {C0 | C180, C60 | C240, C120 | C300}},
    {LATTICE_RULES_FHP1, 2, {C0 | C120 | C240, C60 | C180 | C300}},
    {LATTICE_RULES_FHP2, 3, {C0 | C180 | AT_REST, C60 | C240 | AT_REST, C120 | C300 | AT_REST}},
    {LATTICE_RULES_FHP2, 2, {C0 | C120 | C240 | AT_REST, C60 | C180 | C300 | AT_REST}},
    {LATTICE_RULES_FHP2, 2, {C0 | AT_REST, C60 | C300}},
    {LATTICE_RULES_FHP3, 3, {C60 | C300 | AT_REST, C0 | C120 | C300, C0 | C60 | C240}},
};

unsigned lattice_turned_state(unsigned state, int sixths) {
    unsigned moving = state & (AT_REST - 1);
    return (state & AT_REST) |
           ((moving << sixths | moving >> (LATTICE_DIRECTIONS - sixths)) % AT_REST);
}

static void add_collision(LatticeCollisionRules rules, unsigned state, unsigned next,
                          uint8_t table[2][LATTICE_SITE_STATES]) {
    for (int sixths = 0; sixths < LATTICE_DIRECTIONS; sixths++) {
        for (int dual = 0; dual <= (rules == LATTICE_RULES_FHP3); dual++) {
            unsigned holes = dual ? LATTICE_SITE_STATES - 1 : 0;
            unsigned before = lattice_turned_state(state, sixths) ^ holes;
            unsigned after = lattice_turned_state(next, sixths) ^ holes;
            table[1][before] = (uint8_t)after;
            table[0][after] = (uint8_t)before;
        }
    }
}

void lattice_collision_table(LatticeCollisionRules rules, uint8_t table[2][LATTICE_SITE_STATES]) {
    for (int state = 0; state < LATTICE_SITE_STATES; state++)
        table[0][state] = table[1][state] = (uint8_t)state;
    for (size_t c = 0; c < COUNT_OF(cycles); c++)
        for (int k = 0; cycles[c].since <= rules && k < cycles[c].length; k++)
            add_collision(rules, cycles[c].states[k], cycles[c].states[(k + 1) % cycles[c].length],
                          table);
}

// The state in which an exchange is possible, with these variables and rest channel. It also gives
// the channels that the exchange flips. The exchange after the last is the triple.
static unsigned state_before(int exchange, unsigned variables, bool rest, unsigned *flips) {
    unsigned state = rest ? AT_REST : 0;
    if (exchange == LATTICE_EXCHANGES) {
        *flips = AT_REST - 1;
        return state | lattice_turned_state(C60 | C180 | C300, (int)variables);
    }
    for (int v = 0; v < 3; v++)
        state |= (variables >> v & 1) << exchange_variable(exchange, v);
    if (exchange < LATTICE_AXES) {
        *flips = lattice_turned_state(C60 | C240 | C120 | C300, exchange);
        return state | lattice_turned_state(variables >> 2 ? C60 | C240 : C120 | C300, exchange);
    }
    *flips = lattice_turned_state(C300 | C0 | C60 | AT_REST, exchange - LATTICE_AXES);
    return state | lattice_turned_state(rest ? C0 : C60 | C300, exchange - LATTICE_AXES);
}

LatticeCircuit lattice_compile_table(const uint8_t table[2][LATTICE_SITE_STATES]) {
    LatticeCircuit circuit = {0};
    for (int exchange = 0; exchange <= LATTICE_EXCHANGES; exchange++) {
        uint8_t *terms = exchange < LATTICE_EXCHANGES ? circuit.terms[exchange] : circuit.triple;
        const unsigned count = exchange < LATTICE_EXCHANGES ? LATTICE_TERMS : 2;
        for (unsigned t = 0; t < count; t++)
            for (int bit = 0; bit < 4; bit++) {
                unsigned flips = 0, state = state_before(exchange, t, bit / 2, &flips);
                terms[t] |= (uint8_t)((table[bit % 2][state] == (state ^ flips)) << bit);
            }
        for (unsigned v = 1; v < count; v *= 2) // from values to coefficients: Moebius's transform
            for (unsigned t = 0; t < count; t++)
                terms[t] ^= t & v ? terms[t ^ v] : 0;
    }
    circuit.is_isotropic = true;
    for (int exchange = 0; exchange < LATTICE_EXCHANGES; exchange++)
        circuit.is_isotropic &= memcmp(circuit.terms[exchange],
                                       circuit.terms[first_of_kind(exchange)], LATTICE_TERMS) == 0;
    return circuit;
}

LatticeMove lattice_interaction_rule(int rule, int direction, bool mirrored) {
    // Every move of one particle that adds momentum along 0 degrees alone.
    static const LatticeMove moves[LATTICE_INTERACTION_RULES] = {
        {3, 0, 2}, {2, 1, 1}, {4, 5, 1}, {3, LATTICE_REST, 1}, {LATTICE_REST, 0, 1}};
    // The last two share the rest channel, so their order matters; each is the other's mirror.
    LatticeMove move = moves[mirrored && rule >= LATTICE_RULES_WITHOUT_REST
                                 ? LATTICE_RULES_WITHOUT_REST + LATTICE_INTERACTION_RULES - 1 - rule
                                 : rule];
    move.from = move.from == LATTICE_REST ? LATTICE_REST : turned(move.from, direction);
    move.to = move.to == LATTICE_REST ? LATTICE_REST : turned(move.to, direction);
    return move;
}

static uint64_t evenly_spread(int count) {
    uint64_t sites = 0;
    for (int k = 0; k < count; k++)
        sites |= (uint64_t)1 << (k * LATTICE_WORD_SITES / count);
    return sites;
}

static void add_move(LatticeForcing *forcing, int from, int to, int reversed_from,
                     int reversed_to) {
    const int move = forcing->move_count++;
    forcing->from[move] = from, forcing->reversed_from[move] = reversed_from;
    forcing->to[move] = to, forcing->reversed_to[move] = reversed_to;
}

// A particle that moves against the push is mirrored, so that it moves with it.
void lattice_set_forcing(LatticeForcing *forcing, int twelfths_of_turn, double rate) {
    forcing->move_count = 0;
    for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        int twelfths_from_push = (2 * k - twelfths_of_turn + 12) % 12;
        if (twelfths_from_push <= 3 || twelfths_from_push >= 9)
            continue;
        int mirrored = turned(mirrored_in_x(k), twelfths_of_turn);
        add_move(forcing, k, mirrored, mirrored, k);
    }
    double sites = rate * LATTICE_WORD_SITES;
    forcing->fewer = evenly_spread((int)floor(sites));
    forcing->more = evenly_spread((int)ceil(sites));
    forcing->more_below = (uint64_t)round(ldexp(sites - floor(sites), 32));
}

// Beside a wall it mirrors only the particles that are not heading for it. Elsewhere it starts a
// particle that is at rest.
void lattice_force_as_reported(LatticeForcing *forcing, int twelfths_of_turn, int rows_to_wall) {
    const LatticeForcing all = *forcing;
    forcing->move_count = 0;
    if (rows_to_wall == 0)
        add_move(forcing, LATTICE_REST, twelfths_of_turn / 2, LATTICE_REST,
                 opposite(twelfths_of_turn / 2));
    for (int move = 0; rows_to_wall != 0 && move < all.move_count; move++)
        if (rows_of(all.from[move]) != rows_to_wall)
            add_move(forcing, all.from[move], all.to[move], all.to[move], all.from[move]);
}
