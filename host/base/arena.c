#include "base/arena.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

typedef struct ArenaBlock {
    struct ArenaBlock *next;
    max_align_t memory[];
} ArenaBlock;

#ifdef __SANITIZE_ADDRESS__
enum { SHARED_BLOCK_BYTES = 0 }; // one block a request, so that overruns are caught
#else
enum { SHARED_BLOCK_BYTES = 1 << 16 };
#endif
enum { ALIGNMENT = _Alignof(max_align_t), FIRST_CAPACITY = 4 };

static void *add_block(Arena *arena, size_t bytes) {
    ArenaBlock *block = calloc(1, sizeof *block + bytes);
    if (!block)
        return NULL;
    block->next = arena->blocks;
    arena->blocks = block;
    return block->memory;
}

void *arena_allocate(Arena *arena, size_t count, size_t item_size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, item_size, &bytes) || bytes > PTRDIFF_MAX / 2)
        return NULL;
    if (bytes == 0 || bytes > SHARED_BLOCK_BYTES / 8)
        return add_block(arena, bytes);
    bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (bytes > arena->room_bytes) {
        char *room = add_block(arena, SHARED_BLOCK_BYTES);
        if (!room)
            return NULL;
        arena->room = room;
        arena->room_bytes = SHARED_BLOCK_BYTES;
    }
    arena->room_bytes -= bytes;
    return arena->room + arena->room_bytes;
}

char *arena_text(Arena *arena, const char *text, size_t length) {
    char *copy = arena_allocate(arena, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        return NULL;
    char *copy = arena_text(arena, text, (size_t)length);
    free(text);
    return copy;
}

// The capacity is implied by the count: the next power of two.
void *arena_grow(Arena *arena, void *array, size_t count, size_t item_size) {
    if (count == 0)
        return arena_allocate(arena, FIRST_CAPACITY, item_size);
    if (count < FIRST_CAPACITY || (count & (count - 1)) != 0)
        return array;
    void *longer = arena_allocate(arena, 2 * count, item_size);
    return longer ? memcpy(longer, array, count * item_size) : NULL;
}

void arena_release(Arena *arena) {
    while (arena->blocks) {
        ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    *arena = (Arena){0};
}
