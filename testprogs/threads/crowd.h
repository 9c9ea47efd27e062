// Threads that keep running lines until the process ends.
#pragma once
#include "../check.h"

#include <semaphore.h>

static sem_t crowd_is_busy;

static void *bustle(void *unused)
{
    for (volatile long turn = 0;; turn++) {
        if (turn == 20)
            sem_post(&crowd_is_busy);
        if (turn % 50 == 49)
            usleep(100); // keeps the trace small on a busy machine
    }
    return NULL;
}

static void start_crowd(int size)
{
    sem_init(&crowd_is_busy, 0, 0);
    for (int i = 0; i < size; i++)
        start_thread(bustle, 0);
    for (int i = 0; i < size; i++)
        sem_wait(&crowd_is_busy);
}
