// Since when a thread that ctrace has not watched has been asleep, by the scheduler's own notes.
#pragma once
#include <stdint.h>
#include <sys/types.h>

// All zeros if the thread was not asleep, or the kernel does not report that.
struct sleep_mark {
    uint64_t last_run; // on the clock of its processor
    uint64_t switches;
    int processor;
};

// Take it just before the thread is interrupted.
struct sleep_mark sleep_mark_take(pid_t tid);

// For the thread at its first stop since. As clock_now(), and never too early: it is the present
// time if the thread has woken in between.
uint64_t sleep_began(pid_t tid, const struct sleep_mark *mark);
