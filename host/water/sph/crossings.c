#include "water/sph/crossings.h"

#include "sph/column.h"

static const float piece_length = 2;

// Of the window along a line through a place, the share that is in the domain.
static float share_within(const SphBasin *basin, Float3 at, Float3 across) {
    float low = -WINDOW_REACH, high = WINDOW_REACH;
    for (int a = 0; a < basin->dimensions - 1; a++) {
        float from = component(at, a), rate = component(across, a);
        if (fabsf(rate) < 1e-6f || basin->periodic[a])
            continue;
        float first = -from / rate, last = (component(basin->site.size, a) - from) / rate;
        low = maxf(low, minf(first, last)), high = minf(high, maxf(first, last));
    }
    return maxf(window_integral(high) - window_integral(low), 0.25f);
}

// Near a periodic side, a piece also meets the water beyond it.
static Status add_with_images(Arena *arena, const SphBasin *basin, SphSectionPiece piece,
                              SphSectionPiece **pieces, size_t *count) {
    Float3 middle = add_scaled3(piece.start, piece.along, (piece.first + piece.end) / 2);
    float shifts[2] = {0, 0}, reach = WINDOW_REACH + piece_length / 2;
    for (int a = 0; a < 2; a++) {
        float at = component(middle, a), size = component(basin->site.size, a);
        if (basin->periodic[a] && minf(at, size - at) < reach)
            shifts[a] = at < size / 2 ? size : -size;
    }
    for (int j = 0; j <= (shifts[1] != 0); j++)
        for (int i = 0; i <= (shifts[0] != 0); i++) {
            SphSectionPiece image = piece;
            image.start = add3(piece.start, vec3((float)i * shifts[0], (float)j * shifts[1], 0));
            TRY_APPEND(arena, *pieces, *count, image);
        }
    return OK;
}

// In a slice the particles lie at y = 0, so a section is one piece across that.
static Status add_pieces(Arena *arena, const SphBasin *basin, const WaterSection *section,
                         uint32_t index, SphSectionPiece **pieces, size_t *count) {
    Float3 from = sph_basin_place(basin, (double[]){section->from[0], section->from[1], 0});
    Float3 to = sph_basin_place(basin, (double[]){section->to[0], section->to[1], 0});
    if (basin->dimensions == 2) {
        from.y = section->to[1] < section->from[1] ? 0.5f : -0.5f;
        to = vec3(from.x, -from.y, 0);
    }
    from.z = to.z = 0;
    float length = length3(sub3(to, from));
    Float3 along = scale3(sub3(to, from), 1 / length);
    for (size_t k = 0; (float)k * piece_length < length; k++) {
        float first = (float)k * piece_length, end = minf(first + piece_length, length);
        float share = share_within(basin, add_scaled3(from, along, (first + end) / 2),
                                   vec3(along.y, -along.x, 0));
        TRY(add_with_images(arena, basin,
                            (SphSectionPiece){from, along, first, end, 1 / share, index}, pieces,
                            count));
    }
    return OK;
}

Status sph_crossings_start(const SphContext *context, const SphBasin *basin,
                           const WaterSection *sections, size_t count, SphCrossings *crossings) {
    SphSectionPiece *pieces = NULL;
    *crossings = (SphCrossings){.count = count};
    if (count == 0)
        return OK;
    for (uint32_t k = 0; k < count; k++)
        TRY(add_pieces(context->arena, basin, &sections[k], k, &pieces, &crossings->piece_count));
    TRY_ALLOCATE(context->arena, crossings->sums, 2 * count);
    TRY_ALLOCATE(context->arena, crossings->volumes, count);
    crossings->pieces =
        device_clone(context->device, pieces, crossings->piece_count, sizeof *pieces);
    crossings->device_sums =
        device_clone(context->device, crossings->sums, 2 * count, sizeof(int64_t));
    return OK;
}

void sph_crossings_release(Device *device, const SphCrossings *crossings) {
    device_free(device, crossings->pieces);
    device_free(device, crossings->device_sums);
}

void sph_crossings_follow(Device *device, const SphCrossings *crossings, const SphWater *water) {
    sph_sum_discharges(
        device, crossings->piece_count,
        &(SphSectionArgs){*water, crossings->pieces, crossings->device_sums, water->step.dt});
}

// The sums are whole numbers, so it does not matter how often they are collected.
static Status collect(const SphContext *context, const SphCrossings *crossings) {
    size_t bytes = 2 * crossings->count * sizeof(int64_t);
    device_download(context->device, crossings->sums, crossings->device_sums, bytes);
    device_zero(context->device, crossings->device_sums, bytes);
    TRY(sph_device_status(context));
    TRY(ranks_sum(context->ranks, crossings->sums, 2 * crossings->count));
    for (size_t k = 0; k < crossings->count; k++)
        crossings->volumes[k] += crossings->sums[k];
    return OK;
}

Status sph_crossings_read(const SphContext *context, const SphCrossings *crossings,
                          const SphBasin *basin, const SphWater *water,
                          const WaterSection *sections) {
    size_t count = crossings->count;
    double volume = SPH_TOTALS_UNIT * basin->scales.volume;
    if (count == 0)
        return OK;
    sph_sum_discharges(
        context->device, crossings->piece_count,
        &(SphSectionArgs){*water, crossings->pieces, crossings->device_sums + count, 1});
    TRY(collect(context, crossings));
    for (size_t k = 0; k < count; k++) {
        *sections[k].volume->values = (double)crossings->volumes[k] * volume;
        *sections[k].discharge->values =
            (double)crossings->sums[count + k] * volume / basin->scales.time;
    }
    return OK;
}

Status sph_crossings_checkpoint(const SphContext *context, const SphCrossings *crossings,
                                const char *name, Checkpoint *checkpoint) {
    if (crossings->count == 0)
        return OK;
    TRY(collect(context, crossings));
    CHECKPOINT_NUMBERS(checkpoint, name, crossings->volumes, crossings->count);
    return checkpoint->status;
}
