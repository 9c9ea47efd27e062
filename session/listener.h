// What a session reports while it runs. It prints nothing itself. Every member must be set, and all
// arguments are borrowed for the call.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

struct chain;
struct crash_report;
struct memory_error;
struct source_versions;
struct stack_trace;
struct thread_report;

enum session_limit { LIMIT_FUEL, LIMIT_BUDGET };

struct session_listener {
    void *context;

    // Each warning comes once. After a failure nothing more is recorded.
    void (*warning)(void *context, const char *message);
    void (*failure)(void *context, const char *message);
    // Another recording uses the folder of the settings, so this one goes to `folder`.
    void (*folder_changed)(void *context, const char *folder);
    // `child` is the process, or 0 if it has the main trace.
    void (*limit_reached)(void *context, enum session_limit limit, pid_t child);

    // Comes for the first bad access of each line. `child` is 0 for the first process.
    void (*memory_error)(void *context, const struct memory_error *error, pid_t child);
    void (*crash)(void *context, const struct crash_report *report);
    // May follow a crash, and says where the value to blame came from.
    void (*value_origin)(void *context, const struct chain *chain);
    // May follow a crash once all threads of the process have ended.
    void (*threads)(void *context, const struct thread_report *report);
    // Comes for each thread that an attach finds inside recorded code, counted from 1 per process.
    void (*attached_thread)(void *context, size_t number, const struct stack_trace *stack);

    // The totals are added up only when they are wanted.
    bool (*wants_progress)(void *context);
    void (*progress)(void *context, uint64_t steps, uint64_t bytes);
    // The program is about to use a descriptor, or has written to stdout or stderr.
    void (*before_transfer)(void *context, int fd);
    void (*output)(void *context, int fd, const char *bytes, size_t size);

    // For --print: makes a sink for the events of the main trace, which the session destroys.
    struct sink *(*create_printer)(void *context, struct source_versions *sources);
};
