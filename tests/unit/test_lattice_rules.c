// The collision tables and the moves of the interaction and the forcing.
#include "models/lattice/rules.h"
#include "support.h"

typedef struct {
    int mass;
    double x, y;
} Load;

static Load load_of(unsigned state) {
    Load load = {__builtin_popcount(state), 0, 0};
    for (int k = 0; k < LATTICE_DIRECTIONS; k++)
        if (state >> k & 1)
            load.x += cos(k * M_PI / 3), load.y += sin(k * M_PI / 3);
    return load;
}

static bool same_load(unsigned a, unsigned b) {
    Load first = load_of(a), second = load_of(b);
    return first.mass == second.mass && hypot(first.x - second.x, first.y - second.y) < 1e-9;
}

static void tables_conserve_and_have_the_known_counts(void **unused) {
    (void)unused;
    const int states[] = {64, 128, 128}, colliding[] = {5, 22, 76};
    for (LatticeCollisionRules rules = LATTICE_RULES_FHP1; rules <= LATTICE_RULES_FHP3; rules++) {
        uint8_t table[2][LATTICE_SITE_STATES];
        lattice_collision_table(rules, table);
        int changed = 0;
        for (int state = 0; state < states[rules]; state++) {
            assert_true(same_load((unsigned)state, table[0][state]));
            assert_true(table[0][state] < states[rules]);
            assert_int_equal(table[1][table[0][state]], state);
            changed += table[0][state] != state;
        }
        assert_int_equal(changed, colliding[rules]);
    }
}

static void fhp3_is_saturated_and_self_dual(void **unused) {
    (void)unused;
    uint8_t table[2][LATTICE_SITE_STATES];
    lattice_collision_table(LATTICE_RULES_FHP3, table);
    for (unsigned state = 0; state < LATTICE_SITE_STATES; state++) {
        bool has_alternative = false;
        for (unsigned other = 0; other < LATTICE_SITE_STATES; other++)
            has_alternative |= other != state && same_load(state, other);
        assert_int_equal(table[1][state] != state, has_alternative);
        assert_int_equal(table[1][state ^ 127], table[1][state] ^ 127);
    }
}

static unsigned mirror_image(unsigned state) {
    unsigned image = state & 1u << LATTICE_REST;
    for (int k = 0; k < LATTICE_DIRECTIONS; k++)
        image |= (state >> k & 1) << mirrored_in_y(k);
    return image;
}

static void the_two_choices_are_mirror_images(void **unused) {
    (void)unused;
    for (LatticeCollisionRules rules = LATTICE_RULES_FHP1; rules <= LATTICE_RULES_FHP3; rules++) {
        uint8_t table[2][LATTICE_SITE_STATES];
        lattice_collision_table(rules, table);
        for (unsigned state = 0; state < LATTICE_SITE_STATES; state++)
            assert_int_equal(table[0][mirror_image(state)], mirror_image(table[1][state]));
    }
}

// The momentum that a move adds, along an angle and across it.
static Load gain_of(int from, int to, double angle) {
    double x = load_of(1u << to).x - load_of(1u << from).x;
    double y = load_of(1u << to).y - load_of(1u << from).y;
    return (Load){0, x * cos(angle) + y * sin(angle), y * cos(angle) - x * sin(angle)};
}

static void the_five_rules_are_all_the_moves_towards_a_partner(void **unused) {
    (void)unused;
    for (int direction = 0; direction < LATTICE_DIRECTIONS; direction++) {
        for (int pair = 0; pair < 2 * LATTICE_MAX_CHANNELS * LATTICE_MAX_CHANNELS; pair++) {
            int from = pair / 2 % LATTICE_MAX_CHANNELS, to = pair / 2 / LATTICE_MAX_CHANNELS,
                momentum = 0;
            for (int rule = 0; rule < LATTICE_INTERACTION_RULES; rule++) {
                LatticeMove move = lattice_interaction_rule(rule, direction, pair % 2);
                momentum += move.from == from && move.to == to ? move.momentum : 0;
            }
            Load gain = gain_of(from, to, direction * M_PI / 3);
            assert_near(momentum, fabs(gain.y) < 1e-9 ? fmax(gain.x, 0) : 0, 1e-9);
        }
    }
}

static void forcing_pushes_straight_at_its_rate(void **unused) {
    (void)unused;
    for (int twelfths = 0; twelfths < 12; twelfths++) {
        LatticeForcing forcing;
        double rate = twelfths ? pow(test_random(), 6) : 1, push = 0;
        lattice_set_forcing(&forcing, twelfths, rate);
        for (int move = 0; move < forcing.move_count; move++) {
            Load gain = gain_of(forcing.from[move], forcing.to[move], twelfths * M_PI / 6);
            assert_near(gain.y, 0, 1e-9);
            push += gain.x;
        }
        assert_near(push, twelfths % 2 ? 2 * sqrt(3) : 4, 1e-9);
        double more = ldexp((double)forcing.more_below, -32);
        assert_near(more * __builtin_popcountll(forcing.more) +
                        (1 - more) * __builtin_popcountll(forcing.fewer),
                    LATTICE_WORD_SITES * rate, 1e-9);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_conserve_and_have_the_known_counts),
        cmocka_unit_test(fhp3_is_saturated_and_self_dual),
        cmocka_unit_test(the_two_choices_are_mirror_images),
        cmocka_unit_test(the_five_rules_are_all_the_moves_towards_a_partner),
        cmocka_unit_test(forcing_pushes_straight_at_its_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
