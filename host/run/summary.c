// What the library prints about a run and about the machine.
#include <inttypes.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/plain_locale.h"
#include "base/text.h"
#include "run/simulation.h"

static void print_json_text(const char *key, const char *text, FILE *stream) {
    fprintf(stream, "\"%s\": %s", key, text ? "" : "null");
    if (text)
        text_print_json(text, stream);
    fputs(", ", stream);
}

// The kernel knows when the process began, which is before its libraries were loaded. NaN if it
// does not say.
static double age_of_process(void) {
    enum { FIELDS_BEFORE_START = 20 }; // after the name, in proc(5)
    char line[1024] = "";
    FILE *file = fopen("/proc/self/stat", "r");
    const char *field = file && fgets(line, sizeof line, file) ? strrchr(line, ')') : NULL;
    if (file)
        fclose(file);
    for (int k = 0; field && k < FIELDS_BEFORE_START; k++)
        field = strchr(field + 1, ' ');
    struct timespec now;
    double ticks = 0;
    if (!field || !text_scan_number(field + 1, &ticks) || clock_gettime(CLOCK_BOOTTIME, &now) != 0)
        return NAN;
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec - ticks / (double)sysconf(_SC_CLK_TCK);
}

static void print_json(const Simulation *simulation, DeviceUsage usage, FILE *stream) {
    const Run *run = &simulation->run;
    fputs("{", stream);
    print_json_text("model", simulation->model->name, stream);
    print_json_text("backend", backend_name(device_backend(run->device)), stream);
    print_json_text("device", device_info(run->device)->name, stream);
    print_json_text("output", simulation->output.given, stream);
    fprintf(stream,
            "\"threads\": %d, \"ranks\": %d, \"steps\": %" PRIu64
            ", \"seconds\": %.6g, \"updates\": %" PRIu64 ", ",
            device_threads(run->device), run->ranks->count, run->clock->steps,
            simulation->stepping_seconds, simulation->updates);
    fprintf(stream, "\"seconds_total\": %.6g, ",
            fmax(age_of_process(), simulation->stepping_seconds + simulation->writing_seconds));
    for (size_t k = 0; k < run->fact_count; k++)
        fprintf(stream, "\"%s\": %s, ", run->facts[k].name, run->facts[k].json);
    if (device_backend(run->device) < BACKEND_CPU)
        fprintf(stream,
                "\"gpu\": {\"device\": %d, \"launches\": %" PRIu64 ", \"uploads\": %" PRIu64
                ", \"waits\": %" PRIu64 "}, ",
                device_info(run->device)->card, usage.launches, usage.uploads, usage.waits);
    fprintf(stream, "\"peak_memory_bytes\": %zu, \"downloaded_bytes\": %zu, \"stages\": {",
            usage.peak_bytes, usage.downloaded_bytes);
    for (int k = 0; k < run->stages.count; k++)
        fprintf(stream, "%s\"%s\": %.6g", k ? ", " : "", run->stages.names[k],
                run->stages.seconds[k]);
    fputs("}}\n", stream);
}

static void print_text(const Simulation *simulation, DeviceUsage usage, FILE *stream) {
    const Run *run = &simulation->run;
    double seconds = fmax(simulation->stepping_seconds, 1e-9);
    char ranks[32] = "";
    if (run->ranks->count > 1)
        snprintf(ranks, sizeof ranks, ", %d ranks", run->ranks->count);
    fprintf(stream,
            "%" PRIu64
            " steps in %.3g s (%.3g million updates/s) on %s%s; %.2g s writing; %s of memory\n",
            run->clock->steps, seconds, 1e-6 * (double)simulation->updates / seconds,
            backend_name(device_backend(run->device)), ranks, simulation->writing_seconds,
            text_bytes((double)usage.peak_bytes).text);
    for (size_t k = 0; k < run->fact_count; k++)
        fprintf(stream, "%s %s%s", run->facts[k].name, run->facts[k].json,
                k + 1 < run->fact_count ? ", " : "\n");
    for (int k = 0; k < run->stages.count; k++)
        fprintf(stream, "%s %.0f%%%s", run->stages.names[k], 100 * run->stages.seconds[k] / seconds,
                k + 1 < run->stages.count ? ", " : "\n");
    if (simulation->output.given)
        fprintf(stream, "Results are in %s\n", simulation->output.given);
}

static Status total_usage(Run *run, DeviceUsage *usage) {
    DeviceUsage own = device_usage(run->device);
    int64_t sums[] = {(int64_t)own.peak_bytes, (int64_t)own.downloaded_bytes};
    TRY(ranks_sum(run->ranks, sums, COUNT_OF(sums)));
    *usage = own;
    usage->peak_bytes = (size_t)sums[0];
    usage->downloaded_bytes = (size_t)sums[1];
    return run_total_facts(run);
}

Status spindrift_print_summary(Simulation *simulation, bool json, FILE *stream) {
    USE_PLAIN_LOCALE;
    REQUIRE_ARGUMENT(simulation);
    REQUIRE_ARGUMENT(stream);
    if (simulation->phase == PHASE_OPEN)
        return BAD_INPUT("the simulation has not started");
    if (simulation->phase == PHASE_IDLE)
        return OK;
    Run *run = &simulation->run;
    DeviceUsage usage = {0};
    stages_collect(&run->stages);
    TRY(ranks_conclude(run->ranks, total_usage(run, &usage)));
    if (run->ranks->rank == 0)
        (json ? print_json : print_text)(simulation, usage, stream);
    return OK;
}

static void print_device(Backend backend, int card, bool numbered, FILE *stream) {
    DeviceInfo info = backend_probe(backend, card);
    fprintf(stream, "%-10s %-9s ", backend_name(backend),
            info.usable  ? "ready"
            : info.found ? "unusable"
                         : "absent");
    if (numbered)
        fprintf(stream, "device %d: ", card);
    fputs(info.name, stream);
    if (info.usable)
        fprintf(stream, ", %s free", text_bytes((double)info.free_bytes).text);
    fputs("\n", stream);
}

void spindrift_print_devices(FILE *stream) {
    USE_PLAIN_LOCALE;
    for (Backend backend = 0; stream && backend < BACKEND_COUNT; backend++) {
        int count = backend_card_count(backend);
        for (int card = 0; card < maxi(count, 1); card++)
            print_device(backend, card, backend < BACKEND_CPU && count > 0, stream);
    }
}
