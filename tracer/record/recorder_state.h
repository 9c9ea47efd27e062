// What the two halves of the recorder share: records.c takes the records of the capture, and
// recorder.c all else that happens to a process.
#pragma once
#include "base/alloc.h"
#include "tracer/record/calls/found_frames.h"
#include "tracer/record/calls/thread_io.h"

struct recorded_thread {
    struct call_stack stack;
    inherited_frames inherited;
    struct thread_io io;
    struct running running;
    const struct site *returned_at; // if that is the latest site that it has reached
};

struct recorder {
    struct stack_context context;
    struct tracker *tracker;
    struct map threads;
    struct recorded_thread *latest; // the thread of the latest call to this recorder
    uint32_t latest_key;
    struct recorded_thread *last_to_step;
    bool has_ended, has_crashed;
};

static inline bool is_open(const struct recorder *recorder)
{
    return !recorder->has_ended && feed_is_open(recorder->context.feed);
}

static inline struct recorded_thread *thread_of(struct recorder *recorder, uint32_t key)
{
    if (key == recorder->latest_key)
        return recorder->latest;
    struct recorded_thread *thread = map_get(&recorder->threads, key);
    if (!thread) {
        thread = NEW(struct recorded_thread);
        thread->stack.context = &recorder->context;
        thread->stack.thread = feed_add_thread(recorder->context.feed, key);
        thread->running = (struct running){ thread->stack.thread, .frames = &thread->stack.frames };
        map_put(&recorder->threads, key, thread);
    }
    recorder->latest_key = key;
    return recorder->latest = thread;
}
