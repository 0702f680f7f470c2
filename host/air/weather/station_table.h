// Stations and soundings in delimited text: plain tables, and those of ASOS, WindNinja and Wyoming.
#pragma once

#include "air/weather/stations.h"

Status station_table_read(StationFile *file, char *text);
