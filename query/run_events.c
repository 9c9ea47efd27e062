#include "query/run_events.h"

#include "base/alloc.h"

// A sink that wants only the end of a run gets so many steps, if that saves many more.
enum { END_STEPS = 20000, LEAST_LEAP = 1000000, STEPS_BETWEEN_TRIES = 4096 };

struct feeder {
    struct sink *filter, *end;
    const struct step_filter_options *options;
    struct run *run;
    uint32_t thread;       // the only one that the filter is to get, or 0
    struct stacks earlier; // as they were before a leap
    uint64_t tried_at;     // the step at which a leap was last looked for
};

static bool is_passed_on(const struct feeder *self, uint32_t thread)
{
    return !self->thread || thread == self->thread;
}

static size_t common_frames(const struct log_thread *a, const struct log_thread *b)
{
    size_t count = 0;
    while (a && b && count < MIN(a->frames.count, b->frames.count) &&
           a->frames.items[count].called_at == b->frames.items[count].called_at)
        count++;
    return count;
}

static void remember_stacks(struct feeder *self)
{
    stacks_free(&self->earlier);
    vector_each(thread, &run_state(self->run)->stacks.threads) {
        struct log_thread *copy = is_passed_on(self, (*thread)->number)
                                      ? stacks_add(&self->earlier, (*thread)->number)
                                      : NULL;
        for (size_t i = 0; copy && i < (*thread)->frames.count; i++)
            vector_push(&copy->frames, (*thread)->frames.items[i]);
    }
}

// Makes the filter's calls those that the run has after a leap from step `from`.
static void catch_up(struct feeder *self, uint64_t from)
{
    const struct replay *state = run_state(self->run);
    vector_each(thread, &self->earlier.threads) {
        const struct log_thread *now = stacks_find(&state->stacks, (*thread)->number);
        step_filter_drop_calls(self->filter, (*thread)->number, common_frames(*thread, now));
    }
    if (!self->thread)
        step_filter_skip(self->filter, state->steps - from);
    vector_each(each, &state->stacks.threads) {
        const struct log_thread *thread = *each;
        size_t common = common_frames(stacks_find(&self->earlier, thread->number), thread);
        for (size_t i = common; is_passed_on(self, thread->number) && i < thread->frames.count; i++)
            step_filter_add_caller(self->filter, thread->number, &thread->frames.items[i]);
    }
}

static struct error *go_to(struct feeder *self, uint64_t step)
{
    uint64_t from = run_state(self->run)->steps;
    struct error *error = run_seek(self->run, step);
    if (!error)
        catch_up(self, from);
    return error;
}

static bool filter_awaits_nothing_before(void *context, const struct stacks *later)
{
    struct feeder *self = context;
    vector_each(each, &run_state(self->run)->stacks.threads) {
        const struct log_thread *thread = *each, *then = stacks_find(later, thread->number);
        struct awaited awaited = step_filter_awaits(self->filter, thread->number);
        size_t top = awaited.calls - 1;
        if (!is_passed_on(self, thread->number))
            continue;
        if (awaited.output || common_frames(thread, then) < awaited.calls ||
            (awaited.step &&
             then->frames.items[top].stepped_at != thread->frames.items[top].stepped_at))
            return false;
    }
    return true;
}

static bool filter_awaits_any(const struct feeder *self)
{
    vector_each(thread, &run_state(self->run)->stacks.threads) {
        struct awaited awaited = step_filter_awaits(self->filter, (*thread)->number);
        if (is_passed_on(self, (*thread)->number) && (awaited.calls || awaited.output))
            return true;
    }
    return false;
}

// Sets *is_done if the rest of the run is of no interest.
static struct error *try_to_leap(struct feeder *self, bool *is_done)
{
    uint64_t from = self->tried_at = run_state(self->run)->steps, total = run_step_count(self->run);
    bool is_over = step_filter_is_over(self->filter);
    if (is_over && (*is_done = !filter_awaits_any(self)))
        return NULL;
    if (!is_over && (total - from < LEAST_LEAP || self->thread || !sink_wants_only_end(self->end) ||
                     self->options->entry_count || self->options->thread))
        return NULL;
    remember_stacks(self);
    if (!is_over)
        return go_to(self, total - END_STEPS);
    struct error *error = run_leap(self->run, filter_awaits_nothing_before, self);
    if (!error && run_state(self->run)->steps != from)
        catch_up(self, from);
    self->tried_at = run_state(self->run)->steps;
    return error;
}

// Returns false in *goes_on once the filter takes no more.
static struct error *emit_from(struct feeder *self, uint64_t first, bool *goes_on)
{
    const struct replay *state = run_state(self->run);
    const struct event *event;
    bool is_done = false;
    stacks_free(&self->earlier);
    struct error *error = go_to(self, first);
    if (self->thread && first > run_schema(self->run)->thread_starts.items[self->thread - 1] &&
        !stacks_find(&state->stacks, self->thread))
        return error;
    self->tried_at = first;
    while (!error && !is_done && !(error = run_next(self->run, &event)) && event) {
        if (is_passed_on(self, event->thread) && !(*goes_on = sink_emit(self->filter, event)))
            break;
        is_done = event->thread == self->thread && event->kind == EVENT_THREAD_END;
        if (!is_done && state->steps - self->tried_at >= STEPS_BETWEEN_TRIES)
            error = try_to_leap(self, &is_done);
    }
    return error;
}

struct error *run_emit_events(struct sink *filter, const struct step_filter_options *options,
                              bool in_true_order, struct sink *end)
{
    struct feeder self = { filter, end, options, .run = options->run };
    uint64_t first = options->has_range ? options->first.place : 0;
    uint32_t threads = run_thread_count(self.run);
    bool goes_on = true;
    struct error *error = step_filter_check(filter);
    if (!error && (in_true_order || threads == 1))
        error = emit_from(&self, first, &goes_on);
    for (uint32_t i = 1; !in_true_order && threads > 1 && !error && goes_on && i <= threads; i++) {
        uint64_t start = run_schema(self.run)->thread_starts.items[(self.thread = i) - 1];
        if ((!options->thread || options->thread == i) &&
            (!options->has_range || start <= options->last.place))
            error = emit_from(&self, MAX(first, start), &goes_on);
    }
    if (!error && goes_on)
        step_filter_skip_rest(filter);
    stacks_free(&self.earlier);
    return error;
}
