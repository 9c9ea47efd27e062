// The values of each open call at its latest step, to find what a line has changed.
#pragma once
#include "base/map.h"
#include "base/vector.h"
#include "model/event.h"
#include "model/value_changes.h"

// Frames that show the same global share what is kept of it, so that a change is shown once.
typedef VECTOR(struct kept_variable *) kept_variables;

struct frame_values {
    const struct function *function;
    kept_variables variables;
    const struct source_file *file; // of its latest step
    uint32_t line;
    bool has_stepped;
    bool is_shown; // its latest step, or the last one of a call that it made
};

// One thread's. All zeros has no calls.
struct value_stack {
    VECTOR(struct frame_values) frames;
    kept_variables spare;
    struct map by_address;
};

void value_stack_call(struct value_stack *stack, const struct function *function);
void value_stack_return(struct value_stack *stack);

// Visits what differs from the frame's previous step, if that was shown. A variable that has come
// into scope is a change with no `before`, unless it is unset.
void value_stack_step(struct value_stack *stack, const struct step_event *step,
                      const struct change_visitor *visitor);

void value_stack_free(struct value_stack *stack);
