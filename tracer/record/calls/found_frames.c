#include "tracer/record/calls/found_frames.h"

#include "base/alloc.h"
#include "tracer/record/calls/inlined_frames.h"
#include "tracer/record/frames/step_rule.h"

static void emit_frame(struct call_stack *stack, const struct snapshot *found, bool repeated)
{
    const struct site *site = found->site;
    feed_note_stale(stack->context->feed, stack->thread, found);
    if (!site->inlined || !stack->frames.count || vector_last(&stack->frames)->cfa != found->cfa)
        call_stack_push(stack, site->function, found->cfa);
    struct call_frame *frame = inlined_frames_reach(stack, site);
    call_stack_emit_call(stack, frame, if_arguments(found));
    frame->last_step = found->site;
    if (frame->is_emitted)
        call_stack_emit_step(stack, found->site, found, repeated);
}

void found_frames_add(struct call_stack *stack, inherited_frames *inherited,
                      const struct snapshot *frames, size_t count)
{
    for (size_t i = 0; i < count && feed_is_open(stack->context->feed); i++) {
        // A function in its prologue has yet to reach the site that opens its frame.
        if (!if_arguments(&frames[i]) && i + 1 == count)
            break;
        if (!inherited) {
            emit_frame(stack, &frames[i], false);
            continue;
        }
        void *memory = alloc_resize(NULL, kept_snapshot_size(&frames[i]));
        vector_push(inherited, snapshot_keep(&frames[i], memory));
        stack->context->inherited_entries += frames[i].site->function->is_entry;
    }
}

void found_frames_emit(struct call_stack *stack, inherited_frames *inherited)
{
    vector_each(frame, inherited)
        emit_frame(stack, &(*frame)->values, true);
    found_frames_forget(stack, inherited);
}

void found_frames_forget(struct call_stack *stack, inherited_frames *inherited)
{
    vector_each(frame, inherited) {
        stack->context->inherited_entries -= (*frame)->values.site->function->is_entry;
        free(*frame);
    }
    vector_free(inherited);
}

void found_frames_step_to(struct call_stack *stack, const struct snapshot *innermost)
{
    stack->came_back &= if_arguments(innermost) != NULL; // else it is a new call, in its prologue
    feed_note_stale(stack->context->feed, stack->thread, innermost);
    call_stack_find(stack, innermost);
    struct call_frame *frame = inlined_frames_reach(stack, innermost->site);
    bool was_emitted = frame->is_emitted;
    call_stack_emit_call(stack, frame, if_arguments(innermost));
    bool same_line = sites_share_line(frame->last_step, innermost->site);
    if (frame->is_emitted && (!same_line || !was_emitted || stack->came_back ||
                              feed_latest_thread(stack->context->feed) != stack->thread))
        call_stack_emit_step(stack, innermost->site, innermost, same_line);
}
