#include "tracer/record/calls/call_stack.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "base/inline.h"
#include "tracer/cpu/signal_frame.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/frame/tail_calls.h"
#include "tracer/plan/results/result.h"

enum { LONGEST_TAIL_CHAIN = 200 };

// How many frames there are up to and including this one; 0 if it is not open.
static size_t height_of(const struct call_stack *stack, const struct function_plan *function,
                        uint64_t cfa)
{
    size_t height = stack->frames.count;
    while (height && !frame_is(&stack->frames.items[height - 1], function, cfa))
        height--;
    return height;
}

static inline void count_entry(struct stack_context *context, const struct call_frame *frame,
                               int change)
{
    if (frame->function && frame->function->only_holds_entry && !frame->inlined)
        context->open_hosts += (size_t)change;
    if (!frame->is_outermost_entry)
        return;
    ASSERT(change > 0 || context->open_entries > 0);
    context->open_entries += (size_t)change;
    if (frame->is_wanted)
        context->open_wanted_entries += (size_t)change;
}

static struct unset_locals nothing_unset(const struct call_stack *stack)
{
    size_t used = stack->frames.items && stack->frames.count
                      ? vector_last(&stack->frames)->unset.print_end
                      : 0;
    return (struct unset_locals){ .first_print = used, .print_end = used };
}

static const char *name_of(const struct call_frame *frame)
{
    return frame->inlined ? frame->inlined->scope->inlined_name : frame->function->debug->name;
}

static bool continues(const struct call_frame *frame, const struct call_frame *parent)
{
    bool is_part = frame->inlined ? frame->inlined->scope->call->is_split_part
                                  : frame->function && frame->function->is_split_part;
    // A part whose parent is a part too has been called by it, so that is a call of its own.
    return is_part && parent && parent->function && !parent->continues_caller &&
           (parent->inlined || !parent->function->is_split_part) &&
           strcmp(name_of(frame), name_of(parent)) == 0;
}

// The frame is filled in place, as copying its bit-fields would stall the processor.
static ALWAYS_INLINE struct call_frame *push(struct call_stack *stack,
                                             const struct function_plan *function, uint64_t cfa,
                                             const struct inlined_plan *inlined, bool is_entry)
{
    struct stack_context *context = stack->context;
    vector_reserve(&stack->frames, stack->frames.count + 1);
    struct call_frame *frame = stack->frames.items + stack->frames.count;
    const struct call_frame *parent = stack->frames.count ? frame - 1 : NULL;
    *frame = (struct call_frame){ function,
                                  cfa,
                                  inlined,
                                  .unset = nothing_unset(stack),
                                  .is_wanted =
                                      parent ? parent->is_wanted : !context->options.needs_entry,
                                  .in_entry = parent && parent->in_entry };
    stack->frames.count++;
    if (continues(frame, parent))
        frame->continues_caller = true;
    if (is_entry && !frame->in_entry) {
        uint64_t nth = ++context->entry_calls;
        frame->in_entry = frame->is_outermost_entry = true;
        frame->is_wanted = nth >= context->options.nth_from && nth <= context->options.nth_to;
    }
    count_entry(context, frame, 1);
    return frame;
}

struct call_frame *call_stack_push(struct call_stack *stack, const struct function_plan *function,
                                   uint64_t cfa)
{
    return push(stack, function, cfa, NULL,
                function && function->is_entry && !function->only_holds_entry);
}

struct call_frame *call_stack_push_inlined(struct call_stack *stack,
                                           const struct inlined_plan *call)
{
    const struct call_frame *top = vector_last(&stack->frames);
    return push(stack, top->function, top->cfa, call, call->is_entry);
}

void call_stack_emit_call(struct call_stack *stack, struct call_frame *frame,
                          const struct snapshot *arguments)
{
    if (frame->is_emitted || !frame->is_wanted || !frame->function ||
        !inlined_is_recorded(frame->function, frame->inlined))
        return;
    frame->is_emitted = true;
    frame->continues_caller &= frame > stack->frames.items && frame[-1].is_emitted;
    if (frame->continues_caller)
        return;
    if (arguments && arguments->site && arguments->site->table &&
        arguments->site->function == frame->function &&
        arguments->site->inlined == frame->inlined &&
        feed_quick_call(stack->context->feed, stack->thread, arguments)) {
        stack->came_back = false;
        return;
    }
    struct raw_event call = { .kind = EVENT_CALL,
                              .function = frame->function,
                              .values = arguments };
    if (frame->inlined) {
        call.is_inlined = true;
        call.inlined = frame->inlined;
    }
    call_stack_emit(stack, &call);
}

void call_stack_pop(struct call_stack *stack, const struct snapshot *result)
{
    if (!ASSERT(stack->frames.count > 0))
        return;
    const struct call_frame *frame = &stack->frames.items[--stack->frames.count];
    count_entry(stack->context, frame, -1);
    if (!frame->is_emitted || frame->continues_caller)
        return;
    if (!stack->frames.count && !stack->context->options.needs_entry)
        stack->outlived_main |= strcmp(frame->function->debug->name, "main") == 0;
    if (result && result->site && result->site->table && result->site->flags & SITE_RETURNS &&
        feed_quick_return(stack->context->feed, stack->thread, result)) {
        stack->came_back = true;
        return;
    }
    call_stack_emit(stack, &(struct raw_event){ .kind = EVENT_RETURN,
                                                .abandoned = !result,
                                                .values = result && result->site ? result : NULL });
}

void call_stack_pop_unseen(struct call_stack *stack)
{
    static const struct record_variable absent = { .state = RECORD_ABSENT };
    const struct call_frame *top = vector_last(&stack->frames);
    struct snapshot lost = {
        .site = top->inlined ? top->inlined->lost_result : top->function->lost_result,
        .variables = (const uint8_t *)&absent,
        .size = sizeof(absent),
    };
    call_stack_pop(stack, &lost);
}

void call_stack_set_unwinding(struct call_stack *stack, bool is_unwinding)
{
    for (struct call_frame *frame = vector_last(&stack->frames); frame->inlined; frame--)
        frame->is_unwinding = is_unwinding;
}

static void pop_inlined(struct call_stack *stack)
{
    while (vector_last(&stack->frames)->inlined)
        call_stack_pop_unseen(stack);
}

void call_stack_return(struct call_stack *stack, const struct snapshot *result)
{
    const struct call_frame *top = vector_last(&stack->frames);
    const struct function_plan *callee = top->function;
    bool is_certain = top->is_tail_certain && !callee->is_hidden;
    uint8_t depth = top->tail_depth;
    call_stack_pop(stack, result);
    while (depth && stack->frames.count) {
        pop_inlined(stack);
        top = vector_last(&stack->frames);
        if (!top->tail_call) // the start of the chain was lost in a switch of context
            break;
        bool is_same = is_certain && results_are_alike(top->function, callee);
        is_certain &= top->is_tail_certain;
        depth = top->tail_depth;
        if (is_same)
            call_stack_pop(stack, result);
        else
            call_stack_pop_unseen(stack);
    }
}

// Whether all frames above were left by tail calls, to code that has since returned unseen.
static bool have_returned(const struct call_stack *stack, size_t height)
{
    for (size_t i = height; i < stack->frames.count; i++)
        if (!stack->frames.items[i].inlined && !stack->frames.items[i].tail_call)
            return false;
    return true;
}

// The calls that are inlined into the frame at `height` stay open. Returns whether any other was
// left without returning.
static bool abandon_above(struct call_stack *stack, size_t height)
{
    while (height < stack->frames.count && stack->frames.items[height].inlined)
        height++;
    if (have_returned(stack, height)) {
        while (stack->frames.count > height)
            call_stack_pop_unseen(stack);
        return false;
    }
    if (vector_last(&stack->frames)->is_wanted)
        parked_frames_add(&stack->context->parked,
                          height ? frame_real(&stack->frames.items[height - 1]) : NULL,
                          stack->frames.items + height, stack->frames.count - height);
    while (stack->frames.count > height)
        call_stack_pop(stack, NULL);
    return true;
}

// A handler's own frame ends just above the address of its signal frame.
static uint64_t end_of(const struct call_frame *frame)
{
    return frame->function ? frame->cfa : signal_frame_above_handler(frame->cfa);
}

// The stack grows down, so a new frame takes the place of all at or below its address.
static inline struct call_frame *push_in_place(struct call_stack *stack,
                                               const struct snapshot *snapshot)
{
    size_t height = stack->frames.count;
    while (stack->frames.items && height &&
           end_of(&stack->frames.items[height - 1]) <= snapshot->cfa)
        height--;
    if (height < stack->frames.count)
        abandon_above(stack, height);
    return call_stack_push(stack, snapshot->site->function, snapshot->cfa);
}

// A chain may never end, so in a long one each further call takes the place of the one before.
static struct call_frame *push_tail_called(struct call_stack *stack,
                                           const struct call_frame *caller,
                                           const struct snapshot *snapshot, enum tail_link link)
{
    bool is_certain = link == TAIL_CERTAIN;
    uint8_t depth = caller->tail_depth;
    if (depth == LONGEST_TAIL_CHAIN) {
        is_certain &= caller->is_tail_certain;
        depth--;
        pop_inlined(stack);
        call_stack_pop_unseen(stack);
    }
    struct call_frame *frame = call_stack_push(stack, snapshot->site->function, snapshot->cfa);
    frame->tail_depth = depth + 1;
    frame->is_tail_certain = is_certain;
    return frame;
}

struct call_frame *call_stack_enter(struct call_stack *stack, const struct snapshot *snapshot)
{
    struct call_frame *top = stack->frames.count ? frame_real(vector_last(&stack->frames)) : NULL;
    if (snapshot->site->flags & SITE_MAY_LOOP && top &&
        frame_is(top, snapshot->site->function, snapshot->cfa) &&
        !(top->tail_call && top->tail_call->flags & SITE_RETURNS))
        return top;
    // What runs before main may end in a tail call into the C library, whose return is not seen.
    if (top && top->tail_call && top->cfa != snapshot->cfa &&
        strcmp(snapshot->site->function->debug->name, "main") == 0 && have_returned(stack, 0)) {
        abandon_above(stack, 0);
        top = NULL;
    }
    enum tail_link link = top && top->tail_call && top->cfa == snapshot->cfa
                              ? tail_call_link(top->tail_call, snapshot->site->function)
                              : TAIL_UNRELATED;
    struct call_frame *frame = link == TAIL_UNRELATED
                                   ? push_in_place(stack, snapshot)
                                   : push_tail_called(stack, top, snapshot, link);
    const struct function_plan *function = snapshot->site->function;
    if (function->unset && frame->is_wanted) // the others' sites are not all watched
        unset_locals_begin(&frame->unset, function, &stack->prints);
    return frame;
}

// The trace has no way to suspend a call, so the frames are called again.
static void resume(struct call_stack *stack, const struct parked_chain *chain)
{
    size_t height = height_of(stack, chain->parent.function, chain->parent.cfa);
    if (height || !chain->parent.cfa)
        abandon_above(stack, height);
    for (size_t i = 0; i < chain->count; i++) {
        struct unset_locals unset = nothing_unset(stack); // their fingerprints are gone
        vector_push(&stack->frames, chain->frames[i]);
        struct call_frame *frame = vector_last(&stack->frames);
        frame->unset = unset;
        frame->is_emitted = false;
        count_entry(stack->context, frame, 1);
        if (i + 1 == chain->count)
            break;
        call_stack_emit_call(stack, frame, NULL);
        if (frame->is_emitted && frame->last_step)
            call_stack_emit_step(stack, frame->last_step, NULL, true);
    }
}

static NEVER_INLINE struct call_frame *find_further(struct call_stack *stack,
                                                    const struct snapshot *snapshot)
{
    const struct function_plan *function = snapshot->site->function;
    size_t height = height_of(stack, function, snapshot->cfa);
    if (height) {
        if (height < stack->frames.count && abandon_above(stack, height))
            call_stack_set_unwinding(stack, true);
        return &stack->frames.items[height - 1];
    }
    struct parked_chain *chain = parked_frames_take(&stack->context->parked, snapshot);
    if (chain) {
        resume(stack, chain);
        free(chain);
        return vector_last(&stack->frames);
    }
    // An overflow that has spoilt the saved frame pointer has not made a new call.
    struct call_frame *top = stack->frames.count ? vector_last(&stack->frames) : NULL;
    if (top && top->function == function && !top->inlined && top->is_emitted && stack->came_back) {
        top->cfa = snapshot->cfa;
        top->unset.at_site = 0;
        return top;
    }
    return push_in_place(stack, snapshot);
}

ALWAYS_INLINE struct call_frame *call_stack_find(struct call_stack *stack,
                                                 const struct snapshot *snapshot)
{
    if (stack->frames.count &&
        frame_is(vector_last(&stack->frames), snapshot->site->function, snapshot->cfa))
        return vector_last(&stack->frames);
    return find_further(stack, snapshot);
}

struct call_frame *call_stack_peek(struct call_stack *stack, const struct snapshot *snapshot)
{
    size_t height = height_of(stack, snapshot->site->function, snapshot->cfa);
    return height ? &stack->frames.items[height - 1] : NULL;
}

void call_stack_signal_begins(struct call_stack *stack, uint64_t signal_frame)
{
    // A handler that is not recorded may have jumped out unseen.
    if (!stack->frames.count || !frame_is(vector_last(&stack->frames), NULL, signal_frame))
        call_stack_push(stack, NULL, signal_frame);
}

void call_stack_signal_ends(struct call_stack *stack, uint64_t signal_frame)
{
    size_t height = height_of(stack, NULL, signal_frame);
    while (height && stack->frames.count >= height)
        call_stack_pop(stack, NULL);
}

void call_stack_free(struct call_stack *stack)
{
    vector_each(frame, &stack->frames)
        count_entry(stack->context, frame, -1);
    vector_free(&stack->frames);
    vector_free(&stack->prints);
}
