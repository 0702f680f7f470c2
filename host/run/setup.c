// The public calls that open a case and change it.
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "run/simulation.h"

enum { MAX_THREADS = 1024 };

const char *spindrift_version(void) { return SPINDRIFT_VERSION; }

static Status parse_case(Simulation *simulation, const char *folder) {
    TRY(file_pin(&simulation->arena, folder, &simulation->folder));
    simulation->changes = "";
    return document_parse(&simulation->arena, simulation->text, simulation->file.given,
                          &simulation->root);
}

static Status read_case(Simulation *simulation, const char *path) {
    Arena *arena = &simulation->arena;
    char *text = NULL;
    TRY(file_pin(arena, path, &simulation->file));
    TRY(text_read_file(arena, path, &text));
    simulation->text = text;
    return parse_case(simulation, file_folder(arena, path));
}

static Status take_case(Simulation *simulation, const char *text, const char *folder) {
    Arena *arena = &simulation->arena;
    simulation->file.given = "<text>";
    TRY_MEMORY(simulation->text = arena_text(arena, text, strlen(text)));
    bool is_closed = !*folder || text_ends_with(folder, "/");
    return parse_case(simulation, arena_format(arena, "%s%s", folder, is_closed ? "" : "/"));
}

// From a path, or else from text and a folder.
static Status open_case(const char *path, const char *text, const char *folder,
                        spindrift_group group, Simulation **simulation) {
    TRY_MEMORY(*simulation = calloc(1, sizeof **simulation));
    Status status = ranks_open(&(*simulation)->alone, SPINDRIFT_ALONE);
    if (status == OK)
        status = ranks_open(&(*simulation)->everyone, group);
    if (status == OK)
        status =
            ranks_conclude(&(*simulation)->everyone, path ? read_case(*simulation, path)
                                                          : take_case(*simulation, text, folder));
    if (status != OK) {
        spindrift_close(*simulation);
        *simulation = NULL;
    }
    return status;
}

Status spindrift_open_on(const char *case_path, spindrift_group group, Simulation **simulation) {
    REQUIRE_ARGUMENT(simulation);
    *simulation = NULL;
    REQUIRE_ARGUMENT(case_path);
    return open_case(case_path, NULL, NULL, group, simulation);
}

Status spindrift_open(const char *case_path, Simulation **simulation) {
    REQUIRE_ARGUMENT(simulation);
    *simulation = NULL;
    REQUIRE_ARGUMENT(case_path);
    return open_case(case_path, NULL, NULL, SPINDRIFT_WORLD, simulation);
}

Status spindrift_open_text(const char *text, const char *folder, spindrift_group group,
                           Simulation **simulation) {
    REQUIRE_ARGUMENT(simulation);
    *simulation = NULL;
    REQUIRE_ARGUMENT(text);
    return open_case(NULL, text, folder ? folder : "", group, simulation);
}

int spindrift_get_rank(const Simulation *simulation) {
    return simulation ? simulation->everyone.rank : 0;
}

static Status require_unstarted(const Simulation *simulation) {
    return simulation->phase == PHASE_OPEN
               ? OK
               : BAD_INPUT("a simulation cannot be changed once it has started");
}

Status spindrift_set(Simulation *simulation, const char *key, const char *value) {
    REQUIRE_ARGUMENT(simulation);
    TRY(require_unstarted(simulation));
    REQUIRE_ARGUMENT(key);
    REQUIRE_ARGUMENT(value);
    TRY(document_set(&simulation->arena, &simulation->root, key, value));
    const char *changes =
        arena_format(&simulation->arena, "%s%s=%s\n", simulation->changes, key, value);
    TRY_MEMORY(changes);
    simulation->changes = changes;
    return OK;
}

Status spindrift_set_backend(Simulation *simulation, const char *name) {
    REQUIRE_ARGUMENT(simulation);
    TRY(require_unstarted(simulation));
    REQUIRE_ARGUMENT(name);
    if (strcmp(name, "auto") == 0) {
        simulation->wish.has_backend = false;
        return OK;
    }
    Suggestion suggestion = {.typed = name};
    suggestion_consider(&suggestion, "auto");
    for (Backend backend = 0; backend < BACKEND_COUNT; backend++) {
        suggestion_consider(&suggestion, backend_name(backend));
        if (strcmp(name, backend_name(backend)) != 0)
            continue;
        simulation->wish.backend = backend;
        simulation->wish.has_backend = true;
        return OK;
    }
    return BAD_INPUT("there is no back end \"%s\" %s", name, suggestion_advice(&suggestion));
}

Status spindrift_set_device(Simulation *simulation, int device) {
    REQUIRE_ARGUMENT(simulation);
    TRY(require_unstarted(simulation));
    if (device < -1)
        return BAD_INPUT("there is no device %d: they count from 0", device);
    simulation->wish.has_card = device >= 0;
    simulation->wish.card = device;
    return OK;
}

Status spindrift_set_threads(Simulation *simulation, int threads) {
    REQUIRE_ARGUMENT(simulation);
    TRY(require_unstarted(simulation));
    if (threads < 0 || threads > MAX_THREADS)
        return BAD_INPUT("the number of threads must be from 1 to %d, or 0 for all", MAX_THREADS);
    simulation->threads = threads;
    return OK;
}

static Status set_output(Simulation *simulation, const char *path) {
    TRY(require_unstarted(simulation));
    if (!*path)
        return BAD_INPUT("the name of the result file is empty");
    Arena *arena = &simulation->arena;
    int stem = (int)(strlen(path) - (text_ends_with(path, ".nc") ? strlen(".nc") : 0));
    TRY(file_pin(arena, arena_format(arena, "%.*s-particles.nc", stem, path),
                 &simulation->particles_output));
    TRY(file_pin(arena, arena_format(arena, "%.*s.checkpoint", stem, path),
                 &simulation->checkpoint));
    TRY(file_pin(arena, arena_format(arena, "%.*s.checkpoint.part", stem, path),
                 &simulation->checkpoint_draft));
    return file_pin(arena, path, &simulation->output);
}

Status spindrift_set_output(Simulation *simulation, const char *path) {
    REQUIRE_ARGUMENT(simulation);
    REQUIRE_ARGUMENT(path);
    return ranks_conclude(&simulation->everyone, set_output(simulation, path));
}

Status spindrift_set_background_writing(Simulation *simulation, bool wanted) {
    REQUIRE_ARGUMENT(simulation);
    TRY(require_unstarted(simulation));
    simulation->writes_in_background = wanted;
    return OK;
}

Status spindrift_set_resume(Simulation *simulation, bool resume) {
    REQUIRE_ARGUMENT(simulation);
    TRY(require_unstarted(simulation));
    simulation->resumes = resume;
    return OK;
}
