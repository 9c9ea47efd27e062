// Small routines that the traced program runs on the tracer's behalf.
#pragma once
#include "base/buffer.h"
#include "tracer/cpu/registers.h"

// The bytes of the instruction that makes a system call.
extern const uint8_t syscall_instruction[SYSCALL_LENGTH];

// A routine that starts with a system call and then, by itself, restores the signal mask and the
// registers from its frame. A thread that is left in it by a dead tracer comes to no harm.
extern const uint8_t safe_call_routine[SAFE_CALL_SIZE];

struct safe_call_frame {
    uint64_t words[SAFE_CALL_FRAME_WORDS];
};

// Fills the frame that leads back to `resume`, and returns where on the stack it must lie.
uint64_t safe_call_prepare(const struct registers *resume, uint64_t signal_mask,
                           struct safe_call_frame *frame);

// Adds a routine, to lie at `address`, that sends its own thread SIGSTOP and goes on to `target`.
// Unlike a trap, that stops the thread for the tracer whatever its signal mask and actions are.
void wake_routine_write(struct buffer *out, uint64_t address, uint64_t target);

// The instruction that loads the number of clone3().
extern const uint8_t clone3_opening[NUMBER_LOAD_LENGTH];
