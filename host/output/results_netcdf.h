// Results in an open CF-1.10 NetCDF-4 file. An int that is returned is NetCDF's code.
#pragma once

#include "geo/crs.h"
#include "output/results.h"

// Records as they are stored: the coordinates, then each variable on the axis in its own type.
typedef struct {
    Axis *axis; // NULL for the variables that do not grow
    size_t first, count;
    void *values;
    // Or else some rows of one variable that has a source, as floats.
    const Variable *variable;
    Share rows;
} Batch;

// The most values in a chunk, which is whole rows of a map.
enum { LARGEST_CHUNK = 1 << 20 };

size_t batch_bytes(const Results *results, const Axis *axis, size_t count);
// Fills it with the present values.
Status batch_pack(const Results *results, Batch batch);

// Axes and variables get the same ids in every file.
int netcdf_define_results(int file, Results *results, const GridMapping *mapping);
int netcdf_put_batch(int file, const Results *results, Batch batch);

// Copies the records in each axis's gap and, if `fixed`, the variables that do not grow.
int netcdf_copy_gaps(int from, int to, const Results *results, bool fixed);

// For a thread other than the one that first called NetCDF, in which HDF5 would print its errors.
void netcdf_silence_thread(void);
