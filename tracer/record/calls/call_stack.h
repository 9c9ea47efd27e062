// One thread's open frames. A frame is known by its function and its canonical frame address, never
// by counting: longjmp, exceptions and switches of context skip returns.
#pragma once
#include "base/inline.h"
#include "tracer/record/feed/feed.h"
#include "tracer/record/frames/parked_frames.h"
#include "tracer/record/options.h"

// What the call stacks of one process share.
struct stack_context {
    struct recorder_options options;
    struct feed *feed;
    uint64_t entry_calls;
    size_t open_entries, open_wanted_entries;
    size_t open_hosts;        // frames of functions that an entry is inlined into
    size_t inherited_entries; // among the frames that a fork has left, and that are not open yet
    struct parked_frames parked;
};

struct call_stack {
    struct stack_context *context;
    uint32_t thread;
    frame_list frames;
    fingerprint_list prints;
    bool came_back;     // the latest event that was emitted is a return
    bool outlived_main; // main has returned, and the C library is closing down
};

static inline void call_stack_emit(struct call_stack *stack, struct raw_event *event)
{
    event->thread = stack->thread;
    if (event->kind != EVENT_IO)
        stack->came_back = event->kind == EVENT_RETURN;
    feed_add(stack->context->feed, event);
}

static inline void call_stack_emit_step(struct call_stack *stack, const struct site *place,
                                        const struct snapshot *values, bool repeated)
{
    struct raw_event step = {
        .kind = EVENT_STEP, .repeated = repeated, .place = place, .values = values
    };
    call_stack_emit(stack, &step);
}

// Of the statement at which the snapshot was taken.
static ALWAYS_INLINE void call_stack_emit_statement(struct call_stack *stack,
                                                    const struct snapshot *snapshot)
{
    stack->came_back = false;
    if (!feed_quick_step(stack->context->feed, stack->thread, snapshot))
        call_stack_emit_step(stack, snapshot->site, snapshot, false);
}

// Opens a frame for a call that begins, and closes those that it shows to be gone.
struct call_frame *call_stack_enter(struct call_stack *stack, const struct snapshot *snapshot);

// Opens a frame on top of all others.
struct call_frame *call_stack_push(struct call_stack *stack, const struct function_plan *function,
                                   uint64_t cfa);

// Opens a frame for a call that is inlined into the top one.
struct call_frame *call_stack_push_inlined(struct call_stack *stack,
                                           const struct inlined_plan *call);

// Closes the top frame, which has returned where no site could see its result.
void call_stack_pop_unseen(struct call_stack *stack);

// Closes the top frame, a real one, and all that have led to it by tail calls.
void call_stack_return(struct call_stack *stack, const struct snapshot *result);

// Sets `is_unwinding` in the inlined frames on top.
void call_stack_set_unwinding(struct call_stack *stack, bool is_unwinding);

// The real frame that the snapshot was taken in, with no frames left above it but those of its
// inlined calls. If it is not open, it is opened.
struct call_frame *call_stack_find(struct call_stack *stack, const struct snapshot *snapshot);

// The same frame if it is open, else NULL. Changes nothing.
struct call_frame *call_stack_peek(struct call_stack *stack, const struct snapshot *snapshot);

// The snapshot if its site has the arguments of its function, else NULL.
static inline const struct snapshot *if_arguments(const struct snapshot *snapshot)
{
    return snapshot->site->flags & (SITE_ARGUMENTS | SITE_STATEMENT) ? snapshot : NULL;
}

// Emits the frame's call, unless that has been done. `arguments` may be NULL.
void call_stack_emit_call(struct call_stack *stack, struct call_frame *frame,
                          const struct snapshot *arguments);

// Closes the top frame. `result` is NULL if it did not return.
void call_stack_pop(struct call_stack *stack, const struct snapshot *result);

void call_stack_signal_begins(struct call_stack *stack, uint64_t signal_frame);
void call_stack_signal_ends(struct call_stack *stack, uint64_t signal_frame);

static inline struct call_frame *call_stack_emitted_frame(struct call_stack *stack)
{
    return frames_innermost_emitted(&stack->frames);
}

// Forgets the frames without emitting their returns.
void call_stack_free(struct call_stack *stack);
