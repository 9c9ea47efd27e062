#include "cli/recording/session.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/guard.h"
#include "cli/messages.h"
#include "cli/recording/observer.h"
#include "cli/recording/summary.h"

#include <errno.h>
#include <sys/resource.h>

enum { LEAST_OUTPUT_BYTES = 256 * 1024, MOST_SOURCE_WARNINGS = 8 };

// Long enough for a child that is just finishing; a daemon must not hold the shell.
static const uint64_t grace = 2ULL * SECOND;

static pattern_list patterns_of(const word_list *globs)
{
    pattern_list patterns = { 0 };
    vector_each(glob, globs)
        vector_push(&patterns, (struct pattern){ .glob = *glob });
    return patterns;
}

struct session *session_create(const struct settings *settings)
{
    static const struct engine *const engines[] = { [ENGINE_PROBE] = &probe_engine,
                                                    [ENGINE_BREAKPOINT] = &breakpoint_engine,
                                                    [ENGINE_STEP] = &step_engine };
    struct session *session = NEW(struct session);
    session->settings = settings;
    session->folder = folder_hold_plan(settings->folder);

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
                  .warn = session_warn,
                  .warn_context = session },
        .most_output_bytes = MAX(settings->io, LEAST_OUTPUT_BYTES),
        .most_io_bytes = settings->io,
        .duration = settings->duration,
        .grace = settings->waits ? NEVER : grace,
        .despite_seccomp = settings->despite_seccomp,
    };
    struct observer observer = session_observer(session);
    session->tracer = tracer_create(&options, &observer);
    session->sites =
        (struct log_sites){ tracer_plan(session->tracer), .with_asm = settings->with_asm };
    session->code_table.lists_all = settings->lists_all_lines;
    session->budget.left = settings->budget;
    session->json_allowance.limit = settings->max_size;
    progress_begin(&session->progress, !settings->quiet, !settings->is_attach);
    return session;
}

void session_destroy(struct session *session)
{
    log_sites_free(&session->sites);
    code_table_free(&session->code_table);
    tracer_destroy(session->tracer);
    catalog_free(&session->catalog);
    text_map_free(&session->warnings);
    text_map_free(&session->missing_sources);
    vector_free(&session->filter.only);
    vector_free(&session->filter.skip);
    vector_free(&session->filter.entries);
    vector_free(&session->filter.watched);
    vector_free(&session->traces);
    free(session->program);
    free(session->real_folder);
    folder_hold_release(&session->folder);
    outcome_free(&session->outcome);
    free(session);
}

void session_warn(void *context, const char *message)
{
    struct session *session = context;
    void **said = text_map_slot(&session->warnings, message, strlen(message));
    if (*said)
        return;
    *said = session;
    progress_erase(&session->progress);
    say("warning: %s", message);
}

void session_warn_of_source(void *context, const char *message)
{
    struct session *session = context;
    void **known = text_map_slot(&session->missing_sources, message, strlen(message));
    if (*known)
        return;
    *known = session;
    bool is_one_too_many = session->source_warnings++ >= MOST_SOURCE_WARNINGS;
    bool names_remedy = session->source_warnings == 1 && strstr(message, strerror(ENOENT));
    AUTO_FREE char *line = alloc_format(
        "%s%s", message, names_remedy ? "; if it is elsewhere, use --source-map FROM=TO" : "");
    session_warn(session, is_one_too_many ? "more source files are missing" : line);
}

void session_fail(struct session *session, struct error *error)
{
    progress_erase(&session->progress);
    say("%s", error->message);
    error_free(error);
    session->has_failed = true;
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

bool session_run(struct session *session)
{
    allow_many_descriptors();
    tracer_run(session->tracer);
    progress_erase(&session->progress);
    struct error *error =
        outcome_settle(&session->outcome, session->settings->discard ? NULL : session->folder.path);
    if (error)
        session_fail(session, error);
    summary_say(session);
    return (outcome_main(&session->outcome) || session->outcome.deleted_traces) &&
           !session->has_failed && !tracer_totals(session->tracer).has_failed;
}
