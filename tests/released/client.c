// Calls every function of the header of 0e449a3, on which it is built, in today's shared library.
// It runs in a copy of that release's folder, and prints what program/test_released.py checks.
#include <math.h>
#include <spindrift.h>
#include <stdlib.h>

#define MUST(call) \
    do { \
        if ((call) != SPINDRIFT_OK) { \
            fprintf(stderr, "%s: %s\n", #call, spindrift_message()); \
            return EXIT_FAILURE; \
        } \
    } while (0)

static void count_warning(const char *warning, void *count) { *(int *)count += warning[0] != '\0'; }

static int set_up(spindrift_simulation *simulation, FILE *log) {
    MUST(spindrift_set(simulation, "time.duration", "0.1"));
    MUST(spindrift_set_backend(simulation, "cpu"));
    MUST(spindrift_set_device(simulation, -1));
    MUST(spindrift_set_threads(simulation, 1));
    MUST(spindrift_set_output(simulation, "client.nc"));
    MUST(spindrift_set_resume(simulation, true)); // warns that there is no checkpoint yet
    MUST(spindrift_set_background_writing(simulation, false));
    MUST(spindrift_check(simulation, log));
    MUST(spindrift_start(simulation));
    return EXIT_SUCCESS;
}

static int run(spindrift_simulation *simulation, FILE *log) {
    int agreed = 7;
    while (!spindrift_finished(simulation))
        MUST(spindrift_step(simulation));
    MUST(spindrift_agree(simulation, &agreed));
    MUST(spindrift_checkpoint(simulation));
    MUST(spindrift_print_summary(simulation, true, log));
    spindrift_field depth;
    MUST(spindrift_read_field(simulation, "depth", &depth));
    double sum = 0;
    for (size_t k = 0; k < depth.count; k++)
        sum += isnan(depth.values[k]) ? 0 : depth.values[k];
    spindrift_progress progress = spindrift_get_progress(simulation);
    printf("agreed %d\nshape %d %zu %zu\nunits %s\nsum %.9g\n", agreed, depth.rank, depth.shape[0],
           depth.shape[1], depth.units, sum);
    printf("fraction %g\ntime %g\nsteps %g\nupdates %g\n", progress.fraction, progress.time,
           (double)progress.steps, (double)progress.updates);
    return EXIT_SUCCESS;
}

static int use_results(FILE *log) {
    const char *const depth[] = {"var", "depth", NULL};
    spindrift_print_devices(log);
    MUST(spindrift_print_example("sph", log));
    MUST(spindrift_print_settings("sph", log));
    MUST(spindrift_plot("client.nc", "client.png", depth));
    MUST(spindrift_export("client.nc", "client.csv", NULL));
    MUST(spindrift_score("client.nc", "client.csv", depth, true, log));
    return EXIT_SUCCESS;
}

int main(int count, char **words) {
    (void)words;
    if (count > 1) // slow, and tested elsewhere; here it has to link
        return (int)spindrift_check_devices(0, stdout);
    int warnings = 0;
    spindrift_simulation *simulation = NULL;
    spindrift_on_warning(count_warning, &warnings);
    printf("missing %d\n", spindrift_open("missing.yaml", &simulation));
    MUST(spindrift_open("sph.yaml", &simulation));
    bool failed = set_up(simulation, stderr) || run(simulation, stderr);
    MUST(spindrift_close(simulation));
    printf("version %s\nrank %d\nwarnings %d\n", spindrift_version(), spindrift_rank(), warnings);
    return failed ? EXIT_FAILURE : use_results(stderr);
}
