// Finds a name among many, in any letter case.
#pragma once

#include "base/arena.h"

typedef struct {
    struct IndexedName {
        const char *name;
        size_t place;
    } * items;
    size_t count;
} NameIndex;

// Add every name, then sort. The names must outlast the index. Start as {0}.
Status name_index_add(Arena *arena, NameIndex *index, const char *name);
void name_index_sort(NameIndex *index);
// Gives the place of the first that was added. False if there is none.
bool name_index_find(const NameIndex *index, const char *name, size_t *place);
