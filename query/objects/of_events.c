#include "query/objects/objects.h"

#include "base/alloc.h"
#include "query/writes.h"

struct seen_variable {
    const struct name *name;
    uint64_t address, version, digest;
    uint32_t object, slot;
};

typedef VECTOR(struct seen_variable) seen_list;

struct seen_thread {
    VECTOR(seen_list) frames;
    seen_list statics; // the threads lie one after another, so they can share none
};

struct event_objects {
    struct sink sink;
    struct sink *next;
    struct object_listener *listener;
    VECTOR(struct seen_thread) threads; // by number
    VECTOR(struct named_object) named;
    uint32_t object_count;
};

static struct seen_variable *find_or_begin(struct event_objects *self, seen_list *list,
                                           const struct variable *variable)
{
    static const struct object_layout ONE_CELL = { .cell_count = 1 };
    vector_each(seen, list)
        if (seen->name == variable->name && seen->address == variable->address)
            return seen;
    self->listener->ops->begin(self->listener, &ONE_CELL, variable->address, false);
    vector_push(list, (struct seen_variable){ variable->name, variable->address,
                                              .object = self->object_count++ });
    return vector_last(list);
}

static void report_variables(struct event_objects *self, struct seen_thread *thread,
                             const struct variable *variables, size_t count)
{
    self->named.count = 0;
    for (const struct variable *each = variables; count; each++, count--) {
        bool is_static = variable_is_static(each, NULL);
        struct seen_variable *seen =
            find_or_begin(self, is_static ? &thread->statics : vector_last(&thread->frames), each);
        if (!each->version || each->version != seen->version || each->slot != seen->slot)
            self->listener->ops->change(self->listener,
                                        &(struct cell_change){ seen->object, .value = each->value,
                                                               .digest = &seen->digest });
        seen->version = each->version;
        seen->slot = each->slot;
        vector_push(&self->named, (struct named_object){ each->name, seen->object, is_static });
    }
    self->listener->ops->variables(self->listener, self->named.items, self->named.count);
}

static bool emit(struct sink *sink, const struct event *event)
{
    struct event_objects *self = (struct event_objects *)sink;
    struct seen_thread *thread = vector_at(&self->threads, event->thread);
    if (event->kind == EVENT_CALL) {
        vector_push(&thread->frames, (seen_list){ 0 });
        report_variables(self, thread, event->call.arguments, event->call.argument_count);
    } else if (event->kind == EVENT_STEP && thread->frames.count) {
        report_variables(self, thread, event->step.variables, event->step.variable_count);
    } else if (event->kind == EVENT_RETURN && thread->frames.count) {
        free(thread->frames.items[--thread->frames.count].items);
    }
    bool goes_on = sink_emit(self->next, event);
    if (event->kind == EVENT_CALL && event->call.repeated) {
        const struct function *function = event->call.function;
        self->listener->ops->caller(
            self->listener, event->thread,
            (struct cell_writer){ function, function->file, function->line, event->number });
    }
    return goes_on;
}

static struct error *finish(struct sink *sink)
{
    return sink_finish(((struct event_objects *)sink)->next);
}

static void destroy(struct sink *sink)
{
    struct event_objects *self = (struct event_objects *)sink;
    vector_each(thread, &self->threads) {
        vector_each(frame, &thread->frames)
            vector_free(frame);
        vector_free(&thread->frames);
        vector_free(&thread->statics);
    }
    vector_free(&self->threads);
    vector_free(&self->named);
    free(self);
}

struct sink *objects_of_events(struct object_listener *listener, struct sink *next)
{
    static const struct sink_ops OPS = { .emit = emit, .finish = finish, .destroy = destroy };
    struct event_objects *self = NEW(struct event_objects);
    *self = (struct event_objects){ .sink.ops = &OPS, .next = next, .listener = listener };
    return &self->sink;
}
