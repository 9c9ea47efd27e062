#include "dap/position.h"

#include "base/alloc.h"

enum { MOST_PAGES = 16 << 10 };

static bool note_error(void *context, const struct event *event)
{
    struct editor_position *self = context;
    if (event->kind == EVENT_IO && event->io.kind == IO_ERROR)
        vector_push(
            &self->errors,
            (struct run_error){ event->number, event->thread, io_is_memory_error(&event->io),
                                alloc_format("%.*s", (int)event->io.size, event->io.content) });
    return false;
}

struct error *position_init(struct editor_position *self, struct run *run)
{
    *self = (struct editor_position){ .plain = run_open_another(run, true) };
    evaluator_init(&self->evaluator, run);
    run_limit_pages(run, MOST_PAGES);
    struct search search = { self->plain, 0,    UINT64_MAX,
                             note_error,  self, .contents = CHUNK_HAS_ERROR };
    struct error *error = search_next(&search, &(bool){ false });
    return error ? error : position_go_to(self, 0);
}

void position_free(struct editor_position *self)
{
    vector_each(error, &self->errors)
        free(error->text);
    vector_free(&self->errors);
    kept_value_drop(self->result);
    evaluator_free(&self->evaluator);
    run_close(self->plain);
    *self = (struct editor_position){ 0 };
}

static void keep_result(struct editor_position *self, const struct function *function)
{
    struct operand result;
    evaluator_forget(&self->evaluator);
    kept_value_drop(self->result);
    self->result = evaluate_result(&self->evaluator, &result)
                       ? kept_value_take(operand_value(&self->evaluator, &result))
                       : NULL;
    self->returned = function;
    self->result_object = (struct run_object){ 0 };
    if (self->result && result.object.bytes && !result.object.gaps)
        self->result_object =
            (struct run_object){ result.object.type,
                                 .bytes = memcpy(self->result_bytes, result.object.bytes,
                                                 result.object.type->size) };
}

struct error *position_go_to(struct editor_position *self, uint64_t step)
{
    struct run *run = self->evaluator.run;
    const struct replay *state = run_state(run);
    const struct event *event = &state->event;
    struct error *error = run_go_to(run, step - (step > 0));
    uint32_t thread = event->thread;
    kept_value_drop(self->result);
    self->result = NULL;
    while (!error && event && state->steps <= step) {
        const struct log_frame *top = thread_top(stacks_find(&state->stacks, thread));
        const struct function *function =
            top ? state->schema->sites.items[top->call_site]->function : NULL;
        if (!(error = run_next(run, &event)) && event && event->kind == EVENT_RETURN &&
            event->thread == thread)
            keep_result(self, function);
    }
    if (!error && !(error = run_go_to(run, step)) &&
        (state->event.thread != thread || state->event.kind == EVENT_CALL)) {
        kept_value_drop(self->result);
        self->result = NULL;
    }
    self->step = error ? self->step : step;
    self->thread = error ? self->thread : state->event.thread;
    return error;
}

// A crash comes behind the bad access of its line.
const struct run_error *position_error(const struct editor_position *self)
{
    for (size_t i = self->errors.count; i-- > 0;)
        if (self->errors.items[i].step == self->step)
            return &self->errors.items[i];
    return NULL;
}

struct goal {
    struct run *run;
    uint32_t thread;
    size_t depth;
    struct log_frame frame; // the innermost that counts, as it is at the start
    bool takes_calls;
    size_t chunk;
    bool is_reached;
};

// The end of the first chunk is a hit too, as a leap may then be worth its cost.
static bool is_goal(void *context, const struct event *event)
{
    struct goal *self = context;
    if (event->thread == self->thread &&
        (event->kind == EVENT_STEP ? !event->step.repeated
                                   : event->kind == EVENT_CALL && self->takes_calls))
        self->is_reached =
            !self->depth ||
            thread_top(stacks_find(&run_state(self->run)->stacks, self->thread))->called_at <=
                self->frame.called_at;
    return self->is_reached || run_present_chunk(self->run) == self->chunk + 1;
}

static bool is_still_waiting(void *context, const struct stacks *stacks)
{
    const struct goal *self = context;
    const struct log_thread *thread = stacks_find(stacks, self->thread);
    return thread && thread->frames.count > self->depth &&
           thread->frames.items[self->depth - 1].stepped_at == self->frame.stepped_at;
}

static bool has_lines(const struct run *run)
{
    vector_each(site, &run_schema(run)->sites)
        if ((*site)->kind == VISIT_STEP)
            return true;
    return false;
}

static struct error *next_from(struct editor_position *self, uint64_t step, struct goal goal,
                               struct search_progress progress, uint64_t *ret)
{
    struct search search = { self->plain, step,     UINT64_MAX,       is_goal,
                             &goal,       progress, .reads_all = true };
    struct error *error = run_go_to(self->plain, step);
    const struct log_thread *thread = stacks_find(&run_state(self->plain)->stacks, goal.thread);
    bool is_found = false;
    goal.run = self->plain;
    goal.takes_calls = !has_lines(self->plain);
    goal.depth = goal.takes_calls || !thread ? 0 : MIN(goal.depth, thread->frames.count);
    goal.frame = goal.depth ? thread->frames.items[goal.depth - 1] : goal.frame;
    goal.chunk = run_present_chunk(self->plain);
    if (!error && !(error = search_next(&search, &is_found)) && is_found && !goal.is_reached) {
        goal.chunk = SIZE_MAX - 1;
        if (!goal.depth || !(error = run_leap(self->plain, is_still_waiting, &goal)))
            error = search_next(&search, &is_found);
    }
    *ret = goal.is_reached ? run_state(self->plain)->event.number : NO_STEP;
    return error;
}

struct error *position_next(struct editor_position *self, uint32_t thread, size_t depth,
                            struct search_progress progress, uint64_t *ret)
{
    return next_from(self, self->step, (struct goal){ .thread = thread, depth }, progress, ret);
}

struct error *position_first_line(struct editor_position *self, uint64_t call, uint64_t *ret)
{
    struct error *error = run_go_to(self->plain, call);
    if (!error && has_lines(self->plain))
        error =
            next_from(self, call, (struct goal){ .thread = run_state(self->plain)->event.thread },
                      (struct search_progress){ 0 }, ret);
    *ret = has_lines(self->plain) && *ret != NO_STEP ? *ret : call;
    return error;
}

// Just before a step, each frame still has the step before that.
struct error *position_previous(struct editor_position *self, uint32_t number, bool enters_calls,
                                uint64_t *ret)
{
    const struct replay *state = run_state(self->plain);
    const struct log_thread *thread = stacks_find(&run_state(self->evaluator.run)->stacks, number);
    struct error *error = NULL;
    bool takes_calls = !has_lines(self->plain);
    for (*ret = thread ? thread->stepped_at : NO_STEP;
         *ret != NO_STEP && !(error = run_seek(self->plain, *ret));) {
        thread = stacks_find(&state->stacks, number);
        *ret = thread && (enters_calls || takes_calls || !thread_top(thread)) ? thread->stepped_at
               : thread ? thread_top(thread)->stepped_at
                        : NO_STEP;
        if (*ret == NO_STEP || takes_calls || !*ret || (error = run_go_to(self->plain, *ret)) ||
            (state->event.kind == EVENT_STEP && !state->event.step.repeated))
            break;
    }
    return error;
}
