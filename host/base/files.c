#include "base/files.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *file_on_disk(Arena *arena, const char *path) {
    char *name = arena_format(arena, "%s%s", *path == '/' ? "/." : "./", path), *end = name;
    for (const char *c = name; c && *c; c++)
        if (c[0] != '/' || c[1] != '/')
            *end++ = *c;
    if (name)
        *end = '\0';
    return name;
}

const char *file_folder(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    return arena_text(arena, path, slash ? (size_t)(slash + 1 - path) : 0);
}

// A working folder that cannot be reached from the root leaves the name as it is.
Status file_pin(Arena *arena, const char *given, FileName *name) {
    char folder[PATH_MAX] = "";
    TRY_MEMORY(given);
    bool pins = *given != '/' && getcwd(folder, sizeof folder) && access(folder, X_OK) == 0;
    TRY_MEMORY(name->given = arena_format(arena, "%s", given));
    TRY_MEMORY(name->path = pins ? arena_format(arena, "%s/%s", folder, given) : name->given);
    return OK;
}

bool files_are_one(const char *path, const char *other_path) {
    struct stat one, other;
    return stat(path, &one) == 0 && stat(other_path, &other) == 0 && S_ISREG(one.st_mode) &&
           one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}
