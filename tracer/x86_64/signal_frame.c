#include "tracer/cpu/signal_frame.h"

#include <stddef.h>
#include <ucontext.h>

// The frame starts with the handler's return address, and a ucontext_t follows.
enum { RETURN_ADDRESS_SIZE = 8 };

const uint64_t action_has_restorer = 0x04000000;

uint64_t signal_frame_mask_address(uint64_t frame)
{
    return frame + RETURN_ADDRESS_SIZE + offsetof(ucontext_t, uc_sigmask);
}

uint64_t signal_frame_at_return(uint64_t sp)
{
    return sp - RETURN_ADDRESS_SIZE;
}

uint64_t signal_frame_above_handler(uint64_t frame)
{
    return frame + RETURN_ADDRESS_SIZE + sizeof(uint64_t);
}
