#include "water/gauges.h"

const VariableInfo gauge_quantities[GAUGE_QUANTITIES] = {
    {"probe_water_level", "m", .long_name = "water level"},
    {"probe_depth", "m", .long_name = "water depth"},
    {"probe_pressure", "Pa", .long_name = "pressure above that of the air"},
    {"probe_u", "m s-1", .long_name = "velocity along x"},
    {"probe_v", "m s-1", .long_name = "velocity along y"},
    {"probe_w", "m s-1", .long_name = "upward velocity"},
};

Status water_totals_declare(Results *results, Axis *time, bool is_slice, Variable **runup,
                            Variable **volume) {
    TRY(results_variable(
        results, (VariableInfo){"runup", "m", "highest wetted ground", .axes = {time}}, runup));
    return results_variable(results,
                            (VariableInfo){"water_volume", is_slice ? "m2" : "m3",
                                           "space that the water takes", .axes = {time}},
                            volume);
}
