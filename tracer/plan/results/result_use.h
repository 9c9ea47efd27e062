// Whether an optimised function still returns its result. A compiler that sees all callers may drop
// one that none of them reads, or that it has put into them as a constant.
#pragma once
#include "tracer/plan/core/plan_types.h"

bool result_is_kept(const struct function_plan *function);

// Sets `result_is_read` in the functions whose result this one reads.
void result_note_reads(const struct function_plan *caller);
