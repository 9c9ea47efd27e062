// The events that wait to be handed out, and the variables of the one that is still open.
#pragma once
#include "reader/decode/cells.h"
#include "reader/events/stack.h"

// Set the first four members; the rest starts as zeros.
struct batch {
    struct catalog *catalog;
    struct arena *arena; // where the variables go
    const struct cells *cells;
    bool without_values;

    VECTOR(struct event) events;
    size_t handed_out;
    size_t open_event; // 1 + the index of the step or call that takes Values, or 0
    VECTOR(struct variable) variables;
    VECTOR(uint64_t) name_marks; // by a name's index: equal to `mark` if `variables` has it
    uint64_t mark;
    bool has_cells;
};

// Adds an event of the thread, with the numbers of its latest step.
struct event *batch_add(struct batch *batch, const struct stored_thread *thread,
                        enum event_kind kind);

// Makes the latest event the one that gets the variables.
static inline void batch_open_event(struct batch *batch)
{
    batch->open_event = batch->events.count;
}

// `has_cells` says that its value may hold a VALUE_CELL.
void batch_add_variable(struct batch *batch, const struct variable *variable, bool has_cells);
void batch_drop_variables(struct batch *batch);

// Gives the open event, which is of this thread, its variables.
void batch_close_event(struct batch *batch, struct stored_thread *thread);

// NULL once all have been handed out.
static inline const struct event *batch_next(struct batch *batch)
{
    return batch->handed_out < batch->events.count ? &batch->events.items[batch->handed_out++]
                                                   : NULL;
}

void batch_clear(struct batch *batch);
void batch_free(struct batch *batch);
