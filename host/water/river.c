#include "water/river.h"

static Status read_end(const Place *place, int along, RiverLocator locate, const void *context,
                       double *end) {
    double at[2] = {place->at.at[0], place->at.at[0]};
    if (place->node && place->at.count != 1)
        TRY(locate(context, place, at));
    *end = place->node ? at[along] : *end;
    return OK;
}

Status river_read_mouth(const WaterSideSettings *given, int side, double low, double high,
                        RiverLocator locate, const void *context, double mouth[2]) {
    const SideValueSettings *river = &given->discharge;
    double from = low, to = high;
    int along = 1 - side / 2;
    TRY(read_end(river->from.node ? &river->from : &given->from, along, locate, context, &from));
    TRY(read_end(river->to.node ? &river->to : &given->to, along, locate, context, &to));
    mouth[0] = fmax(fmin(from, to), low), mouth[1] = fmin(fmax(from, to), high);
    if (mouth[1] - mouth[0] > 1e-9 * (high - low))
        return OK;
    return BAD_CASE(river->node, NULL,
                    "the river lies from %.10g to %.10g, which is no part of %s (%.10g to %.10g)",
                    from, to, water_side_name(side), low, high);
}

// What would pass at critical speed, up to a level.
static double critical_flow(RiverPart *parts, size_t count, double gravity, double level) {
    double total = 0;
    for (RiverPart *part = parts; part < parts + count; part++) {
        double depth = fmax(level - part->bed, part->depth);
        total += part->flow = part->width * depth * sqrt(gravity * depth);
    }
    return total;
}

double river_spread(RiverPart *parts, size_t count, double gravity, double discharge) {
    double low = INFINITY, range = 1e-3;
    for (size_t k = 0; k < count; k++)
        low = parts[k].width > 0 ? fmin(low, parts[k].bed) : low;
    while (critical_flow(parts, count, gravity, low + range) < discharge && range < 1e7)
        low += range, range *= 2;
    for (int halving = 0; halving < 10; halving++) {
        range /= 2;
        low += critical_flow(parts, count, gravity, low + range) < discharge ? range : 0;
    }
    double total = critical_flow(parts, count, gravity, low + range);
    for (size_t k = 0; k < count; k++)
        parts[k].flow *= total > 0 ? discharge / total : 0;
    return low + range;
}
