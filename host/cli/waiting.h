// Says now and then that the program is still at work, while one long call keeps it busy.
#pragma once

#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>

typedef struct {
    const char *task;
    bool is_running;
    pthread_t thread;
    sem_t done;
} Waiting;

// With a NULL task it says nothing.
void waiting_begin(Waiting *waiting, const char *task);
void waiting_end(Waiting *waiting);
