// What a trace's metadata says of its run. Another recorder gives only the folder and the command.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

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
    bool calls_only, is_attach;
    const char *filter;     // the option that has left out steps throughout, or NULL
    uint64_t steps;         // in the trace; 0 if that is not known before it is read
    uint64_t dropped_steps; // from the start of the run
    uint64_t json_steps;    // 0 unless trace.json holds only so many
    const char *limit;      // what ended the recording early, or NULL
    const char *ending;     // "exit", "signal", "detached" or "unknown"
    int code;               // the exit status, or the signal
    struct git_facts git;
    uint64_t memory_errors;
};

static inline bool run_facts_know_ending(const struct run_facts *facts)
{
    return facts->ending &&
           (strcmp(facts->ending, "exit") == 0 || strcmp(facts->ending, "signal") == 0);
}

static inline bool run_facts_have_failure(const struct run_facts *facts)
{
    return (run_facts_know_ending(facts) && facts->code) || facts->memory_errors;
}

// Whether the run went on, or may have, behind the last step of its trace.
static inline bool run_facts_stop_early(const struct run_facts *facts)
{
    return facts->limit || !run_facts_know_ending(facts);
}
