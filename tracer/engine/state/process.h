// One traced process. state.h explains the file name behind each member.
#pragma once
#include "tracer/cpu/registers.h"
#include "tracer/engine/observer.h"
#include "tracer/probe/rescue.h"

#include <sys/resource.h>

// The signals that ctrace's traps and probes can cause.
enum { GUARDED_TRAP, GUARDED_SEGV, GUARDED_BUS, GUARDED_SIGNALS };

struct signal_actions {
    struct kernel_action guarded[GUARDED_SIGNALS]; // as the program has set them
    bool owes_ignore; // SIGTRAP is ignored, but the kernel may not know
};

enum { LIMIT_ON_SIZE, LIMIT_ON_DATA, MEMORY_LIMITS };

struct kept_limit {
    bool is_kept;
    struct rlimit value;
};

struct crash_progress {
    bool was_emitted;
    uint32_t dump_count;
};

struct process {
    pid_t pid;                               // threads.c
    void *client;                            // threads.c
    struct space *space;                     // threads.c
    struct program program;                  // threads.c
    size_t thread_count;                     // threads.c
    bool was_released;                       // threads.c
    int status;                              // threads.c
    struct kept_limit limits[MEMORY_LIMITS]; // limits.c
    uint64_t emitted_mappings;               // snapshots.c: the version that the observer has
    struct signal_actions actions;           // actions.c
    struct crash_progress crash;             // report.c
    bool checks_leaks;                       // leak_check.c
};
