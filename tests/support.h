// What the C tests share.
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/arena.h"
#include "device/device.h"

// A cmocka assertion returns through longjmp, which analysers cannot see.
#define require(condition, ...) \
    do { \
        if (!(condition)) { \
            fail_msg(__VA_ARGS__); \
            abort(); \
        } \
    } while (0)

#define assert_ok(call) require((call) == OK, "%s", spindrift_message())
#define assert_refused(call, words) \
    require((call) == SPINDRIFT_BAD_INPUT && strstr(spindrift_message(), words), \
            "expected \"%s\", got \"%s\"", words, spindrift_message())
#define assert_near(value, expected, tolerance) \
    require(fabs((double)(value) - (double)(expected)) <= (tolerance), "%s is %.9g, not %.9g", \
            #value, (double)(value), (double)(expected))

// Freed when the program ends, as are the files and the device.
Arena *test_arena(void);
// Writes a file in a temporary folder and returns its path.
const char *test_file(const char *name, const char *text);
// Opens the back end that the command line names. Exits as skipped if it has no device.
Device *test_open_device(int argc, char **argv);
// Uniform in [0, 1), from a fixed seed.
double test_random(void);
