#include "query/why/calls.h"

struct look_back {
    struct run *run;
    const struct frame_at *frame;
    bool wants_return;
    uint64_t steps; // at the latest hit
};

static bool is_in_frame(void *context, const struct event *event)
{
    struct look_back *self = context;
    const struct replay *state = run_state(self->run);
    if (event->thread != self->frame->thread ||
        (self->wants_return ? event->kind != EVENT_RETURN : event->kind > EVENT_CALL) ||
        stacks_find(&state->stacks, event->thread)->frames.count != self->frame->depth)
        return false;
    self->steps = state->steps;
    return true;
}

// Leaves `at` on the step that is, or comes before, the hit.
static struct error *look_back(struct look_back *self, uint64_t first, uint64_t end, struct run *at,
                               bool *is_found)
{
    struct search search = { self->run, first, end - 1, is_in_frame, self, .reads_all = true };
    struct error *error = end > first ? search_back(&search, is_found) : (*is_found = false, NULL);
    return error || !*is_found ? error : run_go_to(at, self->steps - 1);
}

static const struct log_frame *describe(const struct run *run, struct frame_at *frame)
{
    const struct replay *state = run_state(run);
    const struct log_thread *thread = stacks_find(&state->stacks, frame->thread);
    if (!thread || thread->frames.count < frame->depth)
        return NULL;
    const struct log_frame *found = &thread->frames.items[frame->depth - 1];
    const struct stored_site *const *sites = state->schema->sites.items;
    frame->place = (struct step_place){ found->stepped_at, sites[found->call_site]->function,
                                        sites[found->site]->file, sites[found->site]->line };
    return found;
}

struct error *find_earlier_step(struct run *run, struct frame_at *ret, bool *is_found)
{
    struct error *error = run_go_to(run, ret->place.step);
    const struct log_frame *frame = error ? NULL : describe(run, ret);
    *is_found = false;
    if (frame)
        error = look_back(&(struct look_back){ run, .frame = ret }, frame->called_at,
                          ret->place.step, run, is_found);
    *is_found = !error && *is_found && describe(run, ret);
    return error;
}

struct error *find_returned_call(struct run *run, struct run *with_memory,
                                 const struct frame_at *caller, uint64_t end, struct past_call *ret,
                                 bool *is_found)
{
    struct look_back hit = { run, caller, .wants_return = true };
    struct error *error = look_back(&hit, caller->place.step + 1, end, with_memory, is_found);
    ret->last_step = (struct frame_at){ .thread = caller->thread, caller->depth + 1 };
    const struct log_frame *callee =
        error || !*is_found ? NULL : describe(with_memory, &ret->last_step);
    if (!(*is_found = callee))
        return error;
    ret->called_at = callee->called_at;
    hit.run = with_memory;
    for (const struct event *event; !(error = run_next(with_memory, &event));)
        if (!(*is_found = event) || is_in_frame(&hit, event))
            break;
    return error;
}
