// A thread's input and output, each event behind a step of the line that it belongs to.
#pragma once
#include "tracer/record/calls/call_stack.h"

// All zeros is a new one.
struct thread_io {
    struct buffer carrier;       // a kept snapshot for a repeated step, until the next site
    struct buffer unfinished[2]; // the start of a character on stdout, and on stderr
};

void thread_io_keep_carrier(struct thread_io *self, const struct snapshot *snapshot);
void thread_io_emit(struct thread_io *self, struct call_stack *stack, const struct io_event *io);

// Bytes that never became a character are still output.
void thread_io_emit_unfinished(struct thread_io *self, struct call_stack *stack);
void thread_io_free(struct thread_io *self);
