#include "model/model.h"

#include <string.h>

typedef struct CheckpointSettings CheckpointSettings;

static const Setting checkpoint_settings[] = {
    {NUMBER(CheckpointSettings, every, "s"), POSITIVE,
     .help = "Wall-clock time between checkpoints; there is also one at the end"},
    {0}};

const Setting common_settings[] = {
    {TEXT(CommonSettings, model), .required = true, .help = "The model to run"},
    {TEXT(CommonSettings, title), .help = "A title for results and pictures"},
    {INTEGER(CommonSettings, seed), AT_LEAST(0), .fallback = "1",
     .help = "Seed of the random numbers"},
    {GROUP(CommonSettings, checkpoint, checkpoint_settings), .help = "Checkpoints"},
    {0}};

void run_set_timing(Run *run, Timing timing) { run->recorder.clock.timing = timing; }

Status run_add_particles(Run *run, ParticleTable table, Stream stream) {
    ParticleColumn *columns = NULL;
    TRY_ALLOCATE(run->arena, columns, table.column_count);
    table.columns = memcpy(columns, table.columns, table.column_count * sizeof *columns);
    run->particles = table;
    run->particle_file.table = &run->particles;
    run->particle_file.stream = stream;
    return particle_file_plan(&run->particle_file, &run->recorder);
}

static Fact *find_fact(Run *run, const char *name) {
    size_t k = 0;
    while (k < run->fact_count && k + 1 < MAX_FACTS && strcmp(run->facts[k].name, name) != 0)
        k++;
    if (k == run->fact_count)
        run->fact_count++;
    run->facts[k] = (Fact){.name = name};
    return &run->facts[k];
}

static void write_number(Fact *fact, double value) {
    if (isfinite(value))
        snprintf(fact->json, sizeof fact->json, "%.*g", value == floor(value) ? 16 : 6, value);
    else
        snprintf(fact->json, sizeof fact->json, "null");
}

void run_report(Run *run, const char *name, double value) {
    write_number(find_fact(run, name), value);
}

void run_report_share(Run *run, const char *name, double share) {
    Fact *fact = find_fact(run, name);
    fact->shared = true;
    fact->share = share;
}

Status run_total_facts(Run *run) {
    double totals[MAX_FACTS];
    for (size_t k = 0; k < MAX_FACTS; k++)
        totals[k] = run->facts[k].share;
    TRY(ranks_sum(run->ranks, totals, MAX_FACTS));
    for (size_t k = 0; k < run->fact_count; k++)
        if (run->facts[k].shared)
            write_number(&run->facts[k], totals[k]);
    return OK;
}

void run_report_text(Run *run, const char *name, const char *text) {
    Fact *fact = find_fact(run, name);
    snprintf(fact->json, sizeof fact->json, "\"%.44s\"", text);
}

bool run_fits(Run *run, double bytes) {
    run->memory_needed = bytes;
    return bytes <= (double)device_info(run->device)->free_bytes;
}

Status run_device_status(const Run *run) {
    const char *error = device_error(run->device);
    return error ? FAILED("%s", error) : OK;
}
