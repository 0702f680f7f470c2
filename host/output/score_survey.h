// The scores of a survey of run-up heights.
#pragma once

#include "output/survey.h"

// For all places and for those of each nest. JSON also lists the places.
void score_print_survey(const Survey *survey, bool json, FILE *stream);
