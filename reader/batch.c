// The events that wait to be handed out, and the variables of the one that is still open.
#include "reader/retelling.h"

struct event *batch_add(struct retelling *retelling, enum event_kind kind)
{
    struct stored_thread *thread = retelling->thread;
    thread->has_events = true;
    if (!thread->number)
        threads_number(retelling, 0);
    vector_push(&retelling->batch, (struct event){ .kind = kind,
                                                   .thread = thread->number,
                                                   .number = thread->latest_number,
                                                   .order = thread->latest_order });
    return vector_last(&retelling->batch);
}

// Of two with one name the first counts, as in CodeTracer.
void batch_add_variable(struct retelling *retelling, const struct variable *variable)
{
    uint64_t *mark = vector_at(&retelling->name_marks, variable->name->index);
    if (*mark == retelling->mark || retelling->options.without_values)
        return;
    *mark = retelling->mark;
    vector_push(&retelling->variables, *variable);
}

void batch_drop_variables(struct retelling *retelling)
{
    retelling->variables.count = 0;
    retelling->has_cells = false;
    retelling->mark++;
}

static void add_bound_variables(struct retelling *retelling)
{
    const struct stored_thread *thread = retelling->thread;
    for (size_t i = stack_first_binding(thread); i < thread->bindings.count; i++) {
        const struct located_name *binding = &thread->bindings.items[i];
        struct value cell = { .kind = VALUE_CELL,
                              .type = catalog_none_type(retelling->options.catalog),
                              .address = binding->location };
        if (!map_get(&retelling->cells.by_place, binding->location))
            continue;
        struct variable variable = { .name = binding->name };
        variable.value = arena_copy(&retelling->entries.arena, &cell, sizeof(cell));
        batch_add_variable(retelling, &variable);
        retelling->has_cells = true;
    }
}

static void fill_event(struct retelling *retelling, struct event *event)
{
    struct arena *arena = &retelling->entries.arena;
    if (event->kind == EVENT_STEP)
        add_bound_variables(retelling);
    size_t count = retelling->variables.count;
    struct variable *variables =
        arena_copy(arena, retelling->variables.items, count * sizeof(*variables));
    for (size_t i = 0; retelling->has_cells && i < count; i++)
        if (!variables[i].version)
            variables[i].value = cells_resolve(&retelling->cells, arena, variables[i].value);
    stack_carry_addresses(retelling->thread, variables, count);
    if (event->kind == EVENT_STEP) {
        event->step.variables = variables;
        event->step.variable_count = count;
    } else {
        event->call.arguments = variables;
        event->call.argument_count = count;
    }
}

void batch_close_event(struct retelling *retelling)
{
    if (retelling->open_event)
        fill_event(retelling, &retelling->batch.items[retelling->open_event - 1]);
    retelling->open_event = 0;
    batch_drop_variables(retelling);
}
