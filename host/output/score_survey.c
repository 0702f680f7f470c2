#include "output/score_survey.h"

#include "output/score_figures.h"

// Of one grid, or with SIZE_MAX of all.
static void print_fit(const Survey *survey, size_t grid, bool json, FILE *stream) {
    SurveyFit fit = survey_fit(survey, grid);
    ScorePairs pairs = {0};
    for (const SurveyPlace *place = survey->places; place < survey->places + survey->count; place++)
        if (grid == SIZE_MAX || place->grid == grid)
            score_add_pair(&pairs, place->observed, place->modelled);
    if (json) {
        fprintf(stream, "\"K\": %.6g, \"kappa\": %.6g, ", fit.k, fit.kappa);
        score_print_figures(&pairs, json, stream);
    } else {
        fprintf(stream, " %7zu %8.3f %8.3f %16.4g %16.4g\n", fit.count, fit.k, fit.kappa,
                pairs.highest, pairs.highest_modelled);
    }
}

static void print_places(const Survey *survey, FILE *stream) {
    for (const SurveyPlace *place = survey->places; place < survey->places + survey->count;
         place++) {
        bool on_sphere = survey->grids.items->on_sphere;
        fprintf(stream,
                "%s{\"line\": %zu, \"%s\": %.10g, \"%s\": %.10g, \"observed\": %.6g, \"modelled\": "
                "%.6g, \"distance\": %.4g}",
                place > survey->places ? ", " : "", place->line, on_sphere ? "lon" : "x",
                place->at[0], on_sphere ? "lat" : "y", place->at[1], place->observed,
                place->modelled, place->distance);
    }
}

void score_print_survey(const Survey *survey, bool json, FILE *stream) {
    if (json) {
        fputc('{', stream);
    } else {
        fprintf(stream, "Run-up above the level %g m: %s\n%-16s %7s %8s %8s %16s %16s\n",
                survey->datum, survey->columns_used, "", "places", "K", "kappa", "highest (m)",
                "modelled (m)");
        score_print_name("all", json, stream);
    }
    print_fit(survey, SIZE_MAX, json, stream);
    fputs(json ? ", \"nests\": {" : "", stream);
    for (size_t k = 1, printed = 0; k < survey->grids.count; k++) {
        if (survey_fit(survey, k).count == 0)
            continue;
        fputs(json && printed++ ? ", " : "", stream);
        score_print_name(survey->grids.items[k].name, json, stream);
        fputs(json ? "{" : "", stream);
        print_fit(survey, k, json, stream);
        fputs(json ? "}" : "", stream);
    }
    if (!json)
        return;
    fputs("}, \"places\": [", stream);
    print_places(survey, stream);
    fputs("]}\n", stream);
}
