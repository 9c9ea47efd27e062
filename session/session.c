#include "session/session.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "session/observer.h"

#include <sys/resource.h>

enum { LEAST_OUTPUT_BYTES = 256 * 1024 };

struct session {
    struct recording recording;
    struct filter filter;
    struct observed_processes processes;
    struct tracer *tracer;
    struct session_result result;
};

// This is long enough for a child that is just finishing, and a daemon must not block the shell.
static const uint64_t grace = 2ULL * SECOND;

static pattern_list patterns_of(const word_list *globs)
{
    pattern_list patterns = { 0 };
    vector_each(glob, globs)
        vector_push(&patterns, (struct pattern){ .glob = *glob });
    return patterns;
}

struct session *session_create(const struct settings *settings,
                               const struct session_listener *listener)
{
    static const struct engine *const engines[] = { [ENGINE_PROBE] = &probe_engine,
                                                    [ENGINE_BREAKPOINT] = &breakpoint_engine,
                                                    [ENGINE_STEP] = &step_engine };
    struct session *session = NEW(struct session);
    struct recording *recording = &session->recording;
    *recording = (struct recording){ .settings = settings,
                                     .listener = listener,
                                     .code_table.lists_all = settings->lists_all_lines,
                                     .notices.listener = listener,
                                     .folder = output_folder_plan(settings->folder),
                                     .budget = budget_of(settings->budget, settings->max_size) };
    session->processes.recording = recording;
    session->filter =
        (struct filter){ patterns_of(&settings->only), patterns_of(&settings->skip),
                         patterns_of(&settings->entries), patterns_of(&settings->watched) };
    struct tracer_options options = {
        .engine = engines[settings->engine],
        .plan = { .limits = settings_log_head(settings).limits,
                  .calls_only = settings->calls,
                  .with_globals = settings->globals == GLOBALS_USED && !settings->calls,
                  .watches_heap = settings->heap == HEAP_CHOICE_WATCH,
                  .watches_writes = settings->engine == ENGINE_PROBE && !settings->calls,
                  .filter = &session->filter,
                  .search = { settings->debug_folders.items, settings->debug_folders.count,
                              settings->source_map.items, settings->source_map.count },
                  .warn = notices_warn,
                  .warn_context = &recording->notices },
        .most_output_bytes = MAX(settings->io, LEAST_OUTPUT_BYTES),
        .most_io_bytes = settings->io,
        .duration = settings->duration,
        .grace = settings->waits ? NEVER : grace,
        .despite_seccomp = settings->despite_seccomp,
    };
    struct observer observer = observer_for(&session->processes);
    session->tracer = tracer_create(&options, &observer);
    recording->sites =
        (struct log_sites){ tracer_plan(session->tracer), .with_asm = settings->with_asm };
    return session;
}

void session_destroy(struct session *session)
{
    struct recording *recording = &session->recording;
    log_sites_free(&recording->sites);
    code_table_free(&recording->code_table);
    tracer_destroy(session->tracer);
    catalog_free(&recording->catalog);
    notices_free(&recording->notices);
    output_folder_free(&recording->folder);
    outcome_free(&recording->outcome);
    observed_processes_free(&session->processes);
    vector_free(&session->filter.only);
    vector_free(&session->filter.skip);
    vector_free(&session->filter.entries);
    vector_free(&session->filter.watched);
    vector_free(&session->result.unmatched);
    free(session);
}

struct error *session_launch(struct session *session, const struct found_program *program,
                             enum start_failure *failure)
{
    struct launch launch = { program->path, program->arguments.items,
                             session->recording.settings->aslr };
    int exec_errno;
    struct error *error = tracer_launch(session->tracer, &launch, &exec_errno);
    *failure = START_FAILED;
    return exec_errno ? explain_exec_failure(program->path, error, failure) : error;
}

struct error *session_attach(struct session *session, pid_t pid)
{
    struct error *error = tracer_attach(session->tracer, pid);
    if (!error && session->recording.settings->engine == ENGINE_PROBE)
        notices_warn(
            &session->recording.notices,
            "with the probe engine, the process does not survive if ctrace is killed by SIGKILL");
    return error;
}

// Each process takes a few descriptors. The program has been started, and keeps its own limit.
static void allow_many_descriptors(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

const struct session_result *session_run(struct session *session)
{
    struct recording *recording = &session->recording;
    struct outcome *outcome = &recording->outcome;
    allow_many_descriptors();
    tracer_run(session->tracer);
    const char *folder = recording->folder.hold.path;
    struct error *error = outcome_settle(outcome, recording->settings->discard ? NULL : folder);
    if (error)
        notices_fail(&recording->notices, error);
    struct plan *plan = tracer_plan(session->tracer);
    struct session_result *result = &session->result;
    *result = (struct session_result){ outcome, folder, .tracer = tracer_totals(session->tracer) };
    if (result->tracer.found_functions)
        result->unmatched = unmatched_find(plan, &session->filter,
                                           outcome->traces.count || outcome->deleted_traces);
    result->has_failed = recording->notices.has_failed;
    result->has_lost_debug_info = plan->has_lost_debug_info;
    result->is_success = (outcome_main(outcome) || outcome->deleted_traces) &&
                         !result->has_failed && !result->tracer.has_failed;
    return result;
}
