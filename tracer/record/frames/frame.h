// One open call.
#pragma once
#include "tracer/record/frames/unset_locals.h"

enum { FRAME_LOOP_HEADS = 3 };

struct call_frame {
    // NULL: a signal handler starts here, maybe on another stack.
    const struct function_plan *function;
    uint64_t cfa;
    // NULL for the real frame, which lies below those of its inlined calls.
    const struct inlined_plan *inlined;
    const struct site *last_step;
    const struct site *tail_call; // the site at which a real frame may have been left, or NULL
    struct unset_locals unset;
    uint32_t loop_heads[FRAME_LOOP_HEADS]; // those passed since the line began, outermost first
    uint8_t loop_head_count;
    uint8_t tail_depth;        // how many frames below it have led here by tail calls
    bool is_tail_certain : 1;  // and the nearest of them has beyond doubt
    bool continues_caller : 1; // a part of the call below, with no call or return of its own
    bool is_unwinding : 1;     // an exception or a jump is leaving this inlined call
    bool is_emitted : 1;       // its call is in the trace
    bool is_wanted : 1;        // it belongs in the trace
    bool in_entry : 1;         // it is, or lies inside, a call of an entry
    bool is_outermost_entry : 1;
};

typedef VECTOR(struct call_frame) frame_list;

// The innermost frame that is in the trace, or NULL.
static inline struct call_frame *frames_innermost_emitted(const frame_list *frames)
{
    for (size_t height = frames->count; height; height--) {
        struct call_frame *frame = &frames->items[height - 1];
        if (frame->is_emitted || !frame->is_wanted)
            return frame->is_emitted ? frame : NULL;
    }
    return NULL;
}

static inline bool frame_is(const struct call_frame *frame, const struct function_plan *function,
                            uint64_t cfa)
{
    return frame->function == function && frame->cfa == cfa && !frame->inlined;
}

// The real frame of a top frame.
static inline struct call_frame *frame_real(struct call_frame *frame)
{
    return frame->inlined ? frame - frame->inlined->depth : frame;
}
