#include "reader/events/batch.h"

struct event *batch_add(struct batch *batch, const struct stored_thread *thread,
                        enum event_kind kind)
{
    vector_push(&batch->events, (struct event){ .kind = kind,
                                                .thread = thread->number,
                                                .number = thread->latest_number,
                                                .order = thread->latest_order });
    return vector_last(&batch->events);
}

// Of two with one name the first counts, as in CodeTracer.
void batch_add_variable(struct batch *batch, const struct variable *variable, bool has_cells)
{
    batch->has_cells |= has_cells;
    uint64_t *mark = vector_at(&batch->name_marks, variable->name->index);
    if (*mark == batch->mark || batch->without_values)
        return;
    *mark = batch->mark;
    vector_push(&batch->variables, *variable);
}

void batch_drop_variables(struct batch *batch)
{
    batch->variables.count = 0;
    batch->has_cells = false;
    batch->mark++;
}

static void add_bound_variables(struct batch *batch, const struct stored_thread *thread)
{
    for (size_t i = stack_first_binding(thread); i < thread->bindings.count; i++) {
        const struct located_name *binding = &thread->bindings.items[i];
        struct value cell = { .kind = VALUE_CELL,
                              .type = catalog_none_type(batch->catalog),
                              .address = binding->location };
        if (!map_get(&batch->cells->by_place, binding->location))
            continue;
        struct variable variable = { .name = binding->name };
        variable.value = arena_copy(batch->arena, &cell, sizeof(cell));
        batch_add_variable(batch, &variable, true);
    }
}

static void fill_event(struct batch *batch, struct stored_thread *thread, struct event *event)
{
    struct arena *arena = batch->arena;
    if (event->kind == EVENT_STEP)
        add_bound_variables(batch, thread);
    size_t count = batch->variables.count;
    struct variable *variables =
        arena_copy(arena, batch->variables.items, count * sizeof(*variables));
    for (size_t i = 0; batch->has_cells && i < count; i++)
        if (!variables[i].version)
            variables[i].value = cells_resolve(batch->cells, arena, variables[i].value);
    stack_carry_addresses(thread, variables, count);
    if (event->kind == EVENT_STEP) {
        event->step.variables = variables;
        event->step.variable_count = count;
    } else {
        event->call.arguments = variables;
        event->call.argument_count = count;
    }
}

void batch_close_event(struct batch *batch, struct stored_thread *thread)
{
    if (batch->open_event)
        fill_event(batch, thread, &batch->events.items[batch->open_event - 1]);
    batch->open_event = 0;
    batch_drop_variables(batch);
}

void batch_clear(struct batch *batch)
{
    batch->handed_out = batch->events.count = 0;
    batch_drop_variables(batch);
}

void batch_free(struct batch *batch)
{
    vector_free(&batch->events);
    vector_free(&batch->variables);
    vector_free(&batch->name_marks);
}
