// One thread of a stored trace: its open calls, and what their variables carry from step to step.
#pragma once
#include "base/vector.h"
#include "model/event.h"

struct stored_call {
    const struct function *function;
    const struct source_file *file; // with `line`, where its latest step was
    uint32_t line;
    bool is_emitted; // a made-up call is not, unless it has steps of its own
    bool is_implied; // the trace has no Call for it, so no Return may end it
    size_t first_address, first_binding;
};

// A variable with its address, or with its place.
struct located_name {
    const struct name *name;
    uint64_t location;
};

struct stored_thread {
    uint32_t number; // 0 until it needs one
    bool has_events;
    uint64_t latest_number, latest_order;
    bool needs_step; // a call has returned since its latest step
    VECTOR(struct stored_call) calls;
    VECTOR(struct located_name) addresses, bindings;
};

void stack_push(struct stored_thread *thread, const struct function *function, bool is_emitted);
void stack_pop(struct stored_thread *thread);

// Replaces ADDRESS_AS_BEFORE with the variable's address on the call's previous step, or 0.
void stack_carry_addresses(struct stored_thread *thread, struct variable *variables, size_t count);

// In the innermost call, or outside all calls.
void stack_bind(struct stored_thread *thread, const struct name *name, uint64_t place);
void stack_unbind(struct stored_thread *thread, const struct name *name);
size_t stack_first_binding(const struct stored_thread *thread);

// Leaves a thread without calls.
void stack_clear(struct stored_thread *thread);
