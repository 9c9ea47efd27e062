// What a trace's metadata tells of its run. A trace of another recorder has only the first three.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The checkout that the program's sources lay in. Each is NULL if it is not known.
struct git_facts {
    const char *root, *repository, *branch, *commit;
};

struct run_facts {
    const char *workdir, *program; // empty if the metadata lacks them
    const char *const *arguments;
    size_t argument_count;

    unsigned version; // of ctrace's format; 0 for another recorder, and then the rest is zeros
    int pid;
    uint64_t depth, elements, text, last; // the options of the recording
    bool calls_only;
    const char *limit;  // what ended the recording early, or NULL
    const char *ending; // "exit", "signal", "detached" or "unknown"
    int code;           // the exit status, or the signal
    struct git_facts git;
};
