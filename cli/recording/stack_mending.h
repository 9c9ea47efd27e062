// An overflow in a frame spoils what unwinding goes by, but the trace knows the open calls.
#pragma once
#include "cli/recording/process_trace.h"

// If the stack lacks calls that the trace has open, changes it to have them, and returns its new
// frames for the caller to free. Else returns NULL.
struct stack_frame *stack_mend(const struct process_trace *trace, uint32_t thread,
                               struct stack_trace *stack);
