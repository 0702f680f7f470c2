// Whole files as bytes or as text. One that is packed is unpacked first.
#pragma once

#include "base/arena.h"

// They are followed by a zero.
Status text_read_bytes(Arena *arena, const char *path, char **bytes, size_t *size);
// As UTF-8 with "\n" line ends, from UTF-8, UTF-16, Windows-1252, GBK or Shift-JIS.
Status text_read_file(Arena *arena, const char *path, char **text);
// The same from any encoding that iconv knows, if that is not NULL.
Status text_read_encoded(Arena *arena, const char *path, const char *encoding, char **text);
// The same from bytes in memory.
Status text_decode(Arena *arena, const char *path, const char *encoding, char *bytes, size_t size,
                   char **text);
