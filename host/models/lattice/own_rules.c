#include "models/lattice/own_rules.h"

#include <math.h>

#include "models/lattice/rules.h"

Status lattice_read_state(const Table *table, size_t row, size_t column, unsigned *state) {
    const char *text = table_cell(table, row, column);
    double number = NAN;
    if (table_number(table, row, column, NULL, &number) != OK || number != floor(number) ||
        number < 0 || number >= LATTICE_SITE_STATES)
        return BAD_INPUT(
            "%s:%zu: \"%s\" is no state: add up 1, 2, 4, 8, 16 and 32 for particles at 0, "
            "60, ... 300 degrees, and 64 for one at rest",
            table->path, table->lines[row], text);
    *state = (unsigned)number;
    return OK;
}

typedef struct {
    int mass, half_links, rows;
} Content;

static Content content_of(unsigned state) {
    Content content = {0};
    for (int k = 0; k < LATTICE_MAX_CHANNELS; k++)
        if (state >> k & 1)
            content.mass++, content.half_links += half_links_of(k), content.rows += rows_of(k);
    return content;
}

static Status check_kept(const Table *table, size_t row, unsigned state, unsigned outcome) {
    const Content before = content_of(state), after = content_of(outcome);
    if (before.mass != after.mass)
        return BAD_INPUT("%s:%zu: this collision does not keep the mass: %d particles become %d",
                         table->path, table->lines[row], before.mass, after.mass);
    if (before.half_links != after.half_links || before.rows != after.rows)
        return BAD_INPUT("%s:%zu: this collision does not keep the momentum: (%g, %.3g) becomes "
                         "(%g, %.3g)",
                         table->path, table->lines[row], 0.5 * before.half_links,
                         sqrt(0.75) * before.rows, 0.5 * after.half_links, sqrt(0.75) * after.rows);
    return OK;
}

enum { COLUMN_STATE, COLUMN_OUTCOME, COLUMN_OTHER, COLUMN_COUNT };

// The first outcome goes with the random bit 1, and a lone one with both. A column that the table
// lacks is SIZE_MAX.
static Status read_row(const Table *table, const size_t *columns, size_t row, int *counts,
                       LatticeOwnRules *rules) {
    unsigned state = 0, outcome = 0;
    TRY(lattice_read_state(table, row, columns[COLUMN_STATE], &state));
    for (int k = COLUMN_OUTCOME; k < COLUMN_COUNT; k++) {
        if (k == COLUMN_OTHER && (columns[k] == SIZE_MAX || !*table_cell(table, row, columns[k])))
            continue;
        TRY(lattice_read_state(table, row, columns[k], &outcome));
        TRY(check_kept(table, row, state, outcome));
        if (++counts[state] > 2)
            return BAD_INPUT(
                "%s:%zu: state %u has a third outcome, but one random bit chooses, so two "
                "is the most",
                table->path, table->lines[row], state);
        rules->outcomes[0][state] = (uint8_t)outcome;
        if (counts[state] == 1)
            rules->outcomes[1][state] = (uint8_t)outcome;
        rules->has_rest |= (state | outcome) >> LATTICE_REST & 1;
    }
    return OK;
}

static bool turns_alike(const LatticeOwnRules *rules, unsigned state) {
    const unsigned next = lattice_turned_state(state, 1);
    const unsigned a = lattice_turned_state(rules->outcomes[0][state], 1),
                   b = lattice_turned_state(rules->outcomes[1][state], 1);
    return (a == rules->outcomes[0][next] && b == rules->outcomes[1][next]) ||
           (b == rules->outcomes[0][next] && a == rules->outcomes[1][next]);
}

// Which of two outcomes comes first means nothing to the gas. Giving every turn of a state the
// order of the lowest lets the exchanges of a circuit share their terms.
static void order_outcomes(LatticeOwnRules *rules) {
    uint8_t *const first = rules->outcomes[0], *const second = rules->outcomes[1];
    for (unsigned state = 0; state < LATTICE_SITE_STATES; state++)
        for (int sixths = 1; sixths < LATTICE_DIRECTIONS; sixths++) {
            const unsigned next = lattice_turned_state(state, sixths);
            const uint8_t outcome = (uint8_t)lattice_turned_state(first[state], sixths);
            if (next > state && second[next] == outcome)
                second[next] = first[next], first[next] = outcome;
        }
}

// The equilibrium and the isotropy of Frisch et al. (1987) need these two properties.
static void warn_of_bias(const char *path, const LatticeOwnRules *rules) {
    int arrivals[LATTICE_SITE_STATES] = {0}, unbalanced = -1, skew = -1;
    for (int k = 0; k < 2 * LATTICE_SITE_STATES; k++)
        arrivals[rules->outcomes[k % 2][k / 2]]++;
    for (int state = LATTICE_SITE_STATES - 1; state >= 0; state--) {
        unbalanced = arrivals[state] != 2 ? state : unbalanced;
        skew = turns_alike(rules, (unsigned)state) ? skew : state;
    }
    if (unbalanced >= 0)
        warning("%s: state %d is not reached as often as it is left. Without this semi-detailed "
                "balance, the gas does not stay in the equilibrium that it starts from.",
                path, unbalanced);
    if (skew >= 0)
        warning("%s: state %d does not collide as it does when turned by 60 degrees, so the "
                "viscosity depends on the direction. List every turn of a collision.",
                path, skew);
}

Status lattice_read_rules(Arena *arena, const char *path, LatticeOwnRules *rules) {
    Table table;
    int counts[LATTICE_SITE_STATES] = {0};
    TRY(table_read(arena, path, &table));
    size_t columns[COLUMN_COUNT];
    if (!table_find(&table, ALIASES("state", "before", "in", "input"), &columns[COLUMN_STATE]) ||
        !table_find(&table, ALIASES("outcome", "after", "out", "output"), &columns[COLUMN_OUTCOME]))
        return BAD_INPUT("%s needs the headings state and outcome, and for a second outcome, other",
                         path);
    if (!table_find(&table, ALIASES("other"), &columns[COLUMN_OTHER]))
        columns[COLUMN_OTHER] = SIZE_MAX;
    for (size_t k = 0; k < table.column_count; k++)
        if (k != columns[COLUMN_STATE] && k != columns[COLUMN_OUTCOME] &&
            k != columns[COLUMN_OTHER])
            warning("%s: column %zu is not state, outcome or other, and is left out", path, k + 1);
    *rules = (LatticeOwnRules){0};
    for (int state = 0; state < LATTICE_SITE_STATES; state++)
        rules->outcomes[0][state] = rules->outcomes[1][state] = (uint8_t)state;
    for (size_t row = 0; row < table.row_count; row++)
        TRY(read_row(&table, columns, row, counts, rules));
    order_outcomes(rules);
    warn_of_bias(path, rules);
    return OK;
}
