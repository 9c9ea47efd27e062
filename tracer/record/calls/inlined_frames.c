#include "tracer/record/calls/inlined_frames.h"

#include "tracer/plan/code/inlined.h"

bool inlined_frames_ignore(const struct call_stack *stack, const struct site *site)
{
    return site->flags & SITE_LEADS_IN &&
           inlined_outer(vector_last(&stack->frames)->inlined, site->callee->depth) == site->callee;
}

// Sites lead into each call with their values. Only a crash or a wild jump gets past them.
static void open_call(struct call_stack *stack, const struct inlined_plan *call,
                      uint32_t open_depth)
{
    if (inlined_depth(call) <= open_depth)
        return;
    open_call(stack, call->caller, open_depth);
    call_stack_emit_call(stack, vector_last(&stack->frames), NULL);
    call_stack_push_inlined(stack, call);
}

struct call_frame *inlined_frames_reach(struct call_stack *stack, const struct site *site)
{
    struct call_frame *top = vector_last(&stack->frames);
    const struct inlined_plan *kept =
        site->flags & SITE_BEGINS_INLINED ? site->inlined->caller : site->inlined;
    kept = inlined_common(top->inlined, kept);
    for (; top->inlined != kept; top--) {
        if (top->is_unwinding)
            call_stack_pop(stack, NULL);
        else
            call_stack_pop_unseen(stack);
    }
    open_call(stack, site->inlined, inlined_depth(kept));
    if (site->flags & (SITE_THROWS | SITE_CATCHES))
        call_stack_set_unwinding(stack, site->flags & SITE_THROWS);
    return vector_last(&stack->frames);
}
