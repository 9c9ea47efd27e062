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
};

static inline bool sink_emit(struct sink *sink, const struct event *event)
{
    return sink->ops->emit(sink, event);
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
