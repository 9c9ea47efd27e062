// In the whole way: logs the variables in frames that pointers may lead to, and the
// frames that have returned. What lies below the stack pointer is forgotten.
#pragma once
#include "tracer/record/memory/state.h"

static inline void stack_forget_below(struct tracker *tracker, uint32_t thread, uint64_t address)
{
    struct stack_notes *stack = &tracker->stack;
    if (stack->known_from >= address || !range_holds(tracker->stack_area, address))
        return;
    log_forget(tracker->log, thread, stack->known_from, address);
    stack->known_from = address;
}

// Takes over the frames that the probe has noted. Fails if the innermost is not on the main stack.
bool stack_adopt(struct tracker *tracker, uint32_t thread);

// Fails if the thread has gone to another stack.
bool stack_visit(struct tracker *tracker, uint32_t thread, const struct snapshot *snapshot);

// Whether stack_visit() would change nothing for this snapshot of a statement.
static inline bool stack_stays(const struct tracker *tracker, const struct snapshot *snapshot)
{
    const struct stack_notes *stack = &tracker->stack;
    if (stack->cfa != snapshot->cfa || stack->stack_pointer != snapshot->stack_pointer ||
        stack->known_from < stack->floor || !stack->frames.count)
        return false;
    const struct stack_frame_note *top = vector_last(&stack->frames);
    const struct table_site *site =
        table_get(&tracker->options.plan->tables, snapshot->site->table);
    return top->cfa == snapshot->cfa && top->function == snapshot->site->function &&
           top->objects == site->objects;
}

// A VLA of the innermost frame, of elements of this shape.
void stack_add_array(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t size,
                     const struct shape *element);

// NULL if none holds the address.
const struct stack_object *stack_object_at(const struct tracker *tracker, uint64_t address);

// Whether the bytes lie in one recorded frame, below what its call has pushed.
bool stack_is_in_frame(const struct tracker *tracker, uint64_t start, uint64_t end);
