// The boundary layer as series in a result file.
#pragma once

#include "output/results.h"
#include "wind/field.h"

// One of the numbers of a BoundaryLayer.
typedef struct {
    const char *name, *units, *long_name;
    size_t offset;
} BoundaryLayerQuantity;

enum { BOUNDARY_LAYER_QUANTITY_COUNT = 13 };
extern const BoundaryLayerQuantity
    layer_quantities[BOUNDARY_LAYER_QUANTITY_COUNT + 1]; // ends with {0}

static inline float *layer_member(BoundaryLayer *layer, const BoundaryLayerQuantity *quantity) {
    return (float *)(void *)((char *)layer + quantity->offset);
}
static inline float layer_value(const BoundaryLayer *layer, const BoundaryLayerQuantity *quantity) {
    return *(const float *)(const void *)((const char *)layer + quantity->offset);
}

typedef struct {
    Variable *numbers[BOUNDARY_LAYER_QUANTITY_COUNT], *stability_class, *weather_missing;
} BoundaryLayerResults;

// The variables' names start with `prefix`.
Status layer_results_declare(Results *results, const char *prefix, Axis *time,
                             BoundaryLayerResults *made);
void layer_results_set(const BoundaryLayerResults *results, const BoundaryLayer *layer);
