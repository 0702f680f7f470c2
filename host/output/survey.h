// A survey of run-up heights, paired with the heights that a run gives at the same places.
#pragma once

#include "output/survey_table.h"

typedef struct {
    size_t line;               // in the table
    size_t grid;               // that gave the modelled height
    double at[2];              // in the result's coordinates
    double observed, modelled; // above the datum
    double distance;           // from the place to the cell that gave the modelled height
} SurveyPlace;

// What the user may choose.
typedef struct {
    const char *column;     // of the heights; NULL to find it
    const char *datum;      // NULL for the result's still level, or else 0
    const Matches *matches; // may name the columns of lon, lat, x and y
} SurveyOptions;

typedef struct {
    double datum; // the level that the heights are measured from
    ResultGrids grids;
    SurveyPlace *places;
    size_t count;
    const char *columns_used; // in words
} Survey;

// Aida's (1978) measures: the geometric mean of observed over modelled heights, and the geometric
// standard deviation of that ratio. Both are NaN if there are no places.
typedef struct {
    size_t count;
    double k, kappa;
} SurveyFit;

// Places that cannot be paired are left out, with a warning.
Status survey_pair(const Dataset *dataset, const Table *table, SurveyOptions options,
                   Survey *survey);
// Over the places of one grid, or with SIZE_MAX over all.
SurveyFit survey_fit(const Survey *survey, size_t grid);
