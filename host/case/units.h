// Units, through UDUNITS-2.
#pragma once

#include "base/status.h"

// wanted = scale * given + offset
typedef struct {
    double scale, offset;
} Conversion;

Status units_conversion(const char *given, const char *wanted, Conversion *conversion);
bool units_known(const char *unit);

// Reads "2.5" or "2.5 km" as a number of `unit`. With a NULL unit, only a bare number will do.
Status units_parse(const char *text, const char *unit, double *value);
