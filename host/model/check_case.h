// A model's case for `devices --check`. It needs no other file. It is short enough that rounding
// has not yet sent a chaotic flow its own way, and its fields depend on every stage of a step.
#pragma once

#include <stddef.h>

enum { CHECK_SIZES = 5, CHECK_GROWTH = 8, CHECK_FIELDS = 3 };

typedef struct {
    const char *text;
    // The rest of the text. Each size is at most about CHECK_GROWTH times the work of the last.
    const char *sizes[CHECK_SIZES];
    const char *fields[CHECK_FIELDS]; // to compare
    double tolerance;                 // on the RMS difference of a field, over its RMS
    // Where rounding can send two runs down different random paths, a field is first averaged in
    // this many bands, and the tolerance falls with the noise as the size grows.
    size_t bands;
} CheckCase;
