#include "writer/codetracer/json/open_calls.h"

// Past this many, a caller forgets what it showed, and merely repeats its addresses once the call
// has returned. That keeps runaway recursion at 16 bytes a frame.
enum { MAX_SHOWN_BY_CALLERS = 64 * 1024 };

void open_calls_push(struct open_calls *stack, uint32_t function_id, struct json_place place)
{
    if (stack->shown.count > MAX_SHOWN_BY_CALLERS)
        stack->shown.count = vector_last(&stack->frames)->first_shown;
    vector_push(&stack->frames,
                (struct open_frame){ function_id, place, (uint32_t)stack->shown.count });
}

void open_calls_pop(struct open_calls *stack)
{
    stack->shown.count = vector_last(&stack->frames)->first_shown;
    stack->frames.count--;
}

void open_calls_free(struct open_calls *stack)
{
    vector_free(&stack->frames);
    vector_free(&stack->shown);
}

uint64_t open_calls_address(const struct open_calls *stack, const struct name *name,
                            size_t position)
{
    size_t first = vector_last(&stack->frames)->first_shown, count = stack->shown.count - first;
    if (position < count && stack->shown.items[first + position].name == name)
        return stack->shown.items[first + position].address;
    for (size_t i = first; i < stack->shown.count; i++)
        if (stack->shown.items[i].name == name)
            return stack->shown.items[i].address;
    return 0;
}

void open_calls_show(struct open_calls *stack, const struct variable *variables, size_t count)
{
    size_t first = vector_last(&stack->frames)->first_shown;
    vector_reserve(&stack->shown, first + count);
    stack->shown.count = first + count;
    for (size_t i = 0; i < count; i++)
        stack->shown.items[first + i] =
            (struct shown_variable){ variables[i].name, variables[i].address };
}
