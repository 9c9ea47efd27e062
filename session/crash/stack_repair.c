#include "session/crash/stack_repair.h"

#include "base/alloc.h"
#include "tracer/plan/code/inlined.h"

// The signs are that a return has faulted, or that the outermost call is missing.
static bool is_overwritten(const struct stack_trace *stack, const recorded_call_list *calls)
{
    const struct site *outermost = vector_last(calls)->site;
    bool has_outermost = false;
    for (const struct stack_frame *frame = stack->frames; frame < stack->frames + stack->count;
         frame++)
        has_outermost |=
            frame->snapshot.site && frame->snapshot.site->function == outermost->function;
    return (calls->items->has_returned && stack->frames->module) ||
           (!stack->is_cut && !has_outermost);
}

// How many of the innermost frames can be believed: up to that of the trace's innermost call.
static size_t sound_frames(const struct stack_trace *stack, const struct recorded_call *innermost)
{
    for (size_t i = 0; i < stack->count; i++)
        if (stack->frames[i].snapshot.site)
            return stack->frames[i].snapshot.site->function == innermost->site->function ? i + 1
                                                                                         : 0;
    return 0;
}

struct stack_frame *stack_repair(struct stack_trace *stack, const recorded_call_list *calls)
{
    if (!calls->count || !is_overwritten(stack, calls))
        return NULL;
    size_t sound = sound_frames(stack, calls->items), first = sound != 0;
    // The place of the crash itself is always known.
    size_t count = sound ? sound : !stack->frames->snapshot.site;
    struct stack_frame *frames = alloc_zeroed(count + calls->count, sizeof(*frames));
    memcpy(frames, stack->frames, count * sizeof(*frames));
    if (sound && calls->items->has_returned) // it has no frame any more
        frames[sound - 1].snapshot.site = NULL;
    for (size_t i = first; i < calls->count; i++) {
        const struct site *site = calls->items[i].site;
        frames[count++] = (struct stack_frame){ site->address, site_function_name(site),
                                                .path = site->path, .line = site->line };
    }
    *stack = (struct stack_trace){ frames, count, false };
    return frames;
}
