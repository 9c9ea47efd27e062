#include "writer/text/frame_values.h"

#include "base/alloc.h"
#include "model/absence.h"
#include "model/value_copy.h"

// Keeps memory flat in runaway recursion. A frame further out shows all its values anew.
enum { REMEMBERED_FRAMES = 4096 };

struct kept_variable {
    size_t users; // frames
    struct variable *copy;
};

static void release(struct value_stack *stack, struct kept_variable *kept)
{
    if (!kept || --kept->users)
        return;
    if (kept->copy->address && map_get(&stack->by_address, kept->copy->address) == kept)
        map_remove(&stack->by_address, kept->copy->address);
    free(kept->copy);
    free(kept);
}

static struct kept_variable *keep(struct value_stack *stack, const struct variable *variable)
{
    struct kept_variable *kept = NEW(struct kept_variable);
    *kept = (struct kept_variable){ 1, variables_copy(variable, 1) };
    if (variable->address && !map_get(&stack->by_address, variable->address))
        map_put(&stack->by_address, variable->address, kept);
    return kept;
}

// What another open call has kept of the same variable, or NULL.
static struct kept_variable *share(struct value_stack *stack, const struct variable *variable)
{
    struct kept_variable *kept =
        variable->address ? map_get(&stack->by_address, variable->address) : NULL;
    if (!kept || kept->copy->name != variable->name)
        return NULL;
    kept->users++;
    return kept;
}

static void forget(struct value_stack *stack, kept_variables *variables)
{
    vector_each(kept, variables)
        release(stack, *kept);
    variables->count = 0;
}

static void free_frame(struct value_stack *stack, struct frame_values *frame)
{
    forget(stack, &frame->variables);
    vector_free(&frame->variables);
}

void value_stack_call(struct value_stack *stack, const struct function *function)
{
    if (stack->frames.count >= REMEMBERED_FRAMES)
        free_frame(stack, &stack->frames.items[stack->frames.count - REMEMBERED_FRAMES]);
    vector_push(&stack->frames, (struct frame_values){ .function = function });
}

void value_stack_return(struct value_stack *stack)
{
    if (!stack->frames.count)
        return;
    struct frame_values *frame = &stack->frames.items[--stack->frames.count];
    if (stack->frames.count)
        frame[-1].is_shown |= frame->is_shown;
    free_frame(stack, frame);
}

// Takes it out of the list. The order seldom changes, so the search goes on from *next.
static struct kept_variable *take_named(kept_variables *variables, const struct name *name,
                                        size_t *next)
{
    for (size_t i = 0; i < variables->count; i++) {
        size_t at = (*next + i) % variables->count;
        struct kept_variable *kept = variables->items[at];
        if (kept && kept->copy->name == name) {
            variables->items[at] = NULL;
            *next = at + 1;
            return kept;
        }
    }
    return NULL;
}

static void visit_changes(const struct kept_variable *before, const struct variable *after,
                          const struct change_visitor *visitor)
{
    const char *name = after->name->text;
    if (before)
        value_changes_visit(before->copy->value, name,
                            (struct located){ after->value, after->address, NULL }, visitor);
    else if (!value_is_unset(after->value))
        visitor->visit(visitor->context,
                       &(struct value_change){ name, NULL, .after = after->value });
}

// Returns what is kept from now on. `kept` may be NULL.
static struct kept_variable *update(struct value_stack *stack, struct kept_variable *kept,
                                    const struct variable *now,
                                    const struct change_visitor *visitor)
{
    const struct frame_values *frame = vector_last(&stack->frames);
    struct kept_variable *shared =
        kept && kept->copy->address == now->address ? NULL : share(stack, now);
    if (shared) {
        release(stack, kept);
        kept = shared;
    }
    bool is_in_place = kept && kept->copy->address == now->address;
    if (is_in_place && now->version && kept->copy->version == now->version &&
        kept->copy->slot == now->slot)
        return kept;
    if (frame->is_shown && (frame->has_stepped || shared))
        visit_changes(kept, now, visitor);
    // A change that was not shown here must still be shown in the other frames.
    if (!is_in_place || (kept->users > 1 && !frame->is_shown)) {
        release(stack, kept);
        return keep(stack, now);
    }
    free(kept->copy);
    kept->copy = variables_copy(now, 1);
    return kept;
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
        struct kept_variable *kept = take_named(&earlier, now->name, &next);
        vector_push(&frame->variables, update(stack, kept, now, visitor));
    }
    forget(stack, &earlier);
    stack->spare = earlier;
    frame->file = step->file;
    frame->line = step->line;
    frame->has_stepped = true;
    frame->is_shown = false;
}

void value_stack_free(struct value_stack *stack)
{
    vector_each(frame, &stack->frames)
        free_frame(stack, frame);
    vector_free(&stack->frames);
    vector_free(&stack->spare);
    map_free(&stack->by_address);
}
