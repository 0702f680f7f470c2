#include "run/claim.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

// A file system without locks leaves the run unprotected, and one that cannot be written is
// reported when the results are.
Status claim_take(Arena *arena, FileName output, OutputClaim *claim) {
    enum { MOST_TRIES = 8 };
    const char *target = file_behind_links(arena, output.path);
    const char *folder = target ? file_folder(arena, target) : NULL;
    const char *path =
        folder ? arena_format(arena, "%s.%s.lock", folder, target + strlen(folder)) : NULL;
    TRY_MEMORY(path);
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (file < 0)
            return OK;
        if (flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            close(file);
            return BAD_INPUT("%s: another run is writing these results. Wait for it, or give this "
                             "one another name with -o",
                             output.given);
        }
        if (file_is_at(file, path)) // and not removed meanwhile, by a run that has ended
            return *claim = (OutputClaim){path, file}, OK;
        close(file);
    }
    return OK;
}

void claim_release(OutputClaim *claim) {
    if (!claim->path)
        return;
    unlink(claim->path);
    close(claim->file);
    claim->path = NULL;
}
