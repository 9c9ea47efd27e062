// One run of `record` or `attach`: the tracer, and a trace for each process that runs recorded
// code.
#pragma once
#include "cli/recording/outcome.h"
#include "cli/recording/progress.h"
#include "cli/recording/settings.h"
#include "log/output.h"
#include "tracer/engine/tracer.h"
#include "tracer/record/feed/code_table.h"
#include "tracer/record/feed/log_sites.h"
#include "tracer/record/recorder.h"
#include "writer/codetracer.h"
#include "writer/folder_hold.h"

struct session {
    const struct settings *settings;

    struct filter filter;
    struct catalog catalog;
    struct tracer *tracer;
    struct log_sites sites;
    struct code_table code_table;
    struct log_budget budget;
    struct size_allowance json_allowance;
    struct progress progress;
    struct text_map warnings;              // each is given once
    VECTOR(struct process_trace *) traces; // of the processes that have not ended

    size_t process_count;
    struct folder_hold folder; // not that of the settings if another recording uses that
    bool folder_is_taken;
    bool is_over_budget;
    char *real_folder;       // once it is taken
    bool is_read_by_program; // a traced process has opened something in it
    uint64_t flush_at;       // when the logs are next due, or 0 if they hold nothing back
    struct outcome outcome;
    struct text_map missing_sources;
    size_t source_warnings;
    uint64_t entry_calls;
    uint64_t memory_errors, said_memory_errors;
    bool has_failed;

    // Of the first process.
    char *program;
    enum process_fate fate;
    int status;
};

// The settings must outlive the session.
struct session *session_create(const struct settings *settings);
void session_destroy(struct session *session);

// Says this unless it has been said.
void session_warn(void *context, const char *message);

// The same for a source file, of which a program may lack hundreds.
void session_warn_of_source(void *context, const char *message);

// Says the error, and makes ctrace end with STATUS_FAILED.
void session_fail(struct session *session, struct error *error);

// Runs the tracer to its end and sums up. Returns false if ctrace has failed or recorded nothing.
bool session_run(struct session *session);
