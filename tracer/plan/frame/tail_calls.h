// Jumps by which a function lets another one return in its place.
#pragma once
#include "tracer/plan/core/plan_types.h"

// Whether the instruction may be one. A jump table in a function without a frame looks the same.
bool tail_call_is_possible(const struct function_plan *function, const struct instruction *at);
bool tail_call_is_certain(const struct function_plan *function, const struct instruction *at);

struct instruction tail_call_as_call(const struct instruction *jump);

enum tail_link { TAIL_UNRELATED, TAIL_LIKELY, TAIL_CERTAIN };

// Whether `callee`, which begins in the place of the site's frame, was reached by the site's jump.
enum tail_link tail_call_link(const struct site *site, const struct function_plan *callee);

// Whether the site's jump is known to lead to a function that --entry names.
bool tail_call_is_to_entry(const struct site *site);
