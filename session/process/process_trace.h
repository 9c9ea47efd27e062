// The trace of one process. It has no folder until the process runs a recorded line.
#pragma once
#include "session/process/streaming.h"
#include "tracer/record/recorder.h"
#include "writer/files/log_store.h"

// Other modules may read this, but change it only through the functions below.
struct process_trace {
    struct recording *recording;
    struct process *process;
    struct recorder *recorder;
    struct feed *feed;
    bool is_first_process;

    bool has_begun, has_files, is_main, is_closed;
    char *folder; // NULL with --discard
    struct log_store_options store_options;
    struct chunk_store *store; // NULL once it is closed
    struct streaming streaming;
    struct error *error;      // of copying a source
    struct program program;   // the one that it ran when the trace began
    module_list modules;      // those with debug information that it has had
    bool has_new_program;     // it has made an exec since its last snapshot
    VECTOR(pid_t) thread_ids; // of the trace's threads, from thread 1 on
    struct panics panics;
    const char *limit; // what has ended it early, as the metadata names that; or NULL
    struct git_facts git;
    struct arena git_texts;
};

// `parent` may be NULL. The trace must not move afterwards.
void process_trace_init(struct process_trace *trace, struct recording *recording,
                        struct process *process, const struct process_trace *parent);

// Returns how much of the process has to be watched, and closes the trace if it needs no more.
enum demand process_trace_demand(struct process_trace *trace);

void process_trace_snapshot(struct process_trace *trace, uint32_t thread,
                            const struct snapshot *snapshot);
// As recorder_records(). It leaves the first snapshot of each program to the above.
struct records_taken process_trace_records(struct process_trace *trace, uint32_t thread,
                                           struct record_series records);
void process_trace_exec(struct process_trace *trace, uint32_t thread);
void process_trace_code_unloaded(struct process_trace *trace);

// Writes an error event at `frame`, and keeps the first panic for the summary.
void process_trace_panic(struct process_trace *trace, uint32_t thread, const struct snapshot *frame,
                         const char *message);

// Call this when any traced process opens a real path in the recording's folder. It keeps the
// files that the program can read from growing as it reads them.
void process_trace_hide_from_program(struct process_trace *trace, const char *opened_path);

// Finishes the files, and reports a limit if that is the reason. The process may run on.
void process_trace_close(struct process_trace *trace);

// Closes the trace because the program needs the memory that ctrace has in it.
void process_trace_close_for_memory(struct process_trace *trace);

// The size of its files so far.
uint64_t process_trace_bytes(const struct process_trace *trace);

// Adds the trace, which must be closed, and the end of its process to the outcome, and frees it.
void process_trace_end(struct process_trace *trace, enum process_fate fate, int status);
