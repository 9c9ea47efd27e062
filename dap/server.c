#include "dap/server.h"

#include "base/alloc.h"
#include "dap/fields.h"
#include "dap/frames.h"
#include "dap/moving.h"
#include "dap/values.h"

// An editor may send its breakpoints a moment before its launch.
enum { LAUNCH_WAIT = 100 };

struct server {
    struct editor_session session; // first, so that a handler can reach the rest
    const struct server_options *options;
    bool is_configured, stops_on_entry, has_begun, is_over;
};

static struct error *initialize(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    static const char *const supported[] = {
        "supportsConfigurationDoneRequest",
        "supportsStepBack",
        "supportsRestartFrame",
        "supportsGotoTargetsRequest",
        "supportsFunctionBreakpoints",
        "supportsConditionalBreakpoints",
        "supportsHitConditionalBreakpoints",
        "supportsLogPoints",
        "supportsDataBreakpoints",
        "supportsExceptionInfoRequest",
        "supportsEvaluateForHovers",
        "supportsValueFormattingOptions",
        "supportsReadMemoryRequest",
        "supportsDelayedStackTraceLoading",
        "supportsSteppingGranularity",
        "supportsTerminateRequest",
        "supportsCancelRequest",
    };
    static const char *const filters[][2] = { { "crash", "Crashes and panics" },
                                              { "memory", "Memory errors" } };
    session->client.first_line = !cJSON_IsFalse(field(arguments, "linesStartAt1"));
    session->client.first_column = !cJSON_IsFalse(field(arguments, "columnsStartAt1"));
    session->client.shows_progress = field_is_set(arguments, "supportsProgressReporting");
    for (size_t i = 0; i < COUNT_OF(supported); i++)
        cJSON_AddTrueToObject(body, supported[i]);
    cJSON *list = cJSON_AddArrayToObject(body, "exceptionBreakpointFilters");
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        cJSON *filter = field_append(list);
        field_add_text(filter, "filter", filters[i][0]);
        field_add_text(filter, "label", filters[i][1]);
        cJSON_AddTrueToObject(filter, "default");
    }
    return strcmp(field_text(arguments, "pathFormat", "path"), "path") == 0
               ? NULL
               : error_new("ctrace takes paths, and no URIs");
}

static void say_warning(void *client, const char *message)
{
    client_say(client, "ctrace: warning: %s", message);
}

static void close_trace(struct editor_session *session)
{
    position_free(&session->position);
    source_files_free(&session->sources);
    reader_close(session->reader);
    session->reader = NULL;
    recording_free(&session->recording);
}

static struct error *launch(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    struct server *self = (struct server *)session;
    const char *path = field_text(arguments, "trace", NULL);
    bool records = field_text(arguments, "program", NULL);
    AUTO_BUFFER struct buffer partial = { 0 };
    (void)body;
    if (session->reader || (!path && !records))
        return error_new(session->reader
                             ? "this session has its trace already"
                             : "launch needs a \"program\" to record, or a \"trace\" to open");
    struct error *error =
        records ? recording_make(&session->recording, &session->client, arguments) : NULL;
    path = records ? session->recording.folder : path;
    if (!error)
        error = reader_open(path,
                            &(struct reader_options){ &session->catalog, true, .warn = say_warning,
                                                      &session->client },
                            &session->reader);
    if (!error)
        error = reader_run(session->reader)
                    ? position_init(&session->position, reader_run(session->reader))
                    : error_new("%s has no log, as it is an export or an older trace; record the "
                                "program again",
                                path);
    if (error) {
        close_trace(session);
        return error;
    }
    self->options->describe_partial(&partial, path, reader_facts(session->reader));
    if (partial.size)
        client_say(&session->client, "ctrace: %s", buffer_string(&partial));
    self->stops_on_entry = field_is_set(arguments, "stopOnEntry");
    session->sources.reader = session->reader;
    breakpoints_attach(&session->breakpoints, &session->client, &session->position,
                       &session->sources);
    return NULL;
}

static struct error *set_lines(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    breakpoints_set(&session->breakpoints, &session->client, BREAK_ON_LINE, arguments, body);
    return NULL;
}

static struct error *set_calls(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    breakpoints_set(&session->breakpoints, &session->client, BREAK_ON_CALL, arguments, body);
    return NULL;
}

static struct error *set_writes(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    breakpoints_set(&session->breakpoints, &session->client, BREAK_ON_WRITE, arguments, body);
    return NULL;
}

static struct error *set_exceptions(struct editor_session *session, const cJSON *arguments,
                                    cJSON *body)
{
    (void)body;
    breakpoints_set_exceptions(&session->breakpoints, arguments);
    return NULL;
}

static struct error *read_source(struct editor_session *session, const cJSON *arguments,
                                 cJSON *body)
{
    return source_files_read(&session->sources, arguments, body);
}

// Without a handler, a request has only the effects that serve() gives it.
static const struct {
    const char *command;
    request_handler *handler;
    bool needs_trace;
} REQUESTS[] = {
    { "initialize", initialize, false },
    { "launch", launch, false },
    { "setBreakpoints", set_lines, false },
    { "setFunctionBreakpoints", set_calls, false },
    { "setDataBreakpoints", set_writes, false },
    { "setExceptionBreakpoints", set_exceptions, false },
    { "configurationDone", NULL, false },
    { "cancel", NULL, false },
    { "terminate", NULL, false },
    { "disconnect", NULL, false },
    { "threads", frames_threads, false },
    { "stackTrace", frames_stack_trace, true },
    { "scopes", frames_scopes, true },
    { "exceptionInfo", frames_exception_info, true },
    { "variables", values_variables, true },
    { "evaluate", values_evaluate, true },
    { "dataBreakpointInfo", values_data_breakpoint_info, true },
    { "readMemory", values_read_memory, true },
    { "gotoTargets", moving_goto_targets, true },
    { "source", read_source, true },
};

static void answer(struct editor_session *session, const cJSON *request, const char *command)
{
    size_t i = 0;
    while (i < COUNT_OF(REQUESTS) && strcmp(REQUESTS[i].command, command) != 0)
        i++;
    if (i == COUNT_OF(REQUESTS) && session->reader && moving_serve(session, request))
        return;
    cJSON *body = cJSON_CreateObject();
    struct error *error = NULL;
    if (i == COUNT_OF(REQUESTS) || (REQUESTS[i].needs_trace && !session->reader))
        error = error_new(session->reader ? "ctrace does not support the request %s"
                                          : "%s is not supported, or not before a launch",
                          command);
    else if (REQUESTS[i].handler)
        error = REQUESTS[i].handler(session, field(request, "arguments"), body);
    error = error_first(session->position.evaluator.error, error);
    session->position.evaluator.error = NULL;
    client_respond(&session->client, request, body, error);
}

static void serve(struct server *self, cJSON *request)
{
    struct editor_session *session = &self->session;
    const char *command = field_text(request, "command", "");
    if (!session->reader && strcmp(command, "setBreakpoints") == 0) {
        client_listen(&session->client, -1,
                      client_has_asked(&session->client, " launch ") ? 0 : LAUNCH_WAIT);
        cJSON *early = client_take(&session->client, " launch ");
        if (early)
            serve(self, early);
    }
    answer(session, request, command);
    if (strcmp(command, "initialize") == 0 || strcmp(command, "terminate") == 0)
        client_send_event(&session->client, *command == 'i' ? "initialized" : "terminated", NULL);
    self->is_configured |= strcmp(command, "configurationDone") == 0;
    self->is_over |= strcmp(command, "disconnect") == 0;
    if (session->reader && self->is_configured && !self->has_begun) {
        self->has_begun = true;
        moving_begin(session, self->stops_on_entry);
    }
    cJSON_Delete(request);
}

void server_run(const struct server_options *options)
{
    struct server self = { .options = options };
    struct editor_session *session = &self.session;
    client_init(&session->client);
    for (cJSON *request; !self.is_over && (request = client_next(&session->client));)
        serve(&self, request);
    breakpoints_free(&session->breakpoints);
    handles_free(&session->handles);
    close_trace(session);
    catalog_free(&session->catalog);
    client_free(&session->client);
}
