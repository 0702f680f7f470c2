// A wall is a row of prisms with level tops, which meet in mitres so that they abut exactly.
#include "water/sph/sea_walls.h"

// In spacings.
static const double half_thickness =
    0.75; // water on its two sides is then out of each other's reach
static const double longest_piece = 16, highest_step = 0.05, margin = 4;

static double length_of(const WallSegment *segment) {
    return hypot(segment->ends[1][0] - segment->ends[0][0],
                 segment->ends[1][1] - segment->ends[0][1]);
}

static double heading_of(const WallSegment *segment) {
    return atan2(segment->ends[1][1] - segment->ends[0][1],
                 segment->ends[1][0] - segment->ends[0][0]);
}

// How far the left face falls short of the joint, and the right one passes it. NaN if the segments
// do not join, or turn too sharply for their lengths.
static double mitre(const WallSegment *before, const WallSegment *after, double half) {
    if (before->ends[1][0] != after->ends[0][0] || before->ends[1][1] != after->ends[0][1])
        return NAN;
    double cut = half * tan((heading_of(after) - heading_of(before)) / 2);
    return fabs(cut) < fmin(2 * half, 0.45 * fmin(length_of(before), length_of(after))) ? cut : NAN;
}

// Narrows `range`, a stretch of a segment from 0 to 1, to what is near the domain along an axis.
static void clip(const WallSegment *segment, int axis, double low, double high, double range[2]) {
    double from = segment->ends[0][axis], way = segment->ends[1][axis] - from;
    if (way == 0) {
        range[1] = from < low || from > high ? -1 : range[1];
        return;
    }
    range[0] = fmax(range[0], ((way > 0 ? low : high) - from) / way);
    range[1] = fmin(range[1], ((way > 0 ? high : low) - from) / way);
}

static double crest_at(const WallSegment *segment, double share) {
    return segment->crests[0] + share * (segment->crests[1] - segment->crests[0]);
}

// Adds the part from share[0] to share[1] of a segment. An end with no mitre is squared off beyond
// its point, which closes the joint with any other wall.
static Status add_piece(Arena *arena, const WallSegment *segment, const double share[2],
                        const double mitres[2], double bottom, ShapeSet *set) {
    double half = half_thickness * set->unit, length = length_of(segment), x[4], y[4];
    double along[2] = {cos(heading_of(segment)), sin(heading_of(segment))};
    for (int corner = 0; corner < 4; corner++) {
        int end = corner / 2;
        double left = corner % 3 ? -1 : 1;
        double shorter = share[end] != end ? 0 : isnan(mitres[end]) ? -half : left * mitres[end];
        double way = share[end] * length + (end ? -shorter : shorter);
        x[corner] = segment->ends[0][0] + way * along[0] - left * half * along[1];
        y[corner] = segment->ends[0][1] + way * along[1] + left * half * along[0];
    }
    double crest = crest_at(segment, (share[0] + share[1]) / 2);
    return crest > bottom ? shapes_add_prism(arena, x, y, 4, bottom, crest, set) : OK;
}

static Status add_segment(Arena *arena, const WallSegment *segment, const double mitres[2],
                          const double origin[3], const double size[3], ShapeSet *set) {
    double range[2] = {0, 1}, unit = set->unit, length = length_of(segment) / unit;
    for (int a = 0; a < 2; a++)
        clip(segment, a, origin[a] - margin * unit, origin[a] + size[a] + margin * unit, range);
    double span = range[1] - range[0], rise = fabs(segment->crests[1] - segment->crests[0]) / unit;
    if (span * length < 1e-3)
        return OK;
    size_t pieces =
        (size_t)ceil(span * fmax(length / longest_piece, fmin(rise / highest_step, length / 4)));
    for (size_t k = 0; k < pieces; k++) {
        double share[2] = {range[0] + span * (double)k / (double)pieces,
                           k + 1 == pieces ? range[1]
                                           : range[0] + span * (double)(k + 1) / (double)pieces};
        TRY(add_piece(arena, segment, share, mitres, origin[2], set));
    }
    return OK;
}

static Status add_crossing(Arena *arena, const WallSegment *segment, const double origin[3],
                           ShapeSet *set) {
    const double(*ends)[2] = segment->ends;
    double share = (origin[1] - ends[0][1]) / (ends[1][1] - ends[0][1]);
    double x = ends[0][0] + share * (ends[1][0] - ends[0][0]), half = half_thickness * set->unit;
    if (!(share >= 0 && share <= 1 && crest_at(segment, share) > origin[2]))
        return OK;
    return shapes_add_box(arena, (double[3]){x - half, origin[2]},
                          (double[3]){x + half, crest_at(segment, share)}, set);
}

Status sph_sea_walls_add(Arena *arena, const Walls *walls, const double origin[3],
                         const double size[3], WaterSolids *solids) {
    ShapeSet *set = &solids->set;
    size_t owned = set->count;
    double half = half_thickness * set->unit;
    for (size_t k = 0; k < walls->count; k++) {
        const WallSegment *segment = &walls->segments[k];
        double mitres[2] = {k > 0 ? mitre(segment - 1, segment, half) : NAN,
                            k + 1 < walls->count ? mitre(segment, segment + 1, half) : NAN};
        TRY(set->dimensions == 2 ? add_crossing(arena, segment, origin, set)
                                 : add_segment(arena, segment, mitres, origin, size, set));
    }
    while (owned < set->count)
        TRY_APPEND(arena, solids->owners, owned, ((ShapeOwner){.named = -1, .building = -1}));
    return OK;
}
