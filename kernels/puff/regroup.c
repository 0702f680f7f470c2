// Merges puffs that overlap, and splits those that the lid cuts or the wind shears. Each kernel
// takes one puff at a time.
#ifndef KERNEL_SCALAR
#define KERNEL_SCALAR
#endif
#include "puff/profile.h"

#define VALUE(column, item) (*pool_at(&args->pool, column, item))

// Puffs merge if all of these are equal: they are alike in size, and in one cell of that size.
enum { LIKENESS_WORDS = 8 };
typedef struct {
    uint32_t word[LIKENESS_WORDS];
} Likeness;

DEVICE_FN float power_of_two_below(float x) { return bits_float(float_bits(x) & 0xff800000u); }

DEVICE_FN Likeness likeness_of(const RegroupArgs *args, size_t i) {
    float across = VALUE(PUFF_ACROSS, i), up = VALUE(PUFF_UP, i), edge = VALUE(PUFF_EDGE, i);
    float width = sqrtf(power_of_two_below(across));
    bool mixed = edge > 0.0f && up > 0.5f * edge * edge;
    Likeness likeness = {
        {float_bits(VALUE(COLUMN_TAG, i)), float_bits(VALUE(PUFF_SETTLING, i)),
         float_bits(edge) >> (edge > 0.0f ? 21 : 23), float_bits(width),
         mixed ? 0 : float_bits(power_of_two_below(up)),
         float_bits(floorf(0.6f * VALUE(COLUMN_X, i) / width)),
         float_bits(floorf(0.6f * VALUE(COLUMN_Y, i) / width)),
         mixed ? 0 : float_bits(floorf(VALUE(COLUMN_HEIGHT, i) / sqrtf(power_of_two_below(up))))}};
    return likeness;
}

DEVICE_FN bool is_present(const RegroupArgs *args, size_t i) {
    return VALUE(COLUMN_AGE, i) > AGE_GONE && pool_weight(&args->pool, i) > 0.0f;
}

// The top bits of a key are the puff's size, so that neighbours in the pool have like work to do.
DEVICE_FN void find_key(const RegroupArgs *args, size_t i) {
    enum { SIZE_BITS = 4 };
    Likeness likeness = likeness_of(args, i);
    uint32_t hash = args->merges && is_present(args, i) ? 0 : (uint32_t)i + 1;
    UNROLL for (int k = 0; k < LIKENESS_WORDS; k++) {
        hash = (hash ^ likeness.word[k]) * 0x9e3779b1u;
        hash ^= hash >> 15;
    }
    uint32_t size = (uint32_t)clampi((int)(likeness.word[3] >> 23) - 127, 0, (1 << SIZE_BITS) - 1);
    args->keys[i] =
        size << (MERGE_KEY_BITS - SIZE_BITS) | hash >> (32 - MERGE_KEY_BITS + SIZE_BITS);
    args->order[i] = (uint32_t)i;
}
DEFINE_KERNEL(puff_find_keys, RegroupArgs, find_key)

// Keeps the amounts, the centre and the variances of the two together.
DEVICE_FN void absorb(const RegroupArgs *args, size_t into, size_t from) {
    float weight = pool_weight(&args->pool, from);
    float share = weight / (weight + pool_weight(&args->pool, into)), both = share * (1.0f - share);
    float east = VALUE(COLUMN_X, from) - VALUE(COLUMN_X, into);
    float north = VALUE(COLUMN_Y, from) - VALUE(COLUMN_Y, into);
    float up = VALUE(COLUMN_HEIGHT, from) - VALUE(COLUMN_HEIGHT, into);
    for (int column = 0; column < PUFF_LAST_U; column++)
        if (column != COLUMN_TAG && column != PUFF_SETTLING)
            VALUE(column, into) = mixf(VALUE(column, into), VALUE(column, from), share);
    VALUE(PUFF_ACROSS, into) += 0.5f * both * (east * east + north * north);
    VALUE(PUFF_UP, into) += both * up * up;
    VALUE(PUFF_LAST_U, into) = WIND_UNKNOWN;
    for (int s = 0; s < args->pool.species_count; s++)
        *pool_amount(&args->pool, s, into) += *pool_amount(&args->pool, s, from);
    VALUE(COLUMN_AGE, from) = AGE_GONE;
}

typedef enum { FATE_STAY, FATE_CROSS, FATE_CUT, FATE_SHEAR } FateKind;

// Against the lid, a puff counts as the even slab that has its mean and variance.
typedef struct {
    FateKind kind;
    Profile profile;
    float bottom, top, share_below;
} Fate;

DEVICE_FN Fate fate_of(const RegroupArgs *args, size_t i) {
    float edge = VALUE(PUFF_EDGE, i), up = VALUE(PUFF_UP, i), lid = args->lid;
    Mirrors mirrors = mirrors_of(edge);
    Fate fate = {FATE_STAY, profile_of(VALUE(COLUMN_HEIGHT, i), up, mirrors), 0.0f, 0.0f, 0.0f};
    fate.bottom = maxf(fate.profile.mean - 1.7320508f * fate.profile.deviation, mirrors.floor);
    fate.top = minf(fate.profile.mean + 1.7320508f * fate.profile.deviation, mirrors.ceiling);
    fate.share_below =
        clampf((lid - fate.bottom) / maxf(fate.top - fate.bottom, 1e-3f), 0.0f, 1.0f);
    float astray = edge < 0.0f ? fate.share_below : 1.0f - fate.share_below;
    // Grains settle through the floor of the air above the lid.
    bool sinks =
        edge < 0.0f && VALUE(PUFF_SETTLING, i) > 0.0f && VALUE(COLUMN_HEIGHT, i) <= mirrors.floor;
    // However little of a puff a falling lid leaves under it, that part is what the ground sees.
    bool grounded = edge > 0.0f && fate.bottom < 0.1f * lid;
    if ((astray > 0.98f && !grounded) || sinks)
        fate.kind = FATE_CROSS;
    else if (astray > 0.2f)
        fate.kind = FATE_CUT;
    else if (args->brood.count > 1 && squaref(VALUE(PUFF_SHEAR, i)) > VALUE(PUFF_ACROSS, i) &&
             up < 0.25f * squaref(mirrors.ceiling - mirrors.floor))
        fate.kind = FATE_SHEAR;
    return fate;
}

DEVICE_FN uint32_t offspring_count(const RegroupArgs *args, size_t i) {
    FateKind kind = fate_of(args, i).kind;
    return kind == FATE_SHEAR ? (uint32_t)args->brood.count : kind == FATE_CUT ? 2 : 1;
}

// The first of a run of equal keys does the work of them all. Unlike puffs can share a key.
DEVICE_FN void merge_run(const RegroupArgs *args, size_t first) {
    if (first > 0 && args->keys[first - 1] == args->keys[first])
        return;
    size_t end = first + 1;
    while (end < args->pool.count && args->keys[end] == args->keys[first])
        end++;
    for (size_t a = first; a < end; a++) {
        size_t i = args->order[a];
        args->places[a] = 0;
        if (!is_present(args, i))
            continue;
        Likeness own = likeness_of(args, i);
        for (size_t b = a + 1; args->merges && b < end; b++) {
            Likeness other = likeness_of(args, args->order[b]);
            bool alike = is_present(args, args->order[b]);
            UNROLL for (int k = 0; k < LIKENESS_WORDS; k++) {
                alike &= own.word[k] == other.word[k];
            }
            if (alike)
                absorb(args, i, args->order[b]);
        }
        args->places[a] = offspring_count(args, i);
    }
}
DEFINE_KERNEL(puff_merge, RegroupArgs, merge_run)

typedef struct {
    float share, height, variance, edge;
} Child;

// Each part of a slab that the lid cuts leans on the lid, unless it fills the layer under it.
DEVICE_FN Child cut_child(const Fate *fate, float lid, bool above) {
    float share_above = 1.0f - fate->share_below;
    Child child = {above ? share_above : 1.0f - share_above, lid,
                   squaref(above ? fate->top - lid : lid - fate->bottom) / 3.0f,
                   above ? -lid : lid};
    if (!above && fate->bottom < 0.1f * lid)
        child.variance = 1.7f * lid * lid;
    return child;
}

DEVICE_FN Child child_of(const RegroupArgs *args, size_t i, const Fate *fate, int n) {
    Child child = {1.0f, VALUE(COLUMN_HEIGHT, i), VALUE(PUFF_UP, i), VALUE(PUFF_EDGE, i)};
    float lid = args->lid;
    if (fate->kind == FATE_CUT)
        return cut_child(fate, lid, n == 1);
    if (fate->kind == FATE_CROSS) {
        bool down = child.edge < 0.0f;
        child.height = down ? minf(fate->profile.mean, -child.edge > lid ? -child.edge : lid)
                            : maxf(fate->profile.mean, lid);
        child.variance = squaref(fate->profile.deviation);
        child.edge = down ? lid : -lid;
        if (down && child.height > lid) // it has sunk to where the lid once was, and goes on
            child.edge = -lid;
        return child;
    }
    if (child.edge > 0.0f && (lid > child.edge || fate->top <= lid))
        child.edge = lid;
    if (fate->kind == FATE_SHEAR) {
        Mirrors mirrors = mirrors_of(child.edge);
        float sign = 1.0f,
              offset = 0.5f * (float)(2 * n + 1 - args->brood.count) * args->brood.spacing;
        child.share = args->brood.shares[n];
        child.height = reflect_height(child.height + offset * sqrtf(child.variance), mirrors.floor,
                                      mirrors.ceiling, &sign);
        child.variance *= args->brood.variance;
    }
    return child;
}

DEVICE_FN void split_puff(const RegroupArgs *args, size_t a) {
    int count = (int)(args->places[a + 1] - args->places[a]);
    if (count == 0)
        return;
    size_t i = args->order[a];
    const Pool *next = &args->next;
    Fate fate = fate_of(args, i);
    for (int n = 0; n < count; n++) {
        size_t k = args->places[a] + (size_t)n;
        Child child = child_of(args, i, &fate, n);
        for (int column = 0; column < PUFF_COLUMNS; column++)
            *pool_at(next, column, k) = VALUE(column, i);
        for (int s = 0; s < next->species_count; s++)
            *pool_amount(next, s, k) = child.share * *pool_amount(&args->pool, s, i);
        *pool_at(next, COLUMN_HEIGHT, k) = child.height;
        *pool_at(next, PUFF_UP, k) = maxf(child.variance, LEAST_VARIANCE);
        *pool_at(next, PUFF_EDGE, k) = child.edge;
        if (fate.kind != FATE_STAY) {
            *pool_at(next, PUFF_SHEAR, k) = 0.0f;
            *pool_at(next, PUFF_LAST_U, k) = WIND_UNKNOWN;
        }
    }
}
DEFINE_KERNEL(puff_split, RegroupArgs, split_puff)
