#include "waiting.h"

#include <errno.h>
#include <stdio.h>
#include <time.h>

enum { SECONDS_BETWEEN_LINES = 10 };

static void *keep_telling(void *context) {
    Waiting *waiting = context;
    struct timespec due;
    clock_gettime(CLOCK_REALTIME, &due);
    for (int seconds = SECONDS_BETWEEN_LINES;; seconds += SECONDS_BETWEEN_LINES) {
        due.tv_sec += SECONDS_BETWEEN_LINES;
        if (sem_timedwait(&waiting->done, &due) == 0 || errno != ETIMEDOUT)
            return NULL;
        fprintf(stderr, "%s: %d s so far\n", waiting->task, seconds);
    }
}

void waiting_begin(Waiting *waiting, const char *task) {
    waiting->task = task;
    waiting->is_running = task && sem_init(&waiting->done, 0, 0) == 0 &&
                          pthread_create(&waiting->thread, NULL, keep_telling, waiting) == 0;
}

void waiting_end(Waiting *waiting) {
    if (!waiting->is_running)
        return;
    sem_post(&waiting->done);
    pthread_join(waiting->thread, NULL);
    sem_destroy(&waiting->done);
}
