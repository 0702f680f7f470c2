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

bool file_is_at(int file, const char *path) {
    struct stat opened, named;
    return fstat(file, &opened) == 0 && stat(path, &named) == 0 && opened.st_dev == named.st_dev &&
           opened.st_ino == named.st_ino;
}

const char *file_behind_links(Arena *arena, const char *path) {
    enum { MOST_LINKS = 40 };
    char target[PATH_MAX];
    for (int k = 0; path && k < MOST_LINKS; k++) {
        ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0)
            break;
        const char *folder = *target == '/' ? "" : file_folder(arena, path);
        path = folder ? arena_format(arena, "%s%.*s", folder, (int)length, target) : NULL;
    }
    return path;
}

bool file_is_protected(const char *path) {
    struct stat found;
    return stat(path, &found) == 0 &&
           (!(found.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) || access(path, W_OK) != 0);
}
