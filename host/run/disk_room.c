// Whether the results will fit the disk.
#include <sys/statvfs.h>

#include "base/text.h"
#include "run/simulation.h"

static double count_records(const Run *run, const Stream *stream) {
    const Timing *timing = &run->clock->timing;
    return isnan(stream->every)
               ? 1
               : ceil(timing->end / fmax(stream->every, timing->tick)) + stream->with_start;
}

static double free_bytes(Simulation *simulation) {
    Arena *arena = &simulation->run_arena;
    const char *path =
        simulation->output.path ? file_behind_links(arena, simulation->output.path) : "";
    const char *folder = path ? file_folder(arena, path) : NULL;
    struct statvfs disk;
    return folder && statvfs(*folder ? folder : ".", &disk) == 0 && disk.f_blocks > 0
               ? (double)disk.f_bavail * (double)disk.f_frsize
               : INFINITY;
}

// No record is larger than the state that it is made from.
bool simulation_may_fill_disk(Simulation *simulation) {
    const Run *run = &simulation->run;
    double records = 0;
    for (const Stream *stream = run->recorder.streams; stream; stream = stream->following)
        records += count_records(run, stream);
    return 2 * records * run->memory_needed * run->ranks->count > free_bytes(simulation);
}

static double field_bytes(const Results *results, const Axis *axis) {
    double bytes = 0;
    for (const Variable *variable = results->variables; variable; variable = variable->next)
        if (variable->growing == axis)
            bytes += (double)variable->count * (variable->info.precise ? 8 : 4);
    return axis ? bytes / (double)axis->info.length : bytes;
}

void simulation_warn_of_disk(Simulation *simulation) {
    const Run *run = &simulation->run;
    double bytes = field_bytes(&simulation->results, NULL), room = free_bytes(simulation);
    for (const Stream *stream = run->recorder.streams; stream; stream = stream->following)
        if (stream->axis && !stream->results)
            bytes += count_records(run, stream) * field_bytes(&simulation->results, stream->axis);
    if (2 * bytes > room)
        warning("the results may not fit the disk, which has %s free: they take %s before "
                "compression, and twice that while they are written",
                text_bytes(room).text, text_bytes(bytes).text);
}
