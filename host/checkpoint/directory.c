#include "checkpoint/directory.h"

#include <string.h>

CheckpointName checkpoint_member_name(const char *name, const char *member) {
    CheckpointName whole = {0};
    int length =
        snprintf(whole.text, sizeof whole.text, "%s%s%s", name, *member ? "/" : "", member);
    return *name && length < (int)sizeof whole.text ? whole : (CheckpointName){0};
}

// Latest first, since the parts of a piece mostly follow each other.
CheckpointPiece *directory_find(const CheckpointDirectory *directory, const char *name) {
    for (size_t k = directory->count; k-- > 0;)
        if (strcmp(directory->pieces[k].name.text, name) == 0)
            return &directory->pieces[k];
    return NULL;
}

Status directory_add(Arena *arena, CheckpointDirectory *directory, CheckpointName name,
                     StoredType type, CheckpointExtent extent) {
    CheckpointPiece *piece = directory_find(directory, name.text);
    if (!piece) {
        TRY_APPEND(arena, directory->pieces, directory->count,
                   ((CheckpointPiece){name, .type = type}));
        piece = &directory->pieces[directory->count - 1];
    }
    if (piece->type != type)
        return BAD_INPUT("\"%s\" has two types", name.text);
    if (extent.count == 0)
        return OK;
    extent.first = piece->count;
    piece->count += extent.count;
    TRY_APPEND(arena, piece->extents, piece->extent_count, extent);
    return OK;
}

const CheckpointExtent *directory_extent(const CheckpointPiece *piece, uint64_t value) {
    size_t low = 0, high = piece->extent_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(piece->extents[middle].first <= value ? &low : &high) = middle;
    }
    return &piece->extents[low];
}
