#include "models/dsmc/polygon_clip.h"

Status dsmc_clip_polygon(Arena *arena, int axis, double limit, double sign, DsmcPolygon *corners) {
    DsmcPolygon kept = {0};
    for (int a = 0; a < 2; a++)
        TRY_ALLOCATE(arena, kept.at[a], 2 * corners->count + 1);
    const double *across = corners->at[axis], *along = corners->at[1 - axis];
    for (size_t k = 0; k < corners->count; k++) {
        size_t next = (k + 1) % corners->count;
        double from = sign * (across[k] - limit), to = sign * (across[next] - limit);
        if (from <= 0) {
            kept.at[axis][kept.count] = across[k];
            kept.at[1 - axis][kept.count++] = along[k];
        }
        if (from * to < 0) {
            kept.at[axis][kept.count] = limit;
            kept.at[1 - axis][kept.count++] =
                along[k] + (along[next] - along[k]) * from / (from - to);
        }
    }
    *corners = kept;
    return OK;
}
