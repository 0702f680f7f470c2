// What becomes of the files of an earlier run, when a new one starts in its place.
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "checkpoint/file.h"
#include "run/simulation.h"

// One that is damaged cannot be resumed. One that does not say whether its run ended is kept.
static bool is_unfinished(Simulation *simulation) {
    Checkpoint checkpoint;
    uint32_t has_ended = false;
    if (access(simulation->checkpoint.path, F_OK) != 0 ||
        access(simulation->output.path, F_OK) != 0)
        return false;
    Ranks own;
    if (ranks_open(&own, SPINDRIFT_ALONE) != OK) // a failure stays with the ranks that meet it
        return true;
    own.device = simulation->run.device;
    bool is_whole = checkpoint_begin_loading(simulation->checkpoint, &own, &checkpoint) == OK;
    if (is_whole && checkpoint.format == CHECKPOINT_FORMAT &&
        checkpoint_has(&checkpoint, RUN_HAS_ENDED))
        CHECKPOINT_NUMBER(&checkpoint, RUN_HAS_ENDED, has_ended);
    if (is_whole)
        checkpoint_end_loading(&checkpoint, OK);
    ranks_close(&own);
    return is_whole && !has_ended;
}

// OUT.nc and OUT-particles.nc become OUT-unfinished.nc and OUT-unfinished-particles.nc.
static const char *name_aside(Arena *arena, const char *path, size_t ending, int number) {
    int stem = (int)(strlen(path) - ending);
    return number == 1
               ? arena_format(arena, "%.*s-unfinished%s", stem, path, path + stem)
               : arena_format(arena, "%.*s-unfinished-%d%s", stem, path, number, path + stem);
}

// A link stays, for the new run to write through, and another leads to what is set aside.
static Status move_aside(Arena *arena, const char *path, const char *aside) {
    const char *target = file_behind_links(arena, path);
    TRY_MEMORY(target);
    if (access(target, F_OK) != 0)
        return OK;
    bool is_link = strcmp(target, path) != 0;
    const char *to = aside;
    for (int number = 1; is_link && (number == 1 || access(to, F_OK) == 0); number++)
        TRY_MEMORY(to = name_aside(arena, target, text_ends_with(target, ".nc") ? 3 : 0, number));
    if (rename(target, to) != 0 || (is_link && access(aside, F_OK) != 0 && symlink(to, aside) != 0))
        return FAILED("%s: cannot set the unfinished run aside: %s", path, strerror(errno));
    return OK;
}

static Status set_aside(Simulation *simulation) {
    Arena *arena = &simulation->run_arena;
    const char *paths[] = {simulation->particles_output.path, simulation->output.path,
                           simulation->checkpoint.path};
    const size_t endings[] = {strlen("-particles.nc"), text_ends_with(paths[1], ".nc") ? 3 : 0,
                              strlen(".checkpoint")};
    const char *aside[COUNT_OF(paths)];
    int number = 0;
    for (bool is_taken = true; is_taken;) {
        is_taken = false, number++;
        for (size_t k = 0; k < COUNT_OF(paths); k++) {
            TRY_MEMORY(aside[k] = name_aside(arena, paths[k], endings[k], number));
            is_taken |= lstat(aside[k], &(struct stat){0}) == 0;
        }
    }
    for (size_t k = 0; k < COUNT_OF(paths); k++)
        TRY(move_aside(arena, paths[k], aside[k]));
    const char *name = name_aside(arena, simulation->output.given, endings[1], number);
    TRY_MEMORY(name);
    warning("%s was unfinished, so it is set aside with its checkpoint. This run starts from the "
            "beginning; \"-o %s --resume\" carries the other on",
            simulation->output.given, name);
    return OK;
}

// Another case may have that name for its own results.
static bool holds_particles(Arena *arena, FileName file) {
    const char **axes = NULL;
    size_t count = 0;
    struct stat found;
    if (stat(file.path, &found) != 0 || !S_ISREG(found.st_mode) || !(found.st_mode & S_IWUSR) ||
        results_read_axis_names(arena, file, &axes, &count) != OK)
        return false;
    while (count > 0 && strcmp(axes[count - 1], "particle") != 0)
        count--;
    return count > 0;
}

Status simulation_clear_earlier_run(Simulation *simulation) {
    if (is_unfinished(simulation))
        TRY(set_aside(simulation));
    remove(simulation->checkpoint.path);
    remove(simulation->checkpoint_draft.path);
    if (!simulation->particles.variables &&
        holds_particles(&simulation->run_arena, simulation->particles_output))
        remove(simulation->particles_output.path);
    return OK;
}
