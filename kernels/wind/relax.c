// Red-black relaxation: of whole columns for multigrid, and of single nodes for SOR.
#include "wind/poisson.h"
#include "wind/stencil.h"

// The equation of one node, as a column is climbed:
//   (sideways + below + above) value - below value[-1] - above value[+1] = rhs
typedef struct {
    Lanes rhs, sideways, below, above;
    Links links;
    Pull pull;                     // at the next level
    Lanes next_rhs, next_sideways; // what the layer just passed brings to it
} Climb;

DEVICE_FN Climb climb_start(const RelaxArgs *args, const Bundle *bundle, bool from_zero) {
    Climb climb;
    climb.links = links_at(&args->mesh, bundle, 0, false);
    climb.rhs = climb.sideways = climb.below = climb.above = lanes_of(0.0f);
    climb.next_rhs = climb.next_sideways = climb.pull.level = climb.pull.slope = lanes_of(0.0f);
    if (!from_zero)
        climb.pull = pull_at(&climb.links, bundle, args->values, lanes_of(0.0f));
    return climb;
}

DEVICE_FN void climb_to(const RelaxArgs *args, const Bundle *bundle, int level, bool solids,
                        bool from_zero, Climb *climb) {
    const Mesh *mesh = &args->mesh;
    MeshLayer layer = mesh->layers[level];
    size_t up = (size_t)level * (size_t)mesh->pitch;
    if (solids)
        climb->links = links_at(mesh, bundle, up, true);
    climb->rhs = lanes_load(args->rhs + bundle->node + up);
    fetch_ahead(args->rhs + bundle->own_ahead, level);
    fetch_ahead(args->values + bundle->own_ahead, level);
    if (!from_zero) {
        fetch_ahead(args->values + bundle->other_ahead, level);
        Pull lower = solids ? pull_at(&climb->links, bundle, args->values + up, lanes_of(0.0f))
                            : climb->pull;
        climb->pull =
            pull_at(&climb->links, bundle, args->values + level_above(mesh, level), lanes_of(0.0f));
        climb->rhs += climb->next_rhs + pull_on_lower(layer, lower, climb->pull);
        climb->next_rhs = pull_on_upper(layer, lower, climb->pull);
    }
    Pull ones = {climb->links.level_sum + climb->links.leak, climb->links.slope_sum};
    climb->sideways = climb->next_sideways + pull_on_lower(layer, ones, ones);
    climb->next_sideways = pull_on_upper(layer, ones, ones);
    climb->below = climb->above;
    climb->above = vertical_link(&climb->links, layer);
}

// A node within a solid has no equation, and stays at zero.
DEVICE_FN Lanes inverse_of(Lanes pivot, bool solids) {
    return solids ? pivot / (pivot * pivot + 1e-20f) : 1.0f / pivot;
}

// The Thomas algorithm. It carries what the pivot has beyond the link above, rather than the pivot:
// in thin layers, single precision would lose the sideways links from the difference.
DEVICE_FN void solve_columns(const RelaxArgs *args, size_t item, bool solids, bool from_zero) {
    const Mesh *mesh = &args->mesh;
    Bundle bundle = bundle_at(mesh, args->colour, item);
    size_t pitch = (size_t)mesh->pitch;
#if DEVICE_IS_GPU
    float *ratios = args->scratch + bundle.node - (size_t)args->colour * mesh_colour_size(mesh);
    const size_t ratio_pitch = pitch;
#else
    float ratios[(MOST_LAYERS + 1) * LANE_COUNT]; // stays in the cache
    const size_t ratio_pitch = LANE_COUNT;
#endif
    float *values = args->values + bundle.node;
    Climb climb = climb_start(args, &bundle, from_zero);
    Lanes excess = lanes_of(0.0f), ratio = excess, value = excess, sum = excess;
    for (int level = 0; level < mesh->levels; level++) {
        climb_to(args, &bundle, level, solids, from_zero, &climb);
        excess = climb.sideways + ratio * excess;
        Lanes inverse = inverse_of(excess + climb.above, solids);
        ratio = climb.above * inverse;
        value = (climb.rhs + climb.below * value) * inverse;
        lanes_store(ratios + (size_t)level * ratio_pitch, ratio);
        lanes_store(values + (size_t)level * pitch, value);
    }
    value = lanes_of(0.0f);
    for (size_t level = (size_t)mesh->levels; level-- > 0;) {
        value =
            lanes_load(values + level * pitch) + lanes_load(ratios + level * ratio_pitch) * value;
        lanes_store(values + level * pitch, value);
        if (args->sums)
            sum += value * lanes_load(args->rhs + bundle.node + level * pitch);
    }
    if (args->sums)
        lanes_store(args->sums + (size_t)args->colour * mesh_items(mesh) + item, sum);
}

DEVICE_FN void relax_columns(const RelaxArgs *args, size_t item) {
    if (args->mesh.air)
        solve_columns(args, item, true, args->from_zero);
    else if (args->from_zero)
        solve_columns(args, item, false, true);
    else
        solve_columns(args, item, false, false);
}
DEFINE_LANES_KERNEL(wind_relax_columns, RelaxArgs, relax_columns)

DEVICE_FN void sweep_nodes(const RelaxArgs *args, size_t item, bool solids) {
    const Mesh *mesh = &args->mesh;
    Bundle bundle = bundle_at(mesh, args->colour, args->first + item);
    float *values = args->values + bundle.node;
    Climb climb = climb_start(args, &bundle, false);
    Lanes lower = lanes_of(0.0f), own = lanes_load(values);
    for (int level = 0; level < mesh->levels; level++) {
        climb_to(args, &bundle, level, solids, false, &climb);
        Lanes upper = lanes_load(values + level_above(mesh, level));
        Lanes gain = args->omega * inverse_of(climb.sideways + climb.below + climb.above, solids);
        Lanes defect = climb.rhs - climb.sideways * own + climb.above * (upper - own);
        lower = own + gain * defect + gain * climb.below * (lower - own);
        lanes_store(values + (size_t)level * (size_t)mesh->pitch, lower);
        own = upper;
    }
}

DEVICE_FN void relax_nodes(const RelaxArgs *args, size_t item) {
    if (args->mesh.air)
        sweep_nodes(args, item, true);
    else
        sweep_nodes(args, item, false);
}
DEFINE_LANES_KERNEL(wind_relax_nodes, RelaxArgs, relax_nodes)
