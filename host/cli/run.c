#include <dlfcn.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>

#include "cli.h"
#include "progress.h"
#include "waiting.h"

enum { EXIT_BY_SIGNAL = 128 };

static volatile sig_atomic_t caught_signal;

static void catch_signal(int number) { caught_signal = number == SIGINT ? SIGINT : SIGTERM; }

// A signal ends the run after the present step, and a second SIGINT ends it at once. SIGTERM may
// well come twice: from a batch system, and again from mpirun. SIGUSR1 stands for it, since
// mpirun passes that on without killing the ranks a second later. So do a closed terminal, unless
// nohup has the run ignore that, and the limit on CPU time.
static void catch_interruptions(void) {
    struct sigaction action = {.sa_handler = catch_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGXCPU, &action, NULL);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
    action.sa_flags |= (int)SA_RESETHAND;
    sigaction(SIGINT, &action, NULL);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int choose_output(const Arguments *given, spindrift_simulation *simulation) {
    const char *output = arguments_find(given, "output");
    if (output)
        return report(spindrift_set_output(simulation, output));
    char *name = name_after(given->operands[0], ".nc");
    int status = name ? report(spindrift_set_output(simulation, name)) : EXIT_FAILURE;
    free(name);
    return status;
}

static int step_to_end(const Arguments *given, spindrift_simulation *simulation) {
    bool quiet = arguments_find(given, "quiet");
    Waiting waiting;
    waiting_begin(&waiting,
                  quiet || spindrift_rank() > 0 ? NULL : "Reading the inputs and setting up");
    spindrift_status status = spindrift_start(simulation);
    waiting_end(&waiting);
    catch_interruptions();
    int interruption = 0;
    ProgressBar bar = progress_start(stderr, spindrift_get_progress(simulation), now());
    while (status == SPINDRIFT_OK && !spindrift_finished(simulation) && !interruption) {
        status = spindrift_step(simulation);
        interruption = caught_signal;
        if (status == SPINDRIFT_OK)
            status = spindrift_agree(simulation, &interruption);
        if (!quiet && !interruption && spindrift_rank() == 0)
            progress_show(&bar, spindrift_get_progress(simulation), now());
    }
    progress_clear(&bar);
    if (status != SPINDRIFT_OK)
        return report(status);
    if (!spindrift_finished(simulation)) {
        int saved = report(spindrift_checkpoint(simulation));
        if (saved != EXIT_SUCCESS)
            return saved;
        complain("Interrupted at t = %g. The results so far are kept, and --resume carries on.",
                 spindrift_get_progress(simulation).time);
        return EXIT_BY_SIGNAL + interruption;
    }
    if (!quiet)
        spindrift_print_summary(simulation, false, stderr);
    if (arguments_find(given, "json"))
        spindrift_print_summary(simulation, true, stdout);
    return EXIT_SUCCESS;
}

// A limit on the size of files becomes an error like a full disk. After either, HDF5 1.10 cannot
// close its file, and would crash when it tried again at exit.
static void survive_a_full_disk(void) {
    signal(SIGXFSZ, SIG_IGN);
    int (*skip_tidying)(void) = NULL;
    *(void **)&skip_tidying = dlsym(RTLD_DEFAULT, "H5dont_atexit");
    if (skip_tidying)
        skip_tidying();
}

static int run(const Arguments *given) {
    survive_a_full_disk();
    spindrift_simulation *simulation = NULL;
    int status = open_case(given, &simulation);
    if (status == EXIT_SUCCESS)
        status = choose_output(given, simulation);
    if (status == EXIT_SUCCESS)
        status = report(spindrift_set_resume(simulation, arguments_find(given, "resume")));
    if (status == EXIT_SUCCESS)
        status = report(spindrift_set_background_writing(simulation, true));
    if (status == EXIT_SUCCESS)
        status = step_to_end(given, simulation);
    int closed = report(spindrift_close(simulation));
    return status != EXIT_SUCCESS ? status : closed;
}

const Command run_command = {
    "run",
    {"CASE.yaml"},
    "Run a case and write its results",
    (const Option[]){
        {"output", 'o', "OUT.nc", "the result file; the default is CASE.nc in this folder"},
        CASE_OPTIONS,
        {"resume", 0, NULL, "carry on from OUT.checkpoint; the duration may be longer"},
        {"json", 0, NULL, "print a summary as JSON on standard output"},
        {"quiet", 0, NULL, "print no progress, only warnings and errors"},
        {0}},
    run};
