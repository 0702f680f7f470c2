// Host memory that is freed all at once, so an early return leaks nothing.
#pragma once

#include "base/status.h"

// Starts as {0}.
typedef struct {
    struct ArenaBlock *blocks;
    char *room; // what is left of the block that small requests share
    size_t room_bytes;
} Arena;

// Each returns NULL when memory runs out. Memory comes zeroed.
void *arena_allocate(Arena *arena, size_t count, size_t item_size);
char *arena_text(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);
// The array, or a longer copy of it, with room for one more than `count` items. Use it for every
// item from the first.
void *arena_grow(Arena *arena, void *array, size_t count, size_t item_size);

void arena_release(Arena *arena);

// Points `pointer` at `count` new items, or returns a failure.
#define TRY_ALLOCATE(arena, pointer, count) \
    TRY_MEMORY((pointer) = arena_allocate(arena, count, sizeof *(pointer)))
// Adds `item` to a growing array, or returns a failure.
#define TRY_APPEND(arena, array, count, item) \
    do { \
        TRY_MEMORY((array) = arena_grow(arena, array, count, sizeof *(array))); \
        (array)[count] = (item); \
        (count)++; \
    } while (0)
