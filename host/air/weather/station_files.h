// Reads files of stations or soundings, and tells their formats apart.
#pragma once

#include "air/weather/stations.h"

// Reads every file, and finishes the network.
Status stations_read(StationNetwork *network, const StationFileSettings *files, size_t count);
