#include "device/host_memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

const char *system_fact(const char *path, const char *label, char *line, int size) {
    const char *fact = "";
    FILE *file = fopen(path, "r");
    while (file && !*fact && fgets(line, size, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        line[strcspn(line, "\n")] = '\0';
        fact = line + strlen(label);
        fact += strspn(fact, " \t:");
    }
    if (file)
        fclose(file);
    return fact;
}

// Infinite for a word such as "max", or for nothing.
static double limit_in(const char *text, double unit) {
    unsigned long long number = text ? strtoull(text, NULL, 10) : 0;
    return number > 0 ? unit * (double)number : INFINITY;
}

// A job's limit stands on a group above the process's own, and a container's on the root.
static double least_on_the_way_up(const char *root, char *group, const char *file) {
    double least = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        char path[1200], line[64];
        *end = '\0';
        snprintf(path, sizeof path, "%s%s/%s", root, group, file);
        least = fmin(least, limit_in(system_fact(path, "", line, sizeof line), 1));
    }
    return least;
}

// Lines are "0::GROUP" in the second version, and "N:memory:GROUP" in the first.
static double control_group_limit(void) {
    char line[1024], root[] = "";
    double least = least_on_the_way_up("/sys/fs/cgroup", root, "memory.max");
    FILE *groups = fopen("/proc/self/cgroup", "r");
    while (groups && fgets(line, sizeof line, groups)) {
        char *older = strstr(line, ":memory:");
        line[strcspn(line, "\n")] = '\0';
        if (strncmp(line, "0::", 3) == 0)
            least = fmin(least, least_on_the_way_up("/sys/fs/cgroup", line + 3, "memory.max"));
        else if (older)
            least =
                fmin(least, least_on_the_way_up("/sys/fs/cgroup/memory", older + strlen(":memory:"),
                                                "memory.limit_in_bytes"));
    }
    if (groups)
        fclose(groups);
    return least;
}

// Some sites enforce it without control groups.
static double job_limit(void) {
    const double mebibyte = 1 << 20;
    return fmin(limit_in(getenv("SLURM_MEM_PER_NODE"), mebibyte),
                limit_in(getenv("SLURM_MEM_PER_CPU"), mebibyte) *
                    limit_in(getenv("SLURM_CPUS_ON_NODE"), 1));
}

static double left_under(struct rlimit limit, const char *use) {
    char line[128];
    if (limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    double used = limit_in(system_fact("/proc/self/status", use, line, sizeof line), 1024);
    return fmax((double)limit.rlim_cur - (isinf(used) ? 0 : used), 0);
}

size_t host_memory_available(void) {
    char line[128];
    double bytes = limit_in(system_fact("/proc/meminfo", "MemAvailable", line, sizeof line), 1024);
    if (isinf(bytes))
        bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, fmin(control_group_limit(), job_limit()));
    struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY}, data = space;
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    return (size_t)fmin(bytes, fmin(left_under(space, "VmSize"), left_under(data, "VmData")));
}
