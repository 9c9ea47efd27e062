#include "base/alloc.h"
#include "base/vector.h"
#include "writer/text/output.h"
#include "writer/text/text_sinks.h"

#include <inttypes.h>

struct limited_thread {
    VECTOR(uint64_t) depths; // of the open calls that were passed on
    uint64_t hidden_calls;   // that are open below those
};

struct depth_limit {
    struct sink sink;
    struct sink *next;
    uint64_t most, left_out;
    struct text_output output;
    VECTOR(struct limited_thread) threads; // by number
};

static uint64_t depth_of(const struct limited_thread *thread)
{
    return thread->depths.count ? *vector_last(&thread->depths) : 0;
}

static bool is_hidden(const struct depth_limit *self, const struct event *event)
{
    if (event->thread >= self->threads.count)
        return false;
    const struct limited_thread *thread = &self->threads.items[event->thread];
    if (event->kind == EVENT_CALL)
        return thread->hidden_calls || depth_of(thread) >= self->most;
    return thread->hidden_calls && (event->kind == EVENT_RETURN || event->kind == EVENT_STEP);
}

static bool emit(struct sink *sink, const struct event *event)
{
    struct depth_limit *self = (struct depth_limit *)sink;
    struct limited_thread *thread = vector_at(&self->threads, event->thread);
    if (is_hidden(self, event)) {
        self->left_out += event->kind == EVENT_CALL;
        thread->hidden_calls += event->kind == EVENT_CALL;
        thread->hidden_calls -= event->kind == EVENT_RETURN;
        return true;
    }
    // The callers that a filter emits late do not count, so that --entry starts at depth 1.
    if (event->kind == EVENT_CALL)
        vector_push(&thread->depths, depth_of(thread) + !event->call.repeated);
    else if (event->kind == EVENT_RETURN && thread->depths.count)
        thread->depths.count--;
    else if (event->kind == EVENT_THREAD_END)
        vector_free(&thread->depths);
    return sink_emit(self->next, event);
}

static bool needs_values(const struct sink *sink, const struct event *event)
{
    const struct depth_limit *self = (const struct depth_limit *)sink;
    return !is_hidden(self, event) && sink_needs_values(self->next, event);
}

static struct error *finish(struct sink *sink)
{
    struct depth_limit *self = (struct depth_limit *)sink;
    struct error *error = sink_finish(self->next);
    if (error || !self->left_out || !self->output.file)
        return error;
    buffer_format(&self->output.text,
                  "\n%" PRIu64 " deeper call%s left out; raise --max-depth, or choose one with "
                  "--entry\n",
                  self->left_out, self->left_out == 1 ? "" : "s");
    return text_output_finish(&self->output);
}

static void destroy(struct sink *sink)
{
    struct depth_limit *self = (struct depth_limit *)sink;
    sink_destroy(self->next);
    vector_each(thread, &self->threads)
        vector_free(&thread->depths);
    vector_free(&self->threads);
    buffer_free(&self->output.text);
    free(self);
}

struct sink *depth_limit_create(uint64_t most, struct sink *next, FILE *notes)
{
    static const struct sink_ops ops = {
        .emit = emit, .finish = finish, .needs_values = needs_values, .destroy = destroy
    };
    struct depth_limit *self = NEW(struct depth_limit);
    *self = (struct depth_limit){ { &ops }, next, most, .output.file = notes };
    return &self->sink;
}
