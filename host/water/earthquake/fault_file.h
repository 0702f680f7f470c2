// The files that describe a fault as subfaults.
#pragma once

#include "case/table_format.h"
#include "water/earthquake/fault.h"

// SRCMOD's .fsp, the .param of USGS and UCSB, or a table. `slip_unit` is NULL to take the file's.
Status fault_read(Arena *arena, const char *path, const TableFormat *format, const char *slip_unit,
                  Fault *fault);

// The first two, in fault_segments.c. `slip_scale` is the metres in `slip_unit`, or NaN.
Status fault_read_segments(Arena *arena, char *text, bool is_fsp, double slip_scale, Fault *fault);
