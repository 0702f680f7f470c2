// Tells what a field of a forecast holds, and how high, from its names.
#pragma once

#include "air/weather/settings.h"
#include "case/units.h"

typedef enum {
    BAND_PART_U,
    BAND_PART_V,
    BAND_PART_SPEED,
    BAND_PART_DIRECTION,
    BAND_PART_TEMPERATURE,
    BAND_PART_CLOUD
} BandPart;
enum { BAND_PART_COUNT = BAND_PART_CLOUD + 1 };

// Empty for what the file does not say.
typedef struct {
    const char *name, *standard_name, *abbreviation;
    const char *long_name, *coordinates;
} FieldNames;

typedef struct {
    bool is_wanted;
    bool seems_on_pressure; // it would be wanted, but for that
    BandPart part;
    double height; // NaN if the names give none
} FieldMeaning;

FieldMeaning field_meaning(const GriddedFileSettings *file, FieldNames names);
const char *field_part_name(BandPart part);
const char *field_part_unit(BandPart part);
Status field_conversion(BandPart part, FieldNames names, const char *unit, Conversion *to_si);
// The variable that the case names for a part, or NULL.
const char *field_given_name(const GriddedFileSettings *file, BandPart part);
