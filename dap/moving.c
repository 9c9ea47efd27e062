#include "dap/moving.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dap/fields.h"
#include "dap/hits.h"
#include "query/find.h"

#include <inttypes.h>

struct move_request {
    struct editor_session *session;
    bool is_paused;
    struct hit_search search;
};

// An editor asks for the threads before it pauses, and they are still those of the position.
static bool goes_on(void *context, uint64_t step, uint64_t step_count)
{
    struct move_request *self = context;
    struct client *client = &self->session->client;
    (void)step, (void)step_count;
    client_listen(client, -1, 0);
    self->is_paused |= client->is_gone || client_has_asked(client, " pause disconnect terminate ");
    return !self->is_paused;
}

static void begin_move(struct move_request *self, struct editor_session *session)
{
    *self = (struct move_request){ session, .search = { &session->breakpoints,
                                                        { goes_on, self },
                                                        .is_ended = &self->is_paused } };
}

static void send_stop(struct editor_session *session, const struct hit *stop)
{
    const struct run_error *error = position_error(&session->position);
    bool is_exception = strcmp(stop->reason, "exception") == 0;
    cJSON *body = cJSON_CreateObject();
    field_add_text(body, "reason", stop->reason);
    field_add_number(body, "threadId", session->position.thread);
    cJSON_AddTrueToObject(body, "allThreadsStopped");
    if (is_exception)
        field_add_text(body, "text", error->text);
    if (stop->description || is_exception)
        field_add_text(body, "description",
                       is_exception
                           ? (error->is_memory ? "Paused on a memory error" : "Paused on a crash")
                           : stop->description);
    if (stop->breakpoint)
        cJSON_AddItemToArray(cJSON_AddArrayToObject(body, "hitBreakpointIds"),
                             cJSON_CreateNumber((double)stop->breakpoint));
    client_send_event(&session->client, "stopped", body);
}

static char *describe_end(const struct run_facts *facts)
{
    if (run_facts_stop_early(facts))
        return alloc_string("The recording ends here, but the run went on");
    return strcmp(facts->ending, "exit") == 0
               ? alloc_format("The run ends here, with status %d", facts->code)
               : alloc_format("The run ends here, by signal %d", facts->code);
}

// A failure is said in the console, as the request has had its response.
static void arrive(struct move_request *self, struct hit stop, bool is_at_end, struct error *error)
{
    struct editor_session *session = self->session;
    struct editor_position *position = &session->position;
    cJSON *pause = self->is_paused ? client_take(&session->client, " pause ") : NULL;
    if (pause)
        client_respond(&session->client, pause, NULL, NULL);
    cJSON_Delete(pause);
    if (error)
        stop = (struct hit){ position->step, "pause", .description = stop.description };
    self->is_paused = false;
    error =
        error_first(error, console_pass(&session->console, &session->client, &session->breakpoints,
                                        stop.step, is_at_end, self->search.progress));
    error = error_first(error, position_go_to(position, stop.step));
    handles_void(&session->handles);
    if (error)
        client_say(&session->client, "ctrace: %s", error->message);
    if (stop.description && !stop.breakpoint)
        client_say(&session->client, "ctrace: %s", stop.description);
    if (error || (strcmp(stop.reason, "exception") == 0 && !position_error(position)))
        stop.reason = "pause";
    send_stop(session, &stop);
    error_free(error);
    free(stop.description);
}

// With NO_STEP for a goal, it runs to that end of the run.
static void run_to(struct move_request *self, uint64_t goal, bool is_backward, struct error *error)
{
    struct editor_session *session = self->session;
    const struct editor_position *position = &session->position;
    uint64_t last = run_step_count(position->plain) - 1, end = goal != NO_STEP ? goal
                                                               : is_backward   ? 0
                                                                               : last;
    struct hit stop = { .step = NO_STEP };
    self->search.reached = position->step;
    if (!error && !self->is_paused)
        error = hits_find(&self->search, end, &stop);
    bool is_out = stop.step == NO_STEP && goal == NO_STEP && !self->is_paused && !error;
    bool has_crash = position->errors.count && vector_last(&position->errors)->step == last &&
                     !vector_last(&position->errors)->is_memory;
    if (stop.step == NO_STEP) {
        free(stop.description);
        stop = (struct hit){ self->search.reached, .reason = self->is_paused ? "pause" : "step" };
    }
    if (is_out)
        stop = is_backward
                   ? (struct hit){ 0, "entry", 0, alloc_string("The recording starts here") }
                   : (struct hit){ last, has_crash ? "exception" : "end", 0,
                                   describe_end(reader_facts(session->reader)) };
    arrive(self, stop, !is_backward && stop.step == last && (is_out || has_crash), error);
}

void moving_begin(struct editor_session *session, bool stops_on_entry)
{
    struct move_request self;
    begin_move(&self, session);
    // No move passes the first step, so its breakpoints are looked for on the way back to it.
    struct hit first = { .step = NO_STEP };
    struct error *error = NULL;
    session->position.step = 1;
    if (!stops_on_entry)
        error = hits_find(&self.search, 0, &first);
    session->position.step = 0;
    if (stops_on_entry || first.step != NO_STEP)
        arrive(&self, stops_on_entry ? (struct hit){ .reason = "entry" } : first, false, error);
    else
        run_to(&self, NO_STEP, false, error);
}

static struct error *find_thread(const struct editor_session *session, const cJSON *arguments,
                                 const struct log_thread **ret)
{
    int64_t number = field_number(arguments, "threadId", session->position.thread);
    *ret = stacks_find(&run_state(session->position.evaluator.run)->stacks, (uint64_t)number);
    return *ret ? NULL : error_new("there is no thread %" PRId64 " at this step", number);
}

static void step(struct move_request *self, const cJSON *request, const char *command)
{
    struct editor_session *session = self->session;
    const cJSON *arguments = field(request, "arguments");
    const struct log_thread *thread;
    struct error *error = find_thread(session, arguments, &thread);
    client_respond(&session->client, request, NULL, error);
    if (!thread)
        return;
    uint64_t goal = NO_STEP;
    size_t depth = thread->frames.count;
    bool is_backward = strcmp(command, "stepBack") == 0, is_out = strcmp(command, "stepOut") == 0;
    error = NULL;
    if (is_backward)
        error = position_previous(
            &session->position, thread->number,
            strcmp(field_text(arguments, "granularity", ""), "instruction") == 0, &goal);
    else if (!is_out || depth > 1)
        error = position_next(&session->position, thread->number,
                              strcmp(command, "stepIn") == 0 ? 0 : depth - is_out,
                              self->search.progress, &goal);
    // Behind the last line of an outermost call, the thread may make another, as exit handlers do.
    if (!error && goal == NO_STEP && !is_backward && !self->is_paused && !is_out)
        error = position_next(&session->position, thread->number, 0, self->search.progress, &goal);
    run_to(self, goal, is_backward, error);
}

static void jump(struct move_request *self, const cJSON *request, bool restarts)
{
    struct editor_session *session = self->session;
    struct evaluator *evaluator = &session->position.evaluator;
    const cJSON *arguments = field(request, "arguments");
    uint64_t goal = (uint64_t)field_number(arguments, "targetId", 0) - 1;
    struct reference frame;
    struct error *error =
        restarts ? handles_find(&session->handles, field_number(arguments, "frameId", 0), &frame)
        : goal < run_step_count(evaluator->run) ? NULL
                                                : error_new("there is no such target");
    if (restarts && !error)
        error = evaluator_enter(evaluator, frame.thread, frame.caller)
                    ? position_first_line(&session->position, evaluator->scope.called_at, &goal)
                    : error_new("there is no such frame");
    bool is_sound = !error;
    client_respond(&session->client, request, NULL, error);
    if (is_sound)
        arrive(self, (struct hit){ goal, .reason = restarts ? "restart" : "goto" }, false, NULL);
}

bool moving_serve(struct editor_session *session, const cJSON *request)
{
    const char *command = field_text(request, "command", "");
    AUTO_FREE char *word = alloc_format(" %s ", command);
    struct move_request self;
    begin_move(&self, session);
    if (strstr(" next stepIn stepOut stepBack ", word)) {
        step(&self, request, command);
    } else if (strstr(" goto restartFrame ", word)) {
        jump(&self, request, *command == 'r');
    } else if (strstr(" continue reverseContinue ", word)) {
        cJSON *body = cJSON_CreateObject();
        cJSON_AddTrueToObject(body, "allThreadsContinued");
        client_respond(&session->client, request, body, NULL);
        run_to(&self, NO_STEP, *command == 'r', NULL);
    } else if (strcmp(command, "pause") == 0) {
        client_respond(&session->client, request, NULL, NULL);
        send_stop(session, &(struct hit){ .reason = "pause" });
    } else {
        return false;
    }
    return true;
}

static bool keep_step(void *step, const struct find_match *match)
{
    *(uint64_t *)step = match->place.step;
    return false;
}

// A target's id is one more than its step.
struct error *moving_goto_targets(struct editor_session *session, const cJSON *arguments,
                                  cJSON *body)
{
    static const char *const labels[] = { "next visit", "previous visit", "first visit",
                                          "last visit" };
    const struct source_file *file;
    uint64_t now = session->position.step, steps[COUNT_OF(labels)];
    cJSON *targets = cJSON_AddArrayToObject(body, "targets");
    struct error *error = source_files_find(&session->sources, field(arguments, "source"), &file);
    struct line_choice line = { error ? NULL : file->path,
                                (uint32_t)(field_number(arguments, "line", 0) + 1 -
                                           session->client.first_line) };
    if (!error)
        error = source_files_place_line(&session->sources, file, &line.line);
    for (size_t i = 0; !error && i < COUNT_OF(labels); i++) {
        struct find_request request = { { .lines = &line,
                                          1,
                                          true,
                                          { .place = i ? 0 : now + 1 },
                                          { .place = i == 1 ? now - 1 : UINT64_MAX } },
                                        .skips_calls = true,
                                        .is_backward = i % 2,
                                        true,
                                        .report = keep_step,
                                        &steps[i] };
        struct find_totals totals = { 0 };
        steps[i] = NO_STEP;
        error = i == 1 && !now ? NULL : find_steps(&session->position.evaluator, &request, &totals);
        error_free(totals.advice);
        if (steps[i] == NO_STEP || (i > 1 && (steps[i] == steps[0] || steps[i] == steps[1] ||
                                              (i == 3 && steps[i] == steps[2]))))
            continue;
        AUTO_FREE char *label = alloc_format("%s, step %" PRIu64, labels[i], steps[i]);
        cJSON *target = field_append(targets);
        field_add_number(target, "id", steps[i] + 1);
        field_add_text(target, "label", label);
        field_add_number(target, "line", line.line - 1 + (uint64_t)session->client.first_line);
    }
    return error;
}
