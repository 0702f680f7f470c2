#include "base/name_index.h"

#include <stdlib.h>
#include <strings.h>

Status name_index_add(Arena *arena, NameIndex *index, const char *name) {
    struct IndexedName item = {name, index->count};
    TRY_APPEND(arena, index->items, index->count, item);
    return OK;
}

static int compare_names(const void *first, const void *second) {
    const struct IndexedName *a = first, *b = second;
    int order = strcasecmp(a->name, b->name);
    return order ? order : a->place < b->place ? -1 : 1;
}

void name_index_sort(NameIndex *index) {
    if (index->count > 0)
        qsort(index->items, index->count, sizeof *index->items, compare_names);
}

bool name_index_find(const NameIndex *index, const char *name, size_t *place) {
    size_t low = 0, high = index->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (strcasecmp(index->items[middle].name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == index->count || strcasecmp(index->items[low].name, name) != 0)
        return false;
    return *place = index->items[low].place, true;
}
