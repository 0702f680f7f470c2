// The `weather` group of a case.
#pragma once

#include "case/settings.h"

typedef struct {
    const Node *node;
} WeatherSettings;

extern const Setting weather_settings[];
