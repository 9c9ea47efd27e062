// The open calls of all threads, as the writer and the reader of a log both follow them.
#pragma once
#include "base/inline.h"
#include "base/map.h"
#include "base/vector.h"
#include "log/codec.h"

// Sites have the log's numbers.
struct log_frame {
    uint32_t call_site, site; // of its call, and of its latest step, which may be that call
    uint64_t called_at, stepped_at;
    uint64_t address; // its canonical frame address, or 0
};

struct log_thread {
    uint32_t number;
    uint64_t stepped_at;
    VECTOR(struct log_frame) frames;
};

// All zeros has no threads.
struct stacks {
    VECTOR(struct log_thread *) threads; // the living ones, by number
};

// NULL if it does not live.
struct log_thread *stacks_find(const struct stacks *stacks, uint64_t number);

// `number` is above that of any other.
struct log_thread *stacks_add(struct stacks *stacks, uint32_t number);
void stacks_remove(struct stacks *stacks, struct log_thread *thread);

static inline struct log_frame *thread_top(const struct log_thread *thread)
{
    return thread && thread->frames.count ? vector_last(&thread->frames) : NULL;
}

static inline uint64_t thread_frame_address(const struct log_thread *thread)
{
    return thread_top(thread) ? thread_top(thread)->address : 0;
}

// Such an address is stored as its distance from the frame.
static inline bool is_near_frame(uint64_t frame_address, uint64_t address)
{
    enum { FRAME_REACH = 8 << 20 };
    return address - frame_address + FRAME_REACH < 2 * FRAME_REACH;
}

static ALWAYS_INLINE void thread_call(struct log_thread *thread, uint32_t site, uint64_t step,
                                      uint64_t address)
{
    vector_push(&thread->frames, (struct log_frame){ site, site, step, step, address });
    thread->stepped_at = step;
}

// These two need an open call.
static inline void thread_step(struct log_thread *thread, uint32_t site, uint64_t step,
                               uint64_t address)
{
    struct log_frame *frame = vector_last(&thread->frames);
    frame->site = site;
    frame->address = address;
    thread->stepped_at = frame->stepped_at = step;
}

static inline void thread_return(struct log_thread *thread)
{
    thread->frames.count--;
}

void stacks_put(struct buffer *out, const struct stacks *stacks);

// Replaces them. All their steps must come before `step`.
void stacks_take(struct cursor *cursor, struct stacks *stacks, uint64_t step);

void stacks_free(struct stacks *stacks);
