// Files that are packed: zip and tar archives, and what gzip, bzip2 or xz has compressed.
#pragma once

#include "base/arena.h"

typedef struct {
    const char *name; // without its folders
    char *bytes;      // followed by a zero
    size_t size;
} PackedMember;

typedef struct {
    PackedMember *items;
    size_t count;
} PackedMembers;

// Judges by the first bytes, since downloads are saved under any name.
bool packed_recognises(const char *path);
// Their names and sizes alone. Refuses an archive that is over the limits.
Status packed_list(Arena *arena, const char *path, PackedMembers *members);
// The same with their bytes, which take no memory until the limits are known to hold.
Status packed_read(Arena *arena, const char *path, PackedMembers *members);
// The bytes of the only file within, or of the data among the files that describe it.
Status packed_read_lone(Arena *arena, const char *path, PackedMember *member);

typedef struct {
    char text[256];
} PackedName;
// That of the lone file within; or the file's own, if it is not packed or holds several.
PackedName packed_inner_name(const char *path);
