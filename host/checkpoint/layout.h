// How the items of an array lie in memory, so that each member can be stored under its own name.
#pragma once

#include "base/status.h"

// The values are in the file. They are the letters of Python's `struct` module.
typedef enum {
    STORED_UINT8 = 'B',
    STORED_INT32 = 'i',
    STORED_UINT32 = 'I',
    STORED_INT64 = 'q',
    STORED_UINT64 = 'Q',
    STORED_FLOAT = 'f',
    STORED_DOUBLE = 'd'
} StoredType;

// clang-format off
#define STORED_TYPE_OF(value) \
    _Generic((value), bool: STORED_UINT8, char: STORED_UINT8, uint8_t: STORED_UINT8, \
             int32_t: STORED_INT32, uint32_t: STORED_UINT32, int64_t: STORED_INT64, \
             uint64_t: STORED_UINT64, float: STORED_FLOAT, double: STORED_DOUBLE)
// clang-format on

// 0 for a letter that is no type.
static inline size_t stored_type_size(StoredType type) {
    switch (type) {
    case STORED_UINT8:
        return 1;
    case STORED_INT32:
    case STORED_UINT32:
    case STORED_FLOAT:
        return 4;
    case STORED_INT64:
    case STORED_UINT64:
    case STORED_DOUBLE:
        return 8;
    }
    return 0;
}

typedef struct {
    const char *name; // in the file; it stays when the member of the struct is renamed
    StoredType type;
    size_t offset;
    bool optional; // older checkpoints lack it, and loading one leaves its value as it is
} StoredMember;

typedef struct {
    size_t size; // of an item
    const StoredMember *members;
    size_t member_count;
} StoredLayout;

//   static const StoredMember cell_members[] = {{STORED("depth", Cell, depth)}, ...};
#define STORED(key, Struct, member) \
    .name = (key), .type = STORED_TYPE_OF(((Struct *)0)->member), .offset = offsetof(Struct, member)
#define STRUCT_LAYOUT(Struct, members) ((StoredLayout){sizeof(Struct), members, COUNT_OF(members)})
// Of an array of plain numbers, given a pointer to it.
#define NUMBERS_LAYOUT(array) \
    ((StoredLayout){sizeof *(array), &(StoredMember){"", .type = STORED_TYPE_OF(*(array))}, 1})
