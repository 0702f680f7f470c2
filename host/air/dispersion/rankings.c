// The n-th highest mean, percentiles and hours over a limit. Only the highest means are kept, as
// many as the lowest rank asked for, so the answers are exact.
#include <stdlib.h>
#include <string.h>

#include "air/dispersion/records.h"
#include "case/units.h"

// The place from the top of the least value that this share of the values do not exceed.
static size_t percentile_rank(double percent, size_t count) {
    return count + 1 - (size_t)fmax(ceil(percent / 100 * (double)count - 1e-9), 1);
}

static Status count_kept(const StatisticSettings *settings, double duration, size_t *kept) {
    size_t means = (size_t)(duration / settings->average + 1e-6);
    if (means == 0)
        return BAD_CASE(settings->node, "average", "the run is shorter than this average, %g s",
                        settings->average);
    if (settings->highest.count + settings->percentiles.count == 0 && !settings->limits)
        return BAD_CASE(settings->node, NULL,
                        "ask for one or more of: highest, percentiles, limits");
    for (size_t k = 0; k < settings->highest.count; k++) {
        size_t rank = (size_t)settings->highest.items[k];
        if (rank > means)
            return BAD_CASE(settings->node, "highest",
                            "there is no rank %zu among the run's %zu means", rank, means);
        *kept = rank > *kept ? rank : *kept;
    }
    for (size_t k = 0; k < settings->percentiles.count; k++) {
        size_t rank = percentile_rank(settings->percentiles.items[k], means);
        *kept = rank > *kept ? rank : *kept;
    }
    return OK;
}

static Status check_limit_names(const Records *records, const Node *limits) {
    if (limits && limits->kind != NODE_MAP)
        return BAD_CASE(limits, NULL, "limits must name their species, such as {%s: 1e-4}",
                        records->quantities[0].name);
    for (size_t k = 0; limits && k < limits->count; k++) {
        const Node *limit = &limits->children[k];
        bool known = false;
        for (size_t q = 0; q < records->quantity_count; q++)
            known |= strcmp(records->quantities[q].name, limit->key) == 0;
        if (!known)
            return mixture_find(records->mixture, limit, limit->key, &(size_t){0});
    }
    return OK;
}

static Status read_limit(const Node *limits, const Quantity *quantity, double *limit) {
    const Node *node = limits ? node_member(limits, quantity->name) : NULL;
    *limit = NAN;
    if (!node)
        return OK;
    char unit[96];
    snprintf(unit, sizeof unit, "%s m-3", quantity->unit);
    TRY_AT(node, NULL, units_parse(node->text ? node->text : "", unit, limit));
    return *limit < 0 ? BAD_CASE(node, NULL, "the limit of %s is negative", quantity->name) : OK;
}

Status rankings_prepare(Records *records, Arena *arena, const StatisticSettings *settings,
                        const Average *average) {
    Ranking ranking = {.settings = settings, .average = average};
    TRY(count_kept(settings, records->flow->duration, &ranking.kept));
    TRY(check_limit_names(records, settings->limits));
    for (size_t q = 0; q < records->quantity_count; q++) {
        ranking.quantity = &records->quantities[q];
        TRY(read_limit(settings->limits, ranking.quantity, &ranking.limit));
        for (size_t v = 0; v < records->view_count; v++) {
            ranking.view = &records->views[v];
            TRY_APPEND(arena, records->rankings, records->ranking_count, ranking);
        }
    }
    return OK;
}

Status ranking_declare(Ranking *ranking, Run *run) {
    const StatisticSettings *settings = ranking->settings;
    const Quantity *quantity = ranking->quantity;
    size_t ranks = settings->highest.count, values = ranks + settings->percentiles.count;
    ShortText average = duration_name(settings->average);
    TRY_ALLOCATE(run->arena, ranking->heaps, ranking->view->count * ranking->kept);
    TRY_ALLOCATE(run->arena, ranking->over, ranking->view->count);
    TRY_ALLOCATE(run->arena, ranking->variables, values + 1);
    for (size_t k = 0; k < values + (isnan(ranking->limit) ? 0 : 1); k++) {
        char suffix[96], what[96];
        VariableInfo info = {
            .units = k < values ? arena_format(run->arena, "%s m-3", quantity->unit) : "h"};
        if (k < values) {
            double number = k < ranks ? (double)settings->highest.items[k]
                                      : settings->percentiles.items[k - ranks];
            snprintf(suffix, sizeof suffix, "%s_%.9g_%s", k < ranks ? "highest" : "percentile",
                     number, average.text);
            snprintf(what, sizeof what, "%s %.9g of", k < ranks ? "rank" : "percentile", number);
        } else {
            snprintf(suffix, sizeof suffix, "hours_over_%s", average.text);
            snprintf(what, sizeof what, "time over %g %s m-3 in", ranking->limit, quantity->unit);
        }
        for (char *point = strchr(suffix, '.'); point; point = strchr(point, '.'))
            *point = '_';
        info.long_name =
            arena_format(run->arena, "%s the %s means of %s", what, average.text, quantity->name);
        TRY(view_declare(run, ranking->view, quantity, suffix, info, NULL, true,
                         &ranking->variables[k]));
    }
    return OK;
}

// Replaces the least of a heap.
static void heap_replace(float *heap, size_t count, float value) {
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * child + 1) {
        child += child + 1 < count && heap[child + 1] < heap[child];
        if (heap[child] >= value)
            break;
        heap[at] = heap[child];
    }
    heap[at] = value;
}

// The heaps start full of zeros, which no mean is below.
void ranking_add(Ranking *ranking, const double *means) {
    for (size_t i = 0; i < ranking->view->count; i++) {
        float *heap = ranking->heaps + i * ranking->kept;
        ranking->over[i] += means[i] > ranking->limit;
        if (ranking->kept > 0 && (float)means[i] > *heap)
            heap_replace(heap, ranking->kept, (float)means[i]);
    }
    ranking->seen++;
}

static int descending(const void *a, const void *b) {
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

void ranking_fill(const Ranking *ranking, double *scratch) {
    const StatisticSettings *settings = ranking->settings;
    size_t ranks = settings->highest.count, values = ranks + settings->percentiles.count;
    for (size_t i = 0; i < ranking->view->count && ranking->seen > 0; i++) {
        for (size_t k = 0; k < ranking->kept; k++)
            scratch[k] = ranking->heaps[i * ranking->kept + k];
        qsort(scratch, ranking->kept, sizeof *scratch, descending);
        for (size_t k = 0; k < values; k++) {
            size_t rank =
                k < ranks ? (size_t)settings->highest.items[k]
                          : percentile_rank(settings->percentiles.items[k - ranks], ranking->seen);
            ranking->variables[k]->values[i] = rank <= ranking->seen ? scratch[rank - 1] : NAN;
        }
        if (ranking->variables[values])
            ranking->variables[values]->values[i] = ranking->over[i] * settings->average / 3600;
    }
    for (size_t k = 0; k <= values && ranking->variables[k]; k++)
        view_blank_solids(ranking->view, ranking->variables[k]->values);
}
