#include "output/score_figures.h"

#include <math.h>

#include "base/text.h"

static bool within(double factor, double observed, double modelled) {
    double ratio = modelled / observed;
    return modelled == observed || (ratio >= 1 / factor && ratio <= factor);
}

void score_add_pair(ScorePairs *pairs, double observed, double modelled) {
    bool first = pairs->count++ == 0;
    pairs->within_2 += within(2, observed, modelled);
    pairs->within_3 += within(3, observed, modelled);
    pairs->observed += observed;
    pairs->modelled += modelled;
    pairs->squared_error += (modelled - observed) * (modelled - observed);
    pairs->lowest = first ? observed : fmin(pairs->lowest, observed);
    pairs->highest = first ? observed : fmax(pairs->highest, observed);
    pairs->highest_modelled = first ? modelled : fmax(pairs->highest_modelled, modelled);
}

void score_print_name(const char *name, bool json, FILE *stream) {
    if (!json) {
        fprintf(stream, "%-16s", name);
        return;
    }
    text_print_json(name, stream);
    fputs(": ", stream);
}

void score_print_figures(const ScorePairs *pairs, bool json, FILE *stream) {
    double observed = pairs->observed / pairs->count, modelled = pairs->modelled / pairs->count;
    double mean_square = pairs->squared_error / pairs->count;
    const struct {
        const char *name;
        double value;
    } figures[] = {
        {"FAC2", pairs->within_2 / pairs->count},
        {"FAC3", pairs->within_3 / pairs->count},
        {"FB", 2 * (observed - modelled) / (observed + modelled)},
        {"NMSE", mean_square / (observed * modelled)},
        {"NRMSD", sqrt(mean_square) / (pairs->highest - pairs->lowest)},
        {"peak_error", (pairs->highest_modelled - pairs->highest) / fabs(pairs->highest)}};
    fprintf(stream, json ? "\"pairs\": %.0f" : " %7.0f", pairs->count);
    for (size_t k = 0; k < COUNT_OF(figures); k++) {
        if (json)
            fprintf(stream, ", \"%s\": ", figures[k].name);
        if (isfinite(figures[k].value))
            fprintf(stream, json ? "%.6g" : " %10.3f", figures[k].value);
        else
            fprintf(stream, json ? "%s" : " %10s", json ? "null" : "-");
    }
}
