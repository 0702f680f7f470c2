#pragma once

#include <netcdf.h>

// Passes a NetCDF error code up, in a function that returns one.
#define TRY_NC(call) \
    do { \
        int nc_code = (call); \
        if (nc_code != NC_NOERR) \
            return nc_code; \
    } while (0)
