// Reads checkpoints of format 4, whose bytes have no names. A frozen function of each model that
// wrote them says, in their order, which piece of today each stretch of the file is.
//
// Members are given as text, such as "level:f depth:f": each has a name and a StoredType, and they
// lie without gaps. A plain number has no name (":d"), and "-" is one that is no longer read. A
// name that is given again adds to its piece.
#pragma once

#include "checkpoint/checkpoint.h"

bool format4_has_more(const Checkpoint *checkpoint);

// An item is an array after its size in 8 bytes. This looks at the size of the next one.
uint64_t format4_next_bytes(Checkpoint *checkpoint);
void format4_item(Checkpoint *checkpoint, const char *name, const char *members);

// A section is a list of blocks, each after its rank and size, that ends with an empty one.
typedef struct {
    const char *name, *members;
    bool by_column;     // a block holds one member after another, not one struct after another
    const char *prefix; // the name of a uint64 with which each block starts; NULL if none does
} Format4Section;
void format4_section(Checkpoint *checkpoint, Format4Section section);
