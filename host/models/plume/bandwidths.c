// A bandwidth is a fixed share of the standard deviation that a cloud from the lowest source has at
// that age. The host follows that one cloud with the kernels' own laws, so it takes them one lane
// wide.
#define KERNEL_SCALAR
#include "models/plume/bandwidths.h"

// In standard deviations of the cloud. They lower the peak of a Gaussian plume by under 2%.
#define RADIUS 0.4f
#define HALF_HEIGHT 0.2f
// In metres. The last keeps the kernel within the surface layer, for deposition.
#define LEAST_RADIUS 0.2f
#define LEAST_HALF_HEIGHT 0.05f
#define MOST_HALF_HEIGHT 25.0f

static float radius_for(const PlumeBandwidthRule *rule, float variance) {
    return maxf(rule->sharpness * RADIUS * sqrtf(variance), LEAST_RADIUS);
}

static float half_height_for(const PlumeBandwidthRule *rule, float variance, float lid) {
    float half_height = minf(maxf(HALF_HEIGHT * sqrtf(variance), rule->least_half_height),
                             minf(0.05f * lid, MOST_HALF_HEIGHT));
    return maxf(rule->sharpness * half_height, LEAST_HALF_HEIGHT);
}

Float3 plume_bandwidths(const PlumeBandwidthRule *rule, const AirTurbulence *air, float speed,
                        Float4 bandwidths[LOG_TABLE_ROWS]) {
    Float3 largest = vec3(0, 0, 0);
    float across = 0, up = 0, source = minf(rule->source_height, 0.5f * air->lid);
    float across_aloft = 0, up_aloft = 0;
    for (int k = 0; k < LOG_TABLE_ROWS; k++) {
        float age = log_table_point(k), seconds = log_table_point(k + 1) - age;
        CloudTravel travel = {minf(sqrtf(squaref(source) + up), 0.5f * air->lid),
                              age + 0.5f * seconds, seconds, speed, 0};
        float horizontal = horizontal_growth(air, &travel, across);
        float vertical = up < squaref(air->lid) ? vertical_growth(air, &travel, up) : 0;
        across += horizontal;
        up += vertical;
        largest.x = largest.y = maxf(largest.x, 0.5f * horizontal / seconds);
        largest.z = maxf(largest.z, 0.5f * vertical / seconds);
        travel.height = air->lid, travel.aloft = 1;
        across_aloft += horizontal_growth(air, &travel, across_aloft);
        up_aloft += vertical_growth(air, &travel, up_aloft);
        bandwidths[k] =
            (Float4){radius_for(rule, across), half_height_for(rule, up, air->lid),
                     radius_for(rule, across_aloft), half_height_for(rule, up_aloft, air->lid)};
    }
    return largest;
}
