// NOAA's Integrated Surface Database.
#pragma once

#include "air/weather/stations.h"

// `text` is the whole file.
bool isd_recognises(const char *text);
Status isd_read(StationFile *file, char *text);
