#include "progress.h"

#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };
static const double seconds_between_bars = 0.2, seconds_between_lines = 10;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

ProgressBar progress_start(void) {
    return (ProgressBar){
        .on_terminal = isatty(STDERR_FILENO), .started = now(), .last_shown = now()};
}

static void print_duration(double seconds) {
    if (seconds < 100)
        fprintf(stderr, "%.0f s", seconds);
    else if (seconds < 6000)
        fprintf(stderr, "%.0f min", seconds / 60);
    else
        fprintf(stderr, "%.1f h", seconds / 3600);
}

void progress_show(ProgressBar *bar, spindrift_progress progress) {
    double time = now();
    if (time - bar->last_shown < (bar->on_terminal ? seconds_between_bars : seconds_between_lines))
        return;
    bar->last_shown = time;
    if (bar->on_terminal) {
        int filled = (int)(progress.fraction * BAR_WIDTH);
        fprintf(stderr, "\r\033[K[%.*s%*s] ", filled, "########################",
                BAR_WIDTH - filled, "");
        bar->bar_shown = true;
    }
    double elapsed = time - bar->started;
    fprintf(stderr, "%3.0f%%  t = %.4g  %.3g M updates/s", 100 * progress.fraction, progress.time,
            1e-6 * (double)progress.updates / elapsed);
    if (progress.fraction > 0) {
        fputs("  ", stderr);
        print_duration(elapsed * (1 - progress.fraction) / progress.fraction);
        fputs(" left", stderr);
    }
    if (!bar->on_terminal)
        fputc('\n', stderr);
}

void progress_clear(ProgressBar *bar) {
    if (bar->bar_shown)
        fputs("\r\033[K", stderr);
    bar->bar_shown = false;
}
