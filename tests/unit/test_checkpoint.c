// A model's state grows, and the checkpoints that are already stored still resume.
#include "support.h"

#include "base/text.h"
#include "checkpoint/file.h"
#include "run/models.h"
#include "run/simulation.h"

// ---- A later sph, whose particles carry salt and whose state has a new struct member ----

typedef struct {
    double time, tide;
} Marks;

enum { FIRST_SALT = 35, SAVED_SALT = 12, FIRST_TIDE = 1, SAVED_TIDE = 3 };
static const Model *sph;
static ParticleTable plain_table;
static Marks marks;
static double salt_taken_up, particles_taken_up;

static void fetch_with_salt(void *context, Run *run, ParticleBatch *batch) {
    plain_table.fetch(context, run, batch);
    for (size_t k = 0; k < batch->count; k++)
        particle_batch_column(batch, plain_table.column_count)[k] = SAVED_SALT;
}

static Status adopt_with_salt(void *context, Run *run, ParticleBatch *batch) {
    for (size_t k = 0; k < batch->count; k++)
        salt_taken_up += particle_batch_column(batch, plain_table.column_count)[k];
    particles_taken_up += (double)batch->count;
    return plain_table.adopt(context, run, batch);
}

static Status prepare_with_salt(void *state, Run *run) {
    TRY(sph->prepare(state, run));
    plain_table = run->particles;
    run->particle_file.table = &plain_table; // for which it was declared
    ParticleColumn *columns = NULL;
    TRY_ALLOCATE(run->arena, columns, plain_table.column_count + 1);
    memcpy(columns, plain_table.columns, plain_table.column_count * sizeof *columns);
    columns[plain_table.column_count] =
        (ParticleColumn){"salt", .use = PARTICLES_SAVED, .optional = true, .initial = FIRST_SALT};
    run->particles.columns = columns;
    run->particles.column_count++;
    run->particles.fetch = fetch_with_salt;
    run->particles.adopt = adopt_with_salt;
    marks = (Marks){.tide = FIRST_TIDE};
    salt_taken_up = particles_taken_up = 0;
    return OK;
}

static Status checkpoint_with_tide(void *state, Run *run, Checkpoint *checkpoint) {
    static const StoredMember members[] = {{STORED("tide", Marks, tide), .optional = true}};
    Marks saved = {.tide = SAVED_TIDE};
    checkpoint_host(checkpoint, "marks", STRUCT_LAYOUT(Marks, members),
                    checkpoint->loading ? &marks : &saved, 1);
    return sph->checkpoint(state, run, checkpoint);
}

static Model later_sph(void) {
    assert_ok(models_find("sph", &sph));
    Model later = *sph;
    later.prepare = prepare_with_salt;
    later.checkpoint = checkpoint_with_tide;
    later.checkpoint_version++;
    return later;
}

// ---- The released runs ----

static void copy_released(const char *name) {
    char *bytes = NULL;
    size_t size = 0;
    assert_ok(text_read_bytes(test_arena(), arena_format(test_arena(), RELEASED "/%s", name),
                              &bytes, &size));
    FILE *copy = fopen(test_file(name, ""), "wb");
    require(copy && fwrite(bytes, size, 1, copy) == 1 && fclose(copy) == 0, "cannot copy %s", name);
}

typedef struct {
    const char *model, *key, *length;
} Resumption;

// Carries a run on to a new end, with `model` in place of the listed one unless that is NULL.
static Status resume(Resumption run, const Model *model, double *resumed_at) {
    Arena *arena = test_arena();
    const char *folder = file_folder(arena, test_file("empty", ""));
    Simulation *simulation = NULL;
    assert_ok(spindrift_open(arena_format(arena, RELEASED "/%s.yaml", run.model), &simulation));
    simulation->unlisted_model = model;
    assert_ok(spindrift_set(simulation, run.key, run.length));
    assert_ok(spindrift_set_backend(simulation, "cpu"));
    assert_ok(spindrift_set_output(simulation, arena_format(arena, "%s%s.nc", folder, run.model)));
    assert_ok(spindrift_set_resume(simulation, true));
    Status status = spindrift_start(simulation);
    *resumed_at = spindrift_get_progress(simulation).time;
    if (status == OK)
        status = spindrift_advance(simulation, INFINITY);
    assert_true(status != OK || spindrift_get_progress(simulation).time > *resumed_at);
    assert_ok(spindrift_close(simulation));
    return status;
}

static void copy_run(const char *model) {
    copy_released(arena_format(test_arena(), "%s.nc", model));
    copy_released(arena_format(test_arena(), "%s.checkpoint", model));
}

static void one_model_grows_and_all_six_still_resume(void **state) {
    static const Resumption runs[] = {
        {"sph", "time.duration", "0.21"}, {"wind", "time.duration", "900"},
        {"plume", "time.duration", "70"}, {"puff", "time.duration", "70"},
        {"lattice", "time.steps", "50"},  {"dsmc", "time.duration", "3e-6"}};
    const Model later = later_sph();
    copy_released("sph-particles.nc");
    for (size_t k = 0; k < COUNT_OF(runs); k++) {
        double resumed_at = 0;
        copy_run(runs[k].model);
        assert_ok(resume(runs[k], k == 0 ? &later : NULL, &resumed_at));
        assert_true(resumed_at > 0);
    }
    assert_true(particles_taken_up > 0 && salt_taken_up == FIRST_SALT * particles_taken_up);
    assert_true(marks.tide == FIRST_TIDE);
}

static void versions_follow_each_other(void **state) {
    const Model later = later_sph();
    double resumed_at = 0;
    copy_run("sph");
    copy_released("sph-particles.nc");
    assert_ok(resume((Resumption){"sph", "time.duration", "0.21"}, NULL, &resumed_at));
    assert_ok(resume((Resumption){"sph", "time.duration", "0.22"}, &later, &resumed_at));
    assert_true(resumed_at == 0.21 && salt_taken_up == FIRST_SALT * particles_taken_up);
    assert_ok(resume((Resumption){"sph", "time.duration", "0.23"}, &later, &resumed_at));
    assert_true(particles_taken_up > 0 && salt_taken_up == SAVED_SALT * particles_taken_up);
    assert_true(marks.tide == SAVED_TIDE);
    assert_refused(resume((Resumption){"sph", "time.duration", "0.24"}, NULL, &resumed_at),
                   "a newer Spindrift wrote this checkpoint");
}

// ---- Pieces ----

static Status load(FileName name, Ranks *ranks, const char *piece, StoredLayout layout, void *items,
                   size_t count) {
    Checkpoint checkpoint;
    TRY(checkpoint_begin_loading(name, ranks, &checkpoint));
    checkpoint_device(&checkpoint, piece, layout, items, count);
    return checkpoint_end_loading(&checkpoint, OK);
}

static void members_are_found_by_name_and_checked(void **state) {
    enum { COUNT = 300007 }; // several parts
    typedef struct {
        float depth;
        int64_t visits;
    } Before;
    typedef struct {
        int64_t calls; // renamed, moved, and beside a new one
        float salt, depth;
    } After;
    static const StoredMember before_members[] = {{STORED("depth", Before, depth)},
                                                  {STORED("visits", Before, visits)}};
    static const StoredMember after_members[] = {{STORED("visits", After, calls)},
                                                 {STORED("salt", After, salt), .optional = true},
                                                 {STORED("depth", After, depth)}};
    static Before before[COUNT];
    static After after[COUNT];
    for (int k = 0; k < COUNT; k++)
        before[k] = (Before){(float)k, -k}, after[k].salt = 7;
    Ranks ranks;
    assert_ok(ranks_open(&ranks, SPINDRIFT_ALONE));
    ranks.device = device_open(BACKEND_CPU, 0, 1);
    const FileName name = {"state", test_file("state", "")};
    const char *draft = test_file("draft", "");
    Checkpoint checkpoint;
    assert_ok(checkpoint_begin_saving(name, draft, &ranks, &checkpoint));
    checkpoint_host(&checkpoint, "cells", STRUCT_LAYOUT(Before, before_members), before, COUNT);
    assert_ok(checkpoint_end_saving(&checkpoint, draft, OK));

    assert_ok(load(name, &ranks, "cells", STRUCT_LAYOUT(After, after_members), after, COUNT));
    for (int k = 0; k < COUNT; k++)
        assert_true(after[k].calls == -k && after[k].salt == 7 && after[k].depth == (float)k);
    assert_refused(load(name, &ranks, "cells", STRUCT_LAYOUT(After, after_members), after, 5),
                   "\"cells/visits\" has 300007 values, not 5");
    assert_refused(load(name, &ranks, "cells/depth", NUMBERS_LAYOUT(&marks.time), after, COUNT),
                   "\"cells/depth\" has another type");
    assert_refused(load(name, &ranks, "tide", NUMBERS_LAYOUT(&marks.tide), &marks.tide, 1),
                   "\"tide\" is missing");
    device_close(ranks.device);
    ranks_close(&ranks);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(one_model_grows_and_all_six_still_resume),
                                       cmocka_unit_test(versions_follow_each_other),
                                       cmocka_unit_test(members_are_found_by_name_and_checked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
