// One run of `record` or `attach`: the tracer, and a trace for each process that runs recorded
// code.
//
// The folder's layers, each of which uses only those before it: settings.h and listener.h; shared/,
// which all traces have in common; process/, the trace of one process; crash/, which explains how
// one died; observer.h, which connects those to the tracer; and this module.
#pragma once
#include "session/find_program.h"
#include "session/listener.h"
#include "session/settings.h"
#include "session/shared/outcome.h"
#include "session/unmatched.h"
#include "tracer/engine/tracer.h"

struct session;

// Both arguments must outlive the session. A process can have only one, as it takes over the
// process's signals and waits for any child.
struct session *session_create(const struct settings *settings,
                               const struct session_listener *listener);
void session_destroy(struct session *session);

// Call one of these two, and then session_run().
MUST_USE struct error *session_launch(struct session *session, const struct found_program *program,
                                      enum start_failure *failure);
MUST_USE struct error *session_attach(struct session *session, pid_t pid);

struct session_result {
    const struct outcome *outcome;
    const char *folder; // not that of the settings if another recording uses that
    struct tracer_totals tracer;
    unmatched_list unmatched;
    bool has_failed;          // the listener has had the reason
    bool has_lost_debug_info; // likewise, as a warning
    bool is_success;          // something was recorded, and nothing has failed
};

// Records until every process has ended or been let go. The result belongs to the session.
const struct session_result *session_run(struct session *session);
