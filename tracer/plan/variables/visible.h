// Which variables a step shows: arguments, the locals whose declaration has been passed, and
// globals.
#pragma once
#include "tracer/plan/core/plan_types.h"

struct visible_variable {
    const struct debug_variable *variable;
    bool is_argument;
};

typedef VECTOR(struct visible_variable) visible_list;

// Replaces the list with those that are visible before the instruction at `address`, outermost
// first and globals last. Of several with one name, only the innermost is listed.
void visible_at(const struct function_plan *function, uint64_t address, visible_list *list);

// The same for the call that a site belongs to, which may be an inlined one.
void visible_at_site(const struct site *site, visible_list *list);
