// Where the values of each named piece lie in a checkpoint file.
#pragma once

#include "base/files.h"
#include "checkpoint/layout.h"

typedef struct {
    char text[112];
} CheckpointName;

// Values that one rank saved, `stride` bytes apart.
typedef struct {
    uint64_t offset, count, stride;
    int rank;
    uint64_t first; // its place in the piece
} CheckpointExtent;

typedef struct {
    CheckpointName name;
    StoredType type;
    uint64_t count;
    CheckpointExtent *extents; // in the order of the ranks
    size_t extent_count;
} CheckpointPiece;

typedef struct {
    CheckpointPiece *pieces;
    size_t count;
} CheckpointDirectory;

// NAME/MEMBER, or NAME for a member without a name. Empty if that is too long.
CheckpointName checkpoint_member_name(const char *name, const char *member);

// NULL if there is none.
CheckpointPiece *directory_find(const CheckpointDirectory *directory, const char *name);
// Adds values to the end of a piece, which need not exist yet.
Status directory_add(Arena *arena, CheckpointDirectory *directory, CheckpointName name,
                     StoredType type, CheckpointExtent extent);
// The extent that holds a value, which must be in the piece.
const CheckpointExtent *directory_extent(const CheckpointPiece *piece, uint64_t value);
