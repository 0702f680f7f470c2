// How much of the host's memory this process may still take.
#pragma once

#include <stddef.h>

// The least that the machine, its control groups, a Slurm job and ulimit leave.
size_t host_memory_available(void);
// The rest of the first line of a system file that starts with `label`; empty if there is none.
const char *system_fact(const char *path, const char *label, char *line, int size);
