// Names of files.
#pragma once

#include "base/arena.h"

// The same file under a name that GDAL and NetCDF cannot take for a URL, a virtual file system or
// a connection string. NULL if memory runs out.
const char *file_on_disk(Arena *arena, const char *path);
// Empty, or ends with "/". NULL if memory runs out.
const char *file_folder(Arena *arena, const char *path);
// A file as the user named it, for messages, and by a path that outlasts a change of folder.
typedef struct {
    const char *given, *path;
} FileName;
Status file_pin(Arena *arena, const char *given, FileName *name);
// Whether both exist and are one file, through whatever links.
bool files_are_one(const char *path, const char *other_path);
// Whether an open file is the one that has this name now.
bool file_is_at(int file, const char *path);
// The name that a chain of links ends in, whether or not that exists. NULL if memory runs out.
const char *file_behind_links(Arena *arena, const char *path);
// Whether it exists and may not be written. Its mode counts even for the superuser.
bool file_is_protected(const char *path);
