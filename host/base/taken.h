// What the readers took from each file, for `check` to print.
#pragma once

#include "base/arena.h"

// Starts as {arena}.
typedef struct {
    Arena *arena;
    struct TakenNote {
        const char *path, *text;
    } * notes;
    size_t count;
} TakenList;

// Notes on this thread go to the list from now on; with NULL, nowhere.
void taken_collect(TakenList *list);
void taken_note(const char *path, const char *format, ...) PRINTF_LIKE(2);
void taken_print(const TakenList *list, FILE *stream);
