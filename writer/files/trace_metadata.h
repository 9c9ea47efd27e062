// trace_metadata.json: what was run, how it was recorded, and how it ended.
#pragma once
#include "base/error.h"
#include "model/run_facts.h"

#include <stddef.h>
#include <stdint.h>

enum { TRACE_FORMAT_VERSION = 2 };

enum run_ending {
    ENDING_UNKNOWN,  // the program was still running when this was written
    ENDING_EXIT,     // `code` is its exit status
    ENDING_SIGNAL,   // `code` is the signal that killed it
    ENDING_DETACHED, // ctrace let it go
};

struct recorded_option {
    const char *name;
    enum { OPTION_NUMBER, OPTION_FLAG, OPTION_TEXT, OPTION_TEXTS } kind;
    uint64_t number; // or the flag, or the count of `texts`
    const char *text;
    const char *const *texts;
};

// Texts may hold any bytes.
struct trace_metadata {
    const char *workdir, *program;
    const char *const *arguments; // without the program's name
    size_t argument_count;
    int pid;
    const struct recorded_option *options;
    size_t option_count;
    enum run_ending ending;
    int code;
    const char *limit;      // what ended the recording early ("fuel", "budget", ...), or NULL
    uint64_t dropped_steps; // from the start of the run; 0 if there are none
    uint64_t json_steps;    // 0 unless trace.json holds only so many of the steps
    struct git_facts git;
    uint64_t memory_errors;
};

// Write it when the trace begins and again when it ends. The second write succeeds on a full disk.
MUST_USE struct error *trace_metadata_write(const char *folder,
                                            const struct trace_metadata *metadata);
