// Finds the places and heights of a run-up survey among the columns of a table.
#pragma once

#include "output/observed.h"
#include "output/result_grids.h"

// A value for each row.
typedef struct {
    double *at[2];            // in the coordinates of the result; NaN where a row has none
    double *heights;          // NaN where a row has none
    const char *columns_used; // in words
} SurveyTable;

// Whether the table gives places, and not probes, of a result that has water.
bool table_is_survey(const Dataset *dataset, const Table *table, const Matches *matches);
// `matches` may name the columns of lon, lat, x and y, and `column` that of the heights.
Status survey_table_read(const Dataset *dataset, const ResultGrid *grid, const Table *table,
                         const Matches *matches, const char *column, SurveyTable *survey);
