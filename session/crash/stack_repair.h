// An overflow in a frame destroys what unwinding depends on, but the trace knows the open calls.
#pragma once
#include "tracer/engine/observer.h"
#include "tracer/record/recorder.h"

// If the stack, which has a frame, lacks some of the open calls, this changes it to have them, and
// returns its new frames for the caller to free. Otherwise it returns NULL.
struct stack_frame *stack_repair(struct stack_trace *stack, const recorded_call_list *calls);
