#include "export/export_file.h"

#include <errno.h>
#include <string.h>

#include "base/files.h"

Status export_open(const char *path, FILE **file) {
    if (file_is_protected(path))
        return BAD_INPUT("%s: cannot write: the file is write-protected", path);
    *file = fopen(path, "wb");
    return *file ? OK : BAD_INPUT("%s: cannot write: %s", path, strerror(errno));
}

Status export_close(const char *path, FILE *file) {
    bool failed = ferror(file);
    return fclose(file) != 0 || failed ? FAILED("%s: cannot write: %s", path, strerror(errno)) : OK;
}

// An apostrophe keeps a spreadsheet from running a name as a formula.
void export_print_cell(const char *const *parts, size_t count, FILE *file) {
    const char *start = "";
    for (size_t k = 0; k < count && !*start; k++)
        start = parts[k] + strspn(parts[k], " ");
    fputs(*start && strchr("=+-@\t\r\n", *start) ? "\"'" : "\"", file);
    for (size_t k = 0; k < count; k++)
        for (const char *c = parts[k]; *c; c++)
            fprintf(file, *c == '"' ? "\"\"" : "%c", *c);
    fputc('"', file);
}
