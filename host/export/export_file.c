#include "export/export_file.h"

#include <errno.h>
#include <string.h>

Status export_open(const char *path, FILE **file) {
    *file = fopen(path, "wb");
    return *file ? OK : BAD_INPUT("%s: cannot write: %s", path, strerror(errno));
}

Status export_close(const char *path, FILE *file) {
    bool failed = ferror(file);
    return fclose(file) != 0 || failed ? FAILED("%s: cannot write: %s", path, strerror(errno)) : OK;
}
