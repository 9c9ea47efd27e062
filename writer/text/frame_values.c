#include "writer/text/frame_values.h"

#include "model/value_copy.h"

// Keeps memory flat in runaway recursion. A frame further out tells all its values anew.
enum { REMEMBERED_FRAMES = 4096 };

static void forget(kept_variables *variables)
{
    vector_each(variable, variables)
        free(*variable);
    variables->count = 0;
}

static void free_frame(struct frame_values *frame)
{
    forget(&frame->variables);
    vector_free(&frame->variables);
}

void value_stack_call(struct value_stack *stack, const struct function *function)
{
    if (stack->frames.count >= REMEMBERED_FRAMES)
        free_frame(&stack->frames.items[stack->frames.count - REMEMBERED_FRAMES]);
    vector_push(&stack->frames, (struct frame_values){ .function = function });
}

void value_stack_return(struct value_stack *stack)
{
    if (!stack->frames.count)
        return;
    struct frame_values *frame = &stack->frames.items[--stack->frames.count];
    if (stack->frames.count)
        frame[-1].is_shown |= frame->is_shown;
    free_frame(frame);
}

// Takes it out of the list. The order seldom changes, so the search goes on from *next.
static struct variable *take_named(kept_variables *variables, const struct name *name, size_t *next)
{
    for (size_t i = 0; i < variables->count; i++) {
        size_t at = (*next + i) % variables->count;
        struct variable *variable = variables->items[at];
        if (variable && variable->name == name) {
            variables->items[at] = NULL;
            *next = at + 1;
            return variable;
        }
    }
    return NULL;
}

static void visit_changes(const struct variable *before, const struct variable *after,
                          const struct change_visitor *visitor)
{
    const char *name = after->name->text;
    if (before)
        value_changes_visit(name, before->value, after->value, visitor);
    else
        visitor->visit(visitor->context, &(struct value_change){ name, NULL, after->value });
}

void value_stack_step(struct value_stack *stack, const struct step_event *step,
                      const struct change_visitor *visitor)
{
    if (!stack->frames.count)
        return;
    struct frame_values *frame = vector_last(&stack->frames);
    kept_variables earlier = frame->variables;
    frame->variables = stack->spare;
    for (size_t i = 0, next = 0; i < step->variable_count; i++) {
        const struct variable *now = &step->variables[i];
        struct variable *kept = take_named(&earlier, now->name, &next);
        if (!kept || !now->version || kept->version != now->version || kept->slot != now->slot) {
            if (frame->has_stepped && frame->is_shown)
                visit_changes(kept, now, visitor);
            free(kept);
            kept = variables_copy(now, 1);
        }
        vector_push(&frame->variables, kept);
    }
    forget(&earlier);
    stack->spare = earlier;
    frame->has_stepped = true;
    frame->is_shown = false;
}

void value_stack_free(struct value_stack *stack)
{
    vector_each(frame, &stack->frames)
        free_frame(frame);
    vector_free(&stack->frames);
    vector_free(&stack->spare);
}
