// A stopped thread's call stack, with the values of the frames that are recorded.
#pragma once
#include "tracer/engine/state/state.h"
#include "tracer/process/unwind.h"

// Holds what a stack trace points to. Set `thread`, and leave the rest zero.
struct stack_reader {
    struct thread *thread;
    bool arms; // the functions on the stack are armed too
    struct arena bytes;
    unwound_stack unwound;
    VECTOR(size_t) real_indexes; // into `unwound`, for each of `frames`
    VECTOR(struct stack_frame) frames;
};

// `pc_is_wild` means that the thread has jumped to an address without code.
struct stack_trace stack_read(struct stack_reader *reader, bool pc_is_wild);
void stack_reader_free(struct stack_reader *reader);

enum stack_origin { STACK_AT_ATTACH, STACK_INHERITED, STACK_INHERITED_UNWATCHED };

// Emits the stack that the thread starts with. Functions that were entered unwatched are armed too.
void stack_emit(struct thread *thread, enum stack_origin origin);
