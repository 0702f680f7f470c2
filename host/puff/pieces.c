#include "puff/pieces.h"

enum { MOST_ACROSS = 32, MOST_ALONG_LINE = 256, MOST_LAYERS = 4, SIZE_CLASSES = 7 };

// The means of seven equal parts of a normal distribution.
static const float size_deviates[SIZE_CLASSES] = {-1.580f, -0.800f, -0.368f, 0,
                                                  0.368f,  0.800f,  1.580f};

typedef struct {
    int along[3];
} Cuts;

static float gap_along(float at, float corner, float extent) {
    return maxf(fabsf(at - corner - 0.5f * extent) - 0.5f * fabsf(extent), 0);
}

// From the box around a source, seen from above.
static float receptor_distance(const Source *source, const AirProbes *probes) {
    float least = INFINITY;
    for (const Float3 *at = probes->points; at && at < probes->points + probes->count; at++)
        least = minf(least, squaref(gap_along(at->x, source->corner.x, source->extent.x)) +
                                squaref(gap_along(at->y, source->corner.y, source->extent.y)));
    return sqrtf(least);
}

static int cut_count(float length, float size, int most) {
    return (int)clampf(ceilf(length / size - 1e-3f), 1, (float)most);
}

// A piece is at most half a cell wide, and a tenth of the way to the nearest receptor. `coarseness`
// multiplies that.
static Cuts choose_cuts(const Source *source, float distance, float spacing, float coarseness) {
    Float3 extent = source->extent;
    float longest = source->is_line ? length3(extent) : maxf(extent.x, extent.y);
    int most = source->is_line ? MOST_ALONG_LINE : MOST_ACROSS;
    float size =
        coarseness * maxf(minf(0.5f * spacing, 0.1f * distance), maxf(longest, 1) / (float)most);
    if (source->is_line)
        return (Cuts){{cut_count(longest, size, most), 1, 1}};
    return (Cuts){{cut_count(extent.x, size, most), cut_count(extent.y, size, most),
                   cut_count(extent.z, 0.25f * size, MOST_LAYERS)}};
}

static int piece_count(Cuts cuts) { return cuts.along[0] * cuts.along[1] * cuts.along[2]; }

static Source piece_of(Source source, Cuts cuts, int n) {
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

// Coarsens all sources alike until their pieces fit the case's allowance.
static Status plan_cuts(const Dispersion *d, Arena *arena, Cuts *cuts, Pieces *pieces) {
    const Inventory *inventory = &d->inventory;
    float *distances = NULL;
    TRY_ALLOCATE(arena, distances, inventory->count);
    for (size_t k = 0; k < inventory->count; k++)
        distances[k] = receptor_distance(&inventory->sources[k], &d->network.probes);
    float coarseness = 1;
    do {
        pieces->count = 0;
        for (size_t k = 0; k < inventory->count; k++) {
            cuts[k] = choose_cuts(&inventory->sources[k], distances[k], d->network.finest_spacing,
                                  coarseness);
            pieces->count += (size_t)piece_count(cuts[k]);
        }
        coarseness *= 1.2f;
    } while (pieces->count > inventory->count + (size_t)d->settings.puffs.pieces);
    pieces->nearest_receptor = INFINITY;
    for (size_t k = 0; k < inventory->count; k++)
        pieces->nearest_receptor =
            minf(pieces->nearest_receptor,
                 maxf(distances[k], length3(piece_of(inventory->sources[k], cuts[k], 0).extent)));
    return OK;
}

// Replaces the emitter of an aerosol of many sizes with one for each class of size.
static Status add_size_classes(Dispersion *d, Arena *arena) {
    for (size_t e = 0, count = d->emitter_count; e < count; e++) {
        if (d->mixture.carriers[d->emitters[e].carrier].log_deviation == 0)
            continue;
        d->emitters[e].share /= SIZE_CLASSES;
        for (int k = 0; k < SIZE_CLASSES; k++) {
            Emitter emitter = d->emitters[e];
            emitter.deviate = size_deviates[k];
            if (emitter.deviate != 0)
                TRY_APPEND(arena, d->emitters, d->emitter_count, emitter);
        }
    }
    return OK;
}

Status pieces_cut(Dispersion *d, Arena *arena, Pieces *pieces) {
    const Inventory *inventory = &d->inventory;
    Cuts *cuts = NULL;
    uint32_t *firsts = NULL;
    TRY_ALLOCATE(arena, cuts, inventory->count);
    TRY_ALLOCATE(arena, firsts, inventory->count + 1);
    TRY(plan_cuts(d, arena, cuts, pieces));
    TRY_ALLOCATE(arena, pieces->sources, pieces->count);
    for (size_t k = 0; k < inventory->count; k++) {
        firsts[k + 1] = firsts[k] + (uint32_t)piece_count(cuts[k]);
        for (int n = 0; n < piece_count(cuts[k]); n++)
            pieces->sources[firsts[k] + (uint32_t)n] = piece_of(inventory->sources[k], cuts[k], n);
    }
    for (size_t k = 0; k < inventory->release_count; k++) {
        const Release *release = &inventory->releases[k];
        uint32_t first = firsts[release->source], end = firsts[release->source + 1];
        for (uint32_t piece = first; piece < end; piece++)
            TRY(dispersion_add_emitters(d, arena,
                                        (Emitter){release, piece, .share = 1.0 / (end - first)}));
    }
    return add_size_classes(d, arena);
}
