// The matrix times a vector, and the rest of a conjugate-gradient step.
#include "wind/poisson.h"
#include "wind/stencil.h"

// Every term is a difference between neighbours, so a large potential costs no accuracy.
DEVICE_FN void apply_matrix(const ProductArgs *args, size_t item, bool solids, bool as_defect) {
    const Mesh *mesh = &args->mesh;
    int colour = item >= mesh_items(mesh);
    Bundle bundle = bundle_at(mesh, colour, item - (size_t)colour * mesh_items(mesh));
    Links links = links_at(mesh, &bundle, 0, false);
    Lanes own = lanes_load(args->values + bundle.node);
    Lanes from_below = lanes_of(0.0f), with_rhs = from_below, with_result = from_below;
    Pull upper = pull_at(&links, &bundle, args->values, own);
    for (int level = 0; level < mesh->levels; level++) {
        MeshLayer layer = mesh->layers[level];
        size_t up = (size_t)level * (size_t)mesh->pitch;
        const float *above = args->values + level_above(mesh, level);
        if (solids)
            links = links_at(mesh, &bundle, up, true);
        fetch_ahead(args->rhs + bundle.own_ahead, level);
        fetch_ahead(args->result + bundle.own_ahead, level);
        fetch_ahead(args->values + bundle.own_ahead, level);
        fetch_ahead(args->values + bundle.other_ahead, level);
        Lanes next = lanes_load(above + bundle.node);
        Pull lower = solids ? pull_at(&links, &bundle, args->values + up, own) : upper;
        upper = pull_at(&links, &bundle, above, next);
        Lanes leak = layer.level * links.leak, vertical = vertical_link(&links, layer);
        Lanes step = next - own, skew = layer.slope * links.slope_sum;
        Lanes result =
            leak * own - from_below - pull_on_lower(layer, lower, upper) - (vertical - skew) * step;
        from_below = pull_on_upper(layer, lower, upper) - (vertical + skew) * step - leak * next;
        Lanes rhs = lanes_load(args->rhs + bundle.node + up);
        lanes_store(args->result + bundle.node + up, as_defect ? rhs - result : result);
        with_rhs += own * rhs;
        with_result += own * result;
        own = next;
    }
    if (as_defect)
        return;
    lanes_store(args->sums + item, with_rhs);
    lanes_store(args->sums + 2 * mesh_items(mesh) + item, with_result);
}

DEVICE_FN void multiply(const ProductArgs *args, size_t item) {
    if (args->mesh.air)
        apply_matrix(args, item, true, false);
    else
        apply_matrix(args, item, false, false);
}
DEFINE_LANES_KERNEL(wind_multiply, ProductArgs, multiply)

DEVICE_FN void defect(const ProductArgs *args, size_t item) {
    if (args->mesh.air)
        apply_matrix(args, item, true, true);
    else
        apply_matrix(args, item, false, true);
}
DEFINE_LANES_KERNEL(wind_defect, ProductArgs, defect)

// The order of a sum is fixed, so it has the same bits on any number of threads.
DEVICE_FN void sum_part(const SumArgs *args, size_t item) {
    const float *terms = args->terms + item / SUM_PARTS * args->count;
    Lanes sum = lanes_of(0.0f);
    for (size_t k = item % SUM_PARTS; k < args->count; k += SUM_PARTS)
        sum += lanes_load(terms + k);
    lanes_store(args->parts + item, sum);
}
DEFINE_LANES_KERNEL(wind_sum_parts, SumArgs, sum_part)

DEVICE_FN void sum_total(const SumArgs *args, size_t item) {
    float sum = 0.0f;
    for (size_t k = 0; k < SUM_PARTS; k++)
        sum += args->parts[item * SUM_PARTS + k];
    args->totals[item] = sum;
}
DEFINE_KERNEL(wind_sum_totals, SumArgs, sum_total)

DEVICE_FN float move_ratio(const MoveArgs *args) {
    if (!args->numerator)
        return 1.0f;
    return *args->denominator > 0.0f ? *args->numerator / *args->denominator : 0.0f;
}

DEVICE_FN void redirect(const MoveArgs *args, size_t item) {
    lanes_store(args->direction + item, lanes_load(args->change + item) +
                                            move_ratio(args) * lanes_load(args->direction + item));
}
DEFINE_LANES_KERNEL(wind_redirect, MoveArgs, redirect)

// a b + c, rounded once.
DEVICE_FN Lanes fused(Lanes a, Lanes b, Lanes c) {
    UNROLL for (int lane = 0; lane < LANE_COUNT; lane++) {
        LANE(c, lane) = fmaf(LANE(a, lane), LANE(b, lane), LANE(c, lane));
    }
    return c;
}

// Rounding the potential to one float would leave a divergence above the tolerance in thin layers.
DEVICE_FN void accumulate(const MoveArgs *args, size_t item) {
    Lanes ratio = lanes_of(move_ratio(args)), direction = lanes_load(args->direction + item);
    Lanes high = lanes_load(args->high + item), sum = fused(ratio, direction, high);
    lanes_store(args->low + item,
                lanes_load(args->low + item) + fused(ratio, direction, high - sum));
    lanes_store(args->high + item, sum);
}
DEFINE_LANES_KERNEL(wind_accumulate, MoveArgs, accumulate)

DEVICE_FN void reduce_residual(const MoveArgs *args, size_t item) {
    const Mesh *mesh = &args->mesh;
    int colour = item >= mesh_items(mesh);
    size_t own = item - (size_t)colour * mesh_items(mesh), step = (size_t)mesh->pitch;
    size_t node = bundle_at(mesh, colour, own).node;
#if LANE_COUNT > 1
    // Any division of a row will do, and a processor prefers one in the order of memory.
    node += own % step * (size_t)mesh->nz, step = LANE_COUNT;
#endif
    float ratio = move_ratio(args);
    Lanes sum = lanes_of(0.0f);
    for (int level = 0; level <= mesh->nz; level++, node += step) {
        Lanes residual = lanes_load(args->residual + node);
        if (args->change) {
            residual -= ratio * lanes_load(args->change + node);
            lanes_store(args->residual + node, residual);
        }
        sum += residual * residual;
    }
    lanes_store(args->sums + item, sum);
}
DEFINE_LANES_KERNEL(wind_reduce_residual, MoveArgs, reduce_residual)
