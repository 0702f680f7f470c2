// Formats that people bring and that are not read, each with a way to convert it.
#pragma once

#include "base/status.h"

// Refuses a file that starts as one of them does.
Status foreign_format_refuse(const char *path, const char *bytes, size_t size);
// The same, from the file itself. One that cannot be opened passes.
Status foreign_file_refuse(const char *path);
