// Zhou and Li (1991, section 3.2) replace an area by one virtual point, set back upwind. Here each
// piece is a point with the variance of the piece, and pieces are smaller near a receptor.
#include "models/puff/pieces.h"

enum { MOST_ACROSS = 32, MOST_ALONG_LINE = 256, MOST_PIECE_LAYERS = 4, SIZE_CLASSES = 7 };

#define FLATNESS 0.25f // a piece's height over its width: clouds spread less upwards
#define SHARE_OF_DISTANCE 0.1f
#define LEAST_SIZE 0.5f // m
#define OVERLAP 0.45f   // sigma over spacing, at which a row of Gaussians is even to 4%

// The means of seven equal parts of a normal distribution.
static const float size_deviates[SIZE_CLASSES] = {-1.580f, -0.800f, -0.368f, 0,
                                                  0.368f,  0.800f,  1.580f};

typedef struct {
    int along[3];
} Cuts;

typedef struct {
    const AirProbes *probes;
    float spacing;
    float coarseness;   // multiplies the sizes
    size_t most;        // cutting stops beyond this many pieces
    PuffPieces *pieces; // they are only counted until it has sources
} Cutter;

static float gap_along(float at, float corner, float extent) {
    return maxf(fabsf(at - corner - 0.5f * extent) - 0.5f * fabsf(extent), 0);
}

// From the box around a source, seen from above and in space.
typedef struct {
    float level, direct;
} Distance;

static Distance receptor_distance(const EmissionSource *source, const AirProbes *probes) {
    Distance least = {INFINITY, INFINITY};
    for (const Float3 *at = probes->points; at && at < probes->points + probes->count; at++) {
        float level = squaref(gap_along(at->x, source->corner.x, source->extent.x)) +
                      squaref(gap_along(at->y, source->corner.y, source->extent.y));
        float up = gap_along(at->z, source->corner.z, source->extent.z) / FLATNESS;
        least = (Distance){minf(least.level, level), minf(least.direct, level + squaref(up))};
    }
    return (Distance){sqrtf(least.level), sqrtf(least.direct)};
}

static int cut_count(float length, float size, int most) {
    return (int)clampf(ceilf(length / size - 1e-3f), 1, (float)most);
}

static Cuts cuts_to_size(const EmissionSource *source, float size, Cuts most) {
    Float3 extent = vec3(source->extent.x, source->extent.y, source->extent.z / FLATNESS);
    if (source->is_line)
        return (Cuts){{cut_count(length3(extent), size, most.along[0]), 1, 1}};
    for (int axis = 0; axis < 3; axis++)
        most.along[axis] = cut_count(component(extent, axis), size, most.along[axis]);
    return most;
}

static int piece_count(Cuts cuts) { return cuts.along[0] * cuts.along[1] * cuts.along[2]; }

static EmissionSource piece_of(EmissionSource source, Cuts cuts, int n) {
    int counts[3], places[3];
    for (int axis = 0; axis < 3; n /= cuts.along[axis++]) {
        counts[axis] = source.is_line && axis > 0 ? counts[0] : cuts.along[axis];
        places[axis] = source.is_line && axis > 0 ? places[0] : n % cuts.along[axis];
    }
    Float3 *size = &source.extent;
    *size =
        vec3(size->x / (float)counts[0], size->y / (float)counts[1], size->z / (float)counts[2]);
    source.corner = add3(source.corner, vec3((float)places[0] * size->x, (float)places[1] * size->y,
                                             (float)places[2] * size->z));
    return source;
}

// Widens a piece so that it meets its neighbours without a dip, in the directions in which it has
// any. The kernel adds the variance of the piece itself.
static EmissionSource overlapping(EmissionSource piece, const EmissionSource *whole,
                                  bool sideways) {
    const float more = squaref(OVERLAP) - 1.0f / 12;
    Float3 size = piece.extent;
    float length = squaref(size.x) + squaref(size.y);
    if (sideways && (size.x != whole->extent.x || size.y != whole->extent.y))
        piece.horizontal_spread = sqrtf(squaref(piece.horizontal_spread) + 0.5f * more * length);
    if (size.z != whole->extent.z)
        piece.vertical_spread = sqrtf(squaref(piece.vertical_spread) + more * squaref(size.z));
    return piece;
}

// Halves a piece until it is small against its distance from the nearest receptor.
static void add_piece(const Cutter *cutter, const EmissionSource *whole, EmissionSource piece,
                      double share, Distance least, bool is_halved) {
    PuffPieces *pieces = cutter->pieces;
    if (pieces->count > cutter->most)
        return;
    const Cuts halves = {{2, 2, 2}};
    Cuts cuts = cuts_to_size(
        &piece, cutter->coarseness * maxf(SHARE_OF_DISTANCE * least.direct, LEAST_SIZE), halves);
    for (int n = 0; piece_count(cuts) > 1 && n < piece_count(cuts); n++) {
        EmissionSource half = piece_of(piece, cuts, n);
        add_piece(cutter, whole, half, share / piece_count(cuts),
                  receptor_distance(&half, cutter->probes), true);
    }
    if (piece_count(cuts) > 1)
        return;
    if (pieces->sources) {
        pieces->sources[pieces->count] = overlapping(piece, whole, is_halved);
        pieces->shares[pieces->count] = share;
        pieces->nearest_receptor =
            minf(pieces->nearest_receptor, maxf(least.level, length3(piece.extent)));
    }
    pieces->count++;
}

// For the maps, a piece is at most half a cell wide.
static void add_pieces(const Cutter *cutter, const EmissionSource *source, Distance distance) {
    int most = source->is_line ? MOST_ALONG_LINE : MOST_ACROSS;
    float longest =
        source->is_line ? length3(source->extent) : maxf(source->extent.x, source->extent.y);
    float size = cutter->coarseness * maxf(0.5f * cutter->spacing, longest / (float)most);
    Cuts cuts = cuts_to_size(source, size, (Cuts){{most, most, MOST_PIECE_LAYERS}});
    for (int n = 0; n < piece_count(cuts) && cutter->pieces->count <= cutter->most; n++) {
        EmissionSource piece = piece_of(*source, cuts, n);
        add_piece(cutter, source, piece, 1.0 / piece_count(cuts),
                  piece_count(cuts) > 1 ? receptor_distance(&piece, cutter->probes) : distance,
                  false);
    }
}

// Coarsens all sources alike until their pieces fit the case's allowance.
Status puff_pieces_cut(Arena *arena, const EmissionInventory *inventory,
                       const ReceptorNetwork *network, size_t most_added, PuffPieces *pieces) {
    Cutter cutter = {&network->probes, network->finest_spacing, 1, inventory->count + most_added,
                     pieces};
    Distance *distances = NULL;
    TRY_ALLOCATE(arena, distances, inventory->count);
    for (size_t k = 0; k < inventory->count; k++)
        distances[k] = receptor_distance(&inventory->sources[k], cutter.probes);
    for (;; cutter.coarseness *= 1.2f) {
        *pieces = (PuffPieces){.nearest_receptor = INFINITY};
        for (size_t k = 0; k < inventory->count; k++)
            add_pieces(&cutter, &inventory->sources[k], distances[k]);
        if (pieces->count <= cutter.most)
            break;
    }
    TRY_ALLOCATE(arena, pieces->sources, pieces->count);
    TRY_ALLOCATE(arena, pieces->shares, pieces->count);
    TRY_ALLOCATE(arena, pieces->firsts, inventory->count + 1);
    pieces->count = 0;
    for (size_t k = 0; k < inventory->count; k++) {
        add_pieces(&cutter, &inventory->sources[k], distances[k]);
        pieces->firsts[k + 1] = (uint32_t)pieces->count;
    }
    return OK;
}

// Replaces the emitter of an aerosol of many sizes with one for each class of size.
static Status add_size_classes(DispersionEmitters *emitters, Arena *arena) {
    for (size_t e = 0, count = emitters->count; e < count; e++) {
        if (emitters->mixture->carriers[emitters->items[e].carrier].log_deviation == 0)
            continue;
        emitters->items[e].share /= SIZE_CLASSES;
        for (int k = 0; k < SIZE_CLASSES; k++) {
            DispersionEmitter emitter = emitters->items[e];
            emitter.deviate = size_deviates[k];
            if (emitter.deviate != 0)
                TRY_APPEND(arena, emitters->items, emitters->count, emitter);
        }
    }
    return OK;
}

Status puff_pieces_add_emitters(const PuffPieces *pieces, Arena *arena,
                                const EmissionInventory *inventory, const double *totals,
                                DispersionEmitters *emitters) {
    for (size_t k = 0; k < inventory->release_count; k++) {
        const SourceRelease *release = &inventory->releases[k];
        uint32_t first = pieces->firsts[release->source], end = pieces->firsts[release->source + 1];
        for (uint32_t piece = first; piece < end; piece++)
            TRY(emitters_add(emitters, arena, totals,
                             (DispersionEmitter){release, piece, .share = pieces->shares[piece]}));
    }
    return add_size_classes(emitters, arena);
}
