#include "dap/frames.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dap/fields.h"

#include <inttypes.h>

struct error *frames_threads(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    cJSON *threads = cJSON_AddArrayToObject(body, "threads");
    (void)arguments;
    if (!session->reader)
        return NULL;
    const struct replay *state = run_state(session->position.evaluator.run);
    vector_each(each, &state->stacks.threads) {
        if (!(*each)->frames.count)
            continue;
        AUTO_FREE char *name = alloc_format(
            "thread %u, %s", (*each)->number,
            state->schema->sites.items[(*each)->frames.items->call_site]->function->name);
        cJSON *thread = field_append(threads);
        field_add_number(thread, "id", (*each)->number);
        field_add_text(thread, "name", name);
    }
    return NULL;
}

struct error *frames_stack_trace(struct editor_session *session, const cJSON *arguments,
                                 cJSON *body)
{
    struct evaluator *evaluator = &session->position.evaluator;
    int64_t thread = field_number(arguments, "threadId", session->position.thread),
            levels = field_number(arguments, "levels", 0);
    uint64_t first = (uint64_t)MAX(0, field_number(arguments, "startFrame", 0));
    cJSON *frames = cJSON_AddArrayToObject(body, "stackFrames");
    if (thread < 1 || thread > UINT32_MAX || !evaluator_enter(evaluator, (uint32_t)thread, 0))
        return error_new("there is no thread %" PRId64 " at this step", thread);
    field_add_number(body, "totalFrames", evaluator->scope.depth);
    for (uint64_t caller = first; (levels <= 0 || caller - first < (uint64_t)levels) &&
                                  evaluator_enter(evaluator, (uint32_t)thread, caller);
         caller++) {
        const struct step_place *place = &evaluator->scope.place;
        cJSON *frame = field_append(frames);
        field_add_number(
            frame, "id",
            handles_add(&session->handles,
                        (struct reference){ REFERS_TO_FRAME, (uint32_t)thread, .caller = caller }));
        field_add_text(frame, "name", place->function->name);
        source_files_add(&session->sources, frame, place->file);
        field_add_number(frame, "line",
                         MAX(place->line, 1) - 1 + (uint64_t)session->client.first_line);
        field_add_number(frame, "column", (uint64_t)session->client.first_column);
    }
    return NULL;
}

struct error *frames_enter(struct editor_session *session, const cJSON *arguments,
                           struct reference *ret)
{
    *ret = (struct reference){ .thread = session->position.thread };
    struct error *error =
        field(arguments, "frameId")
            ? handles_find(&session->handles, field_number(arguments, "frameId", 0), ret)
            : NULL;
    return error || evaluator_enter(&session->position.evaluator, ret->thread, ret->caller)
               ? error
               : error_new("there is no such frame");
}

struct error *frames_scopes(struct editor_session *session, const cJSON *arguments, cJSON *body)
{
    struct reference frame;
    struct error *error = frames_enter(session, arguments, &frame);
    const struct stored_site *site = session->position.evaluator.scope.site;
    cJSON *scopes = cJSON_AddArrayToObject(body, "scopes");
    bool has_statics = false;
    for (uint32_t i = 0; !error && i < site->variable_count; i++)
        has_statics |= site->variables[i]->spec.static_address != 0;
    for (int i = 0; !error && i <= has_statics; i++) {
        cJSON *scope = field_append(scopes);
        frame.kind = i ? REFERS_TO_STATICS : REFERS_TO_LOCALS;
        field_add_text(scope, "name", i ? "Globals" : "Locals");
        if (!i)
            field_add_text(scope, "presentationHint", "locals");
        field_add_number(scope, "variablesReference", handles_add(&session->handles, frame));
        cJSON_AddFalseToObject(scope, "expensive");
    }
    return error;
}

struct error *frames_exception_info(struct editor_session *session, const cJSON *arguments,
                                    cJSON *body)
{
    const struct run_error *error = position_error(&session->position);
    (void)arguments;
    if (!error)
        return error_new("this step has no crash, panic or memory error");
    bool is_signal = strncmp(error->text, "SIG", 3) == 0;
    AUTO_FREE char *name = alloc_format("%.*s", (int)strcspn(error->text, " "), error->text);
    field_add_text(body, "exceptionId",
                   error->is_memory ? "memory error"
                   : is_signal      ? name
                                    : "panic");
    field_add_text(body, "description", error->text);
    field_add_text(body, "breakMode", "always");
    return NULL;
}
