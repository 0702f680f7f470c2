// Finds what each column of a table of stations or soundings holds.
#pragma once

#include "air/weather/stations.h"

typedef enum {
    STATION_X,
    STATION_Y,
    STATION_LON,
    STATION_LAT,
    STATION_HEIGHT,
    STATION_ALTITUDE,
    STATION_SPEED,
    STATION_DIRECTION,
    STATION_U,
    STATION_V,
    STATION_TEMPERATURE,
    STATION_CLOUD,
    STATION_RAIN,
    STATION_SIGMA_THETA,
    STATION_OBUKHOV_LENGTH,
    STATION_USTAR,
    STATION_LID,
    STATION_FIELD_COUNT
} StationField;

enum { STATION_SKY_LAYERS = 4 };
#define STATION_NO_COLUMN SIZE_MAX

typedef struct {
    size_t of_field[STATION_FIELD_COUNT];
    size_t units_of_field[STATION_FIELD_COUNT]; // WindNinja gives units row by row
    size_t name, time, date, stability, system, sky[STATION_SKY_LAYERS];
    RainKind rain;
    double wind_height; // from a heading such as speed_80m; else NaN
} StationColumns;

// Gives the table's columns their units too, and warns of what it leaves out or has to assume.
Status station_columns_find(const StationFile *file, Table *table, StationColumns *columns);
// The unit that a field is wanted in; NULL for none.
const char *station_field_unit(StationField field);
// A unit as meteorologists write it, in the spelling of UDUNITS.
const char *weather_unit(const char *unit);

enum { STATION_MOST_RAIN = 99 }; // mm/h or mm: a mark such as 99.9 beyond it is a gap
