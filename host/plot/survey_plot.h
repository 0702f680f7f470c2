// Modelled run-up heights against those of a survey.
#pragma once

#include "output/survey.h"
#include "plot/plot.h"

// The caller frees the page.
cairo_t *plot_survey(const Plot *plot, const Survey *survey);
