// The open calls of one thread, and the addresses that a reader knows for their variables.
#pragma once
#include "writer/codetracer/json/definitions.h"

struct open_frame {
    uint32_t function_id;
    struct json_place place; // of its latest step
    uint32_t first_shown;    // its part of `shown` ends where the next frame's starts
};

struct shown_variable {
    const struct name *name;
    uint64_t address;
};

// All zeros is an empty stack.
struct open_calls {
    VECTOR(struct open_frame) frames;
    VECTOR(struct shown_variable) shown; // for each frame, those of its latest step, in order
};

void open_calls_push(struct open_calls *stack, uint32_t function_id, struct json_place place);
void open_calls_pop(struct open_calls *stack);
void open_calls_free(struct open_calls *stack);

// The rest is about the innermost frame.

// Where its latest step showed this variable, or 0. Looks at `position` first.
uint64_t open_calls_address(const struct open_calls *stack, const struct name *name,
                            size_t position);

void open_calls_show(struct open_calls *stack, const struct variable *variables, size_t count);

// The common case: its latest step showed just these variables, at the same addresses.
static inline bool open_calls_shows(const struct open_calls *stack,
                                    const struct variable *variables, size_t count)
{
    size_t first = vector_last(&stack->frames)->first_shown;
    if (stack->shown.count - first != count)
        return false;
    for (size_t i = 0; i < count; i++)
        if (stack->shown.items[first + i].name != variables[i].name ||
            stack->shown.items[first + i].address != variables[i].address)
            return false;
    return true;
}
