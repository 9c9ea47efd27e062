// Places in a frame, counted from its CFA, so that those of variables and of stores can be
// compared.
#pragma once

#include "tracer/plan/core/plan_types.h"

struct frame_span {
    int64_t start, end;
};

// Makes an offset from a register, as of this address, one from the CFA.
bool frame_rebase(const struct function_plan *function, uint64_t address, int base,
                  int64_t *offset);
// The variable's own slot at this address, or the slot of the pointer by which it is found.
bool frame_span_of(const struct function_plan *function, uint64_t address,
                   const struct debug_variable *variable, struct frame_span *out);
// What the instruction writes, if that is a fixed place in the frame.
bool frame_span_stored(const struct function_plan *function, const struct instruction *at,
                       struct frame_span *out);
