// Every call that can fail returns a Status, and TRY passes it up. The message travels beside it.
#pragma once

#include "spindrift.h"

typedef spindrift_status Status;
#define OK SPINDRIFT_OK

#define TRY(call) \
    do { \
        Status tried = (call); \
        if (tried != OK) \
            return tried; \
    } while (0)

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

// The arguments may include the previous message.
void set_message(const char *format, ...) PRINTF_LIKE(1);
void warning(const char *format, ...) PRINTF_LIKE(1);

// Macros, so that compilers and analysers see which status comes back.
#define BAD_INPUT(...) (set_message(__VA_ARGS__), SPINDRIFT_BAD_INPUT)
#define FAILED(...) (set_message(__VA_ARGS__), SPINDRIFT_FAILED)

// For the pointers that a public call is given.
#define REQUIRE_ARGUMENT(pointer) \
    do { \
        if (!(pointer)) \
            return BAD_INPUT("%s: the argument \"%s\" is NULL", __func__, #pointer); \
    } while (0)

// Fails when an allocation gave NULL.
#define TRY_MEMORY(pointer) \
    do { \
        if (!(pointer)) \
            return FAILED("out of memory"); \
    } while (0)
