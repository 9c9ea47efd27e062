// The trace of one process. It has no folder until the process runs a recorded line.
#pragma once
#include "cli/recording/session.h"
#include "cli/recording/streaming.h"
#include "cli/recording/thread_report.h"
#include "cli/recording/unwinding.h"
#include "writer/log_store.h"

struct process_trace {
    struct session *session;
    struct process *process;
    struct recorder *recorder;
    struct feed *feed;
    bool is_first_process;

    bool has_begun, has_files, is_main, is_closed;
    char *folder; // NULL with --discard
    struct log_store_options store_options;
    struct chunk_store *store; // NULL once it is closed
    struct streaming streaming;
    struct error *error;    // of copying a source
    struct program program; // the one that it ran when the trace began
    module_list modules;    // those with debug information that it has had
    bool has_new_program;   // it has made an exec since its last snapshot
    size_t threads_reported;
    struct thread_report threads;
    struct throws throws;
    struct panics panics;
    const char *limit;
    struct git_facts git;
    struct arena git_texts;
};

// `parent` may be NULL.
struct process_trace *process_trace_create(struct session *session, struct process *process,
                                           const struct process_trace *parent);

// Whether the later children of a process whose trace is closed get traces of their own.
bool process_trace_wants_descendants(const struct process_trace *trace);

// Takes a folder and writes the first metadata, unless that has been done.
void process_trace_begin(struct process_trace *trace);

// Adds those that it has now. By the end, a library may be unloaded or the program replaced.
void process_trace_note_modules(struct process_trace *trace);

// Finishes the files, and says so if a limit is the reason. The process may run on.
void process_trace_close(struct process_trace *trace);

// Of its files, so far.
uint64_t process_trace_bytes(const struct process_trace *trace);

// Whether something that it needs has failed, so that it must be closed.
bool process_trace_is_broken(const struct process_trace *trace);

// Closes the trace, notes how the process ended, and frees it.
void process_trace_end(struct process_trace *trace, enum process_fate fate, int status);
