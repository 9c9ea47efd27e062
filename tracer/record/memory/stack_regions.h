// In the whole way: logs the variables in frames that pointers may lead to, and the
// frames that have returned. What lies below the stack pointer is forgotten.
#pragma once
#include "tracer/record/memory/state.h"

void stack_forget_known(struct tracker *tracker, uint32_t thread, uint64_t end);

static inline void stack_forget_below(struct tracker *tracker, uint32_t thread, uint64_t address)
{
    if (tracker->stack.known_from < address && range_holds(tracker->stack_area, address))
        stack_forget_known(tracker, thread, address);
}

// Takes over the frames that the probe has noted. Fails if the innermost is not on the main stack.
bool stack_adopt(struct tracker *tracker, uint32_t thread);

// Fails if the thread has gone to another stack.
bool stack_visit(struct tracker *tracker, uint32_t thread, const struct snapshot *snapshot);

// All that stack_visit() does for a statement of the innermost frame, if that is as it was.
static inline bool stack_revisit(struct tracker *tracker, uint32_t thread,
                                 const struct snapshot *snapshot)
{
    struct stack_notes *stack = &tracker->stack;
    if (!stack->frames.count)
        return false;
    const struct stack_frame_note *top = vector_last(&stack->frames);
    if (top->cfa != snapshot->cfa || top->stack_pointer != snapshot->stack_pointer ||
        top->function != snapshot->site->function || top->objects != snapshot->site->objects)
        return false;
    stack->cfa = top->cfa;
    stack_forget_below(tracker, thread, stack->floor = top->start);
    return true;
}

// A VLA of the innermost frame, of elements of this shape.
void stack_add_array(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t size,
                     const struct shape *element);

// NULL if none holds the address.
const struct stack_object *stack_object_at(const struct tracker *tracker, uint64_t address);

// Whether the bytes lie in one recorded frame, below what its call has pushed.
bool stack_is_in_frame(const struct tracker *tracker, uint64_t start, uint64_t end);
