// Where events go. An event is borrowed for the call, but what it names in the catalog lasts.
#pragma once
#include "base/error.h"
#include "model/event.h"

// The first member of each implementation's own struct.
struct sink {
    const struct sink_ops *ops;
};

struct sink_ops {
    // Returns false if the sink did not take the event and will take no more: it is full, or it
    // has failed, in which case finish() says how.
    bool (*emit)(struct sink *self, const struct event *event);
    // Runs once, after the last event, and even after a failure.
    struct error *(*finish)(struct sink *self);
    void (*destroy)(struct sink *self);

    // These two spare the reader of a log work, and may be NULL. Without the first, all values are
    // needed.
    bool (*needs_values)(const struct sink *self, const struct event *event);
    // Returns true once the sink will drop every further event but for those of the last steps.
    bool (*wants_only_end)(const struct sink *self);
};

// The `needs_values` of a sink that only counts.
static inline bool sink_needs_no_values(const struct sink *self, const struct event *event)
{
    (void)self, (void)event;
    return false;
}

static inline bool sink_emit(struct sink *sink, const struct event *event)
{
    return sink->ops->emit(sink, event);
}

static inline bool sink_needs_values(const struct sink *sink, const struct event *event)
{
    return !sink->ops->needs_values || sink->ops->needs_values(sink, event);
}

static inline bool sink_wants_only_end(const struct sink *sink)
{
    return sink->ops->wants_only_end && sink->ops->wants_only_end(sink);
}

MUST_USE static inline struct error *sink_finish(struct sink *sink)
{
    return sink->ops->finish(sink);
}

static inline void sink_destroy(struct sink *sink)
{
    if (sink)
        sink->ops->destroy(sink);
}
