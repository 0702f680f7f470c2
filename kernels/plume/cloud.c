// The Eulerian half of the pseudo-velocity scheme: concentrations in cells, and their gradients.
//
// Particles are binned by cloud-in-cell weights. Gradients stand at the corners, on the staggered
// grid of ADPIC (Lange, 1978; Takahashi et al., 1982, section 2.2.4, equation 6).
#include "plume/particles.h"

DEVICE_FN size_t cloud_cell(const PlumeCloud *cloud, size_t carrier, int i, int j, int k) {
    size_t layer = carrier * (size_t)cloud->nz + (size_t)clampi(k, 0, cloud->nz - 1);
    size_t row = layer * (size_t)cloud->ny + (size_t)clampi(j, 0, cloud->ny - 1);
    return row * (size_t)cloud->nx + (size_t)clampi(i, 0, cloud->nx - 1);
}

// Cloud in cell. What would fall outside is mirrored back.
DEVICE_FN void bin_particle(const PlumeCloudArgs *args, size_t item) {
    const DispersionPool *pool = &args->pool;
    const PlumeCloud *cloud = &args->cloud;
    Float3 at = vec3(*pool_at(pool, POOL_X, item) / cloud->spacing + 0.5f,
                     *pool_at(pool, POOL_Y, item) / cloud->spacing + 0.5f,
                     *pool_at(pool, POOL_HEIGHT, item) / cloud->thickness + 0.5f);
    if (*pool_at(pool, POOL_AGE, item) < 0.0f || at.z > (float)cloud->nz + 0.5f)
        return;
    int i = (int)at.x, j = (int)at.y, k = (int)at.z;
    Float3 upper = sub3(at, vec3((float)i, (float)j, (float)k));
    float counts = pool_weight(pool, item) * 0x1p52f;
    size_t carrier = tag_carrier(*pool_at(pool, POOL_TAG, item));
    UNROLL for (int corner = 0; corner < 8; corner++) {
        int east = corner & 1, north = corner >> 1 & 1, up = corner >> 2;
        float share = (east ? upper.x : 1.0f - upper.x) * (north ? upper.y : 1.0f - upper.y) *
                      (up ? upper.z : 1.0f - upper.z);
        size_t cell = cloud_cell(cloud, carrier, i + east - 1, j + north - 1, k + up - 1);
        atomic_add_i64(&cloud->counts[cell], (int64_t)(share * counts));
    }
}
DEFINE_KERNEL(plume_bin, PlumeCloudArgs, bin_particle)

// The logarithm of a / b, from (a - b) / (a + b). That equation 6 is its first term, which
// holds back the tails of a cloud. The bound keeps it finite beside an empty cell.
DEVICE_FN float log_ratio(float contrast) {
    float bounded = clampf(contrast, -0.95f, 0.95f);
    return logf((1.0f + bounded) / (1.0f - bounded));
}

// At a corner, from the eight cells around it. It vanishes across a boundary. The host keeps the
// number of corners under 2^32.
DEVICE_FN void find_gradient(const PlumeCloudArgs *args, size_t corner) {
    const PlumeCloud *cloud = &args->cloud;
    uint32_t nx = (uint32_t)cloud->nx + 1, ny = (uint32_t)cloud->ny + 1,
             nz = (uint32_t)cloud->nz + 1;
    uint32_t row = (uint32_t)corner / nx, layer = row / ny;
    int i = (int)((uint32_t)corner % nx), j = (int)(row % ny), k = (int)(layer % nz);
    Float3 difference = vec3(0.0f, 0.0f, 0.0f);
    float sum = 0.0f;
    UNROLL for (int cell = 0; cell < 8; cell++) {
        int east = cell & 1, north = cell >> 1 & 1, up = cell >> 2;
        float counts =
            (float)cloud
                ->counts[cloud_cell(cloud, layer / nz, i + east - 1, j + north - 1, k + up - 1)];
        difference = add3(difference, vec3(east ? counts : -counts, north ? counts : -counts,
                                           up ? counts : -counts));
        sum += counts;
    }
    Float3 gradient = vec3(0.0f, 0.0f, 0.0f);
    if (sum > 0.0f)
        gradient = vec3(log_ratio(difference.x / sum) / cloud->spacing,
                        log_ratio(difference.y / sum) / cloud->spacing,
                        log_ratio(difference.z / sum) / cloud->thickness);
    cloud->gradients[corner] = vec4(gradient, 0.0f);
}
DEFINE_KERNEL(plume_gradient, PlumeCloudArgs, find_gradient)
