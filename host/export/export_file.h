// Files that an export writes itself.
#pragma once

#include "base/status.h"

Status export_open(const char *path, FILE **file);
// Closes the file, and says whether all that was written reached it.
Status export_close(const char *path, FILE *file);
// A quoted cell of a CSV file, made of these pieces of text.
void export_print_cell(const char *const *parts, size_t count, FILE *file);
