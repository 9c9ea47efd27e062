// The C++ exception that has ended a program, read from libstdc++'s own records.
#pragma once
#include "tracer/engine/state/state.h"

// `object` is 0 unless the stack shows std::terminate, and the thread has an exception in hand.
struct uncaught exception_find(struct thread *thread, const struct stack_trace *stack,
                               struct arena *texts);
// `object` is 0 if the type cannot be read.
struct uncaught exception_describe(const struct thread *thread, uint64_t object, uint64_t type_info,
                                   struct arena *texts);
