// The boundary layer as series in a result file.
#pragma once

#include "output/results.h"
#include "wind/field.h"

// One of the numbers of a BoundaryLayer.
typedef struct {
    const char *name, *units, *long_name;
    size_t offset;
} LayerQuantity;

enum { LAYER_QUANTITY_COUNT = 13 };
extern const LayerQuantity layer_quantities[LAYER_QUANTITY_COUNT + 1]; // ends with {0}

static inline float *layer_member(BoundaryLayer *layer, const LayerQuantity *quantity) {
    return (float *)(void *)((char *)layer + quantity->offset);
}
static inline float layer_value(const BoundaryLayer *layer, const LayerQuantity *quantity) {
    return *(const float *)(const void *)((const char *)layer + quantity->offset);
}

typedef struct {
    Variable *numbers[LAYER_QUANTITY_COUNT], *stability_class, *weather_missing;
} LayerResults;

// The variables' names start with `prefix`.
Status layer_results_declare(Results *results, const char *prefix, Axis *time, LayerResults *made);
void layer_results_set(const LayerResults *results, const BoundaryLayer *layer);
