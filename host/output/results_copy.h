// Carries the records of an interrupted run over to its new file. Copying leaves out those written
// after the checkpoint, and keeps the old file whole until the new one is.
#pragma once

#include "output/results.h"

// Copies as many records as each axis counts, and the fixed variables, into the open file.
Status results_copy_earlier(Results *results, const char *path);
