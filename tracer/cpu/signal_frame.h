// What the kernel puts on the stack for a signal handler. A frame is known by the stack pointer
// with which its handler starts.
#pragma once
#include <stdint.h>

// The flag of an action that has a `restorer`.
extern const uint64_t action_has_restorer;

// Where the frame keeps the signal mask that the handler's return brings back.
uint64_t signal_frame_mask_address(uint64_t frame);

// The frame of a thread that calls rt_sigreturn with this stack pointer.
uint64_t signal_frame_at_return(uint64_t sp);

// An address above the canonical frame address of the handler, and below that of any other
// function on the same stack that has led to it.
uint64_t signal_frame_above_handler(uint64_t frame);
