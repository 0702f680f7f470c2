// Soundings of IGRA2, and the University of Wyoming's text list.
#pragma once

#include "air/weather/stations.h"

// `text` is the whole file.
bool igra_recognises(const char *text);
Status igra_read(StationFile *file, char *text);
bool wyoming_recognises(const char *text);
Status wyoming_read(StationFile *file, char *text);
