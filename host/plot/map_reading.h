// Reads a map of water no finer than a picture can show, a band of rows at a time.
#pragma once

#include "plot/plot.h"

// Reads a variable at the plot's cuts. A map of water with more than `most` cells along a side is
// read in square blocks. A block holds the greatest of its flood depths, so that a flooded strip is
// never lost, or else the mean of its values, if at least half of its cells have one.
Status map_read(const Plot *plot, const char *variable, size_t most, Section *section);
