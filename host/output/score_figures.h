// How well values agree. FAC2, FB and NMSE are those of Chang and Hanna (2004).
#pragma once

#include "base/status.h"

// Sums over pairs of an observed and a modelled value.
typedef struct {
    double count, within_2, within_3;
    double observed, modelled, squared_error;
    double lowest, highest, highest_modelled;
} ScorePairs;

void score_add_pair(ScorePairs *pairs, double observed, double modelled);
// The start of a table's row, or a JSON key.
void score_print_name(const char *name, bool json, FILE *stream);
// The cells of a row, or the members of an object.
void score_print_figures(const ScorePairs *pairs, bool json, FILE *stream);
