// Along each axis, the width of a cell rises linearly with its distance from the nearest of the
// places, so neighbours differ by a constant ratio. Across a solid the cells are all narrow.
#include "models/dsmc/gathering.h"

#include <string.h>

enum { SAMPLES = 1 << 17 }; // of an axis, for the integral of one over the width

// In shares of an axis.
typedef struct {
    double low, high;
} Span;

typedef LIST_OF(Span) Spans;

static Status add_named(Arena *arena, const DsmcSettings *settings, const DsmcSolids *solids,
                        const DsmcGrid *grid, const char *name, Spans spans[3]) {
    int side = dsmc_side_named(name);
    if (side < 2 * grid->dimensions) {
        Spans *own = &spans[side / 2];
        TRY_APPEND(arena, own->items, own->count, ((Span){side % 2, side % 2}));
        return OK;
    }
    for (size_t k = 0; k < solids->count; k++) {
        const char *other = settings->solids.items[k].solid.name;
        const DsmcElements *box = &solids->items[k].elements;
        if (!other || strcmp(other, name) != 0)
            continue;
        for (int a = 0; a < grid->dimensions; a++) {
            double length = grid->cells.axis[a].length;
            Span span = {component(box->low, a) / length, component(box->high, a) / length};
            if (span.high - span.low < 0.999)
                TRY_APPEND(arena, spans[a].items, spans[a].count, span);
        }
        return OK;
    }
    return BAD_CASE(settings->grid.gather.node, "at", "there is no side or solid \"%s\"", name);
}

static double distance_from(Spans spans, double at) {
    double least = INFINITY;
    for (size_t k = 0; k < spans.count; k++)
        least = fmin(least, fmax(fmax(spans.items[k].low - at, at - spans.items[k].high), 0));
    return least;
}

// The end of a span that is nearest to `at`.
static double nearest_end(Spans spans, double at) {
    double nearest = INFINITY;
    for (size_t k = 0; k < 2 * spans.count; k++) {
        const double end = k % 2 ? spans.items[k / 2].high : spans.items[k / 2].low;
        nearest = fabs(end - at) < fabs(nearest - at) ? end : nearest;
    }
    return nearest;
}

// Moves the nearest edge onto each end of a span, so that a thin plate there divides no cell. The
// edges between follow in proportion. An end stays inside a cell rather than make a sliver of it.
static void pin_edges(Spans spans, DsmcGrid *grid, int a) {
    const int cells = grid->cells.axis[a].cells;
    double *edges = grid->edges[a], last_was = edges[0];
    for (int k = 1, last = 0; k <= cells; k++) {
        const double was = edges[k];
        double pin = was;
        if (k < cells) {
            pin = grid->origin[a] +
                  grid->extent[a] * nearest_end(spans, (was - grid->origin[a]) / grid->extent[a]);
            if (pin < (edges[k - 1] + was) / 2 || pin > (was + edges[k + 1]) / 2 ||
                pin - edges[last] < 0.75 * (was - last_was))
                continue;
        }
        const double scale = (pin - edges[last]) / (was - last_was);
        for (int between = last + 1; between < k; between++)
            edges[between] = edges[last] + scale * (edges[between] - last_was);
        edges[k] = pin, last = k, last_was = was;
    }
}

// Returns the narrowest cell's share of the axis.
static double place_edges(Spans spans, double ratio, DsmcGrid *grid, int a) {
    const int cells = grid->cells.axis[a].cells;
    double furthest = 1e-9, total = 0, sum = 0, narrowest = 1, *edges = grid->edges[a];
    for (int k = 0; k < SAMPLES; k++)
        furthest = fmax(furthest, distance_from(spans, (k + 0.5) / SAMPLES));
    const double slope = (ratio - 1) / furthest;
    for (int k = 0; k < SAMPLES; k++)
        total += 1 / (1 + slope * distance_from(spans, (k + 0.5) / SAMPLES));
    for (int k = 0, edge = 1; k < SAMPLES; k++) {
        double part = cells / total / (1 + slope * distance_from(spans, (k + 0.5) / SAMPLES));
        for (; edge < cells && edge <= sum + part; edge++)
            edges[edge] = grid->origin[a] + grid->extent[a] * (k + (edge - sum) / part) / SAMPLES;
        sum += part;
    }
    pin_edges(spans, grid, a);
    for (int k = 0; k < cells; k++)
        narrowest = fmin(narrowest, (edges[k + 1] - edges[k]) / grid->extent[a]);
    return narrowest;
}

// An entry of the guide spans half of the narrowest cell, and starts a little early for rounding.
static Status make_guide(Arena *arena, double narrowest, DsmcGrid *grid, int a) {
    DsmcCellAxis *axis = &grid->cells.axis[a];
    const size_t count = grid->guide_counts[a] = (size_t)(2 / narrowest) + 2;
    float *edges = NULL;
    int *guide = NULL, cell = 0;
    TRY_ALLOCATE(arena, edges, (size_t)axis->cells + 1);
    TRY_ALLOCATE(arena, guide, count);
    for (int k = 0; k <= axis->cells; k++)
        edges[k] = dsmc_local(grid, a, grid->edges[a][k]);
    axis->scale = (float)(count - 2) / axis->length;
    for (size_t k = 0; k < count; k++) {
        while (cell + 1 < axis->cells && edges[cell + 1] * axis->scale <= (float)k - 0.25f)
            cell++;
        guide[k] = cell;
    }
    axis->edges = edges, axis->guide = guide;
    return OK;
}

static Status gather_axis(Arena *arena, const DsmcGatherSettings *given, Spans spans,
                          DsmcGrid *grid, int a) {
    const char *name = dsmc_axis_names[a];
    const DsmcNumbers places = (DsmcNumbers[]){given->x, given->y, given->z}[a];
    for (size_t k = 0; k < places.count; k++) {
        double at = (places.items[k] - grid->origin[a]) / grid->extent[a];
        if (a >= grid->dimensions || at < -1e-9 || at > 1 + 1e-9)
            return BAD_CASE(given->node, name, "%s = %g m is outside the domain", name,
                            places.items[k]);
        TRY_APPEND(arena, spans.items, spans.count, ((Span){at, at}));
    }
    if (spans.count == 0)
        return OK;
    if (grid->cells.axis[a].growth != 0)
        return BAD_CASE(given->node, NULL, "the cells along %s cannot both stretch and gather",
                        name);
    double narrowest = place_edges(spans, given->ratio, grid, a);
    if (narrowest < DSMC_THINNEST_CELL)
        return BAD_CASE(given->node, "ratio",
                        "this ratio makes a cell %.2g of the domain along %s; the least is %g",
                        narrowest, name, DSMC_THINNEST_CELL);
    return make_guide(arena, narrowest, grid, a);
}

Status dsmc_gather_cells(Arena *arena, const DsmcSettings *settings, const DsmcSolids *solids,
                         DsmcGrid *grid) {
    const DsmcGatherSettings *given = &settings->grid.gather;
    Spans spans[3] = {0};
    bool gathers = false;
    for (size_t k = 0; k < given->at.count; k++)
        TRY(add_named(arena, settings, solids, grid, given->at.items[k], spans));
    for (int a = 0; a < 3; a++) {
        TRY(gather_axis(arena, given, spans[a], grid, a));
        gathers |= grid->cells.axis[a].edges != NULL;
    }
    if (!gathers)
        warn_no_effect(settings->grid.node, "gather", "it picks out no part of any axis");
    return OK;
}
