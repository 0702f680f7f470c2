#include "air/flow/layer_results.h"

#define OF(member) offsetof(BoundaryLayer, member)

const BoundaryLayerQuantity layer_quantities[BOUNDARY_LAYER_QUANTITY_COUNT + 1] = {
    {"friction_velocity", "m s-1", "friction velocity", OF(friction_velocity)},
    {"inverse_obukhov_length", "m-1", "inverse of the Obukhov length", OF(inverse_obukhov)},
    {"mixing_height", "m", "mixing height", OF(mixing_height)},
    {"convective_velocity", "m s-1", "convective velocity scale", OF(convective_velocity)},
    {"roughness", "m", "roughness length", OF(roughness)},
    {"coriolis", "s-1", "magnitude of the Coriolis parameter", OF(coriolis)},
    {"observed_speed", "m s-1", "mean of the observed speeds", OF(speed)},
    {"observed_height", "m", "mean height of the observations", OF(speed_height)},
    {"sigma_theta", "radian", "observed spread of the direction, or 0", OF(sigma_theta)},
    {"temperature", "K", "temperature of the air near the ground", OF(temperature)},
    {"theta_gradient", "K m-1", "gradient of potential temperature", OF(theta_gradient)},
    {"theta_gradient_aloft", "K m-1", "gradient of potential temperature above the mixing height",
     OF(theta_gradient_aloft)},
    {"rain", "mm h-1", "rain", OF(rain)},
    {0}};

static Status declare(Results *results, const char *prefix, BoundaryLayerQuantity quantity,
                      Axis *time, Variable **made) {
    const char *name = arena_format(results->arena, "%s%s", prefix, quantity.name);
    return results_variable(
        results, (VariableInfo){name, quantity.units, quantity.long_name, .axes = {time}}, made);
}

Status layer_results_declare(Results *results, const char *prefix, Axis *time,
                             BoundaryLayerResults *made) {
    for (size_t k = 0; k < BOUNDARY_LAYER_QUANTITY_COUNT; k++)
        TRY(declare(results, prefix, layer_quantities[k], time, &made->numbers[k]));
    TRY(declare(results, prefix,
                (BoundaryLayerQuantity){"stability_class", "1",
                                        "Pasquill class, from 1 for A to 6 for F", 0},
                time, &made->stability_class));
    return declare(results, prefix,
                   (BoundaryLayerQuantity){"weather_missing", "1",
                                           "1 where the last good weather stands in", 0},
                   time, &made->weather_missing);
}

void layer_results_set(const BoundaryLayerResults *results, const BoundaryLayer *layer) {
    for (size_t k = 0; k < BOUNDARY_LAYER_QUANTITY_COUNT; k++)
        results->numbers[k]->values[0] = layer_value(layer, &layer_quantities[k]);
    results->stability_class->values[0] = layer->stability + 1;
    results->weather_missing->values[0] = layer->missing;
}
