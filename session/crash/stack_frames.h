// Finds frames in a stack that the tracer has unwound.
#pragma once
#include "tracer/engine/observer.h"

// NULL if there is none.
static inline const struct stack_frame *innermost_recorded_frame(const struct stack_trace *stack)
{
    for (size_t i = 0; i < stack->count; i++)
        if (stack->frames[i].snapshot.site)
            return &stack->frames[i];
    return NULL;
}
