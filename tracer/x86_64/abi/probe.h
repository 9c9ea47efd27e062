// abi/probe.h for x86-64.
#pragma once

#include "tracer/x86_64/abi/registers.h"

#include <stdint.h>

static inline uint64_t own_thread_pointer(void)
{
    uint64_t self;
    __asm__ volatile("mov %%fs:0, %0" : "=r"(self));
    return self;
}

static inline void prefetch_for_writing(const void *address)
{
    __asm__("prefetchw (%0)" : : "r"(address));
}

// NOLINTBEGIN(readability-non-const-parameter): the instructions write to the image.
static inline void save_vector_state(uint8_t *image)
{
    __asm__ volatile("fxsave64 %0" : "=m"(*(uint8_t(*)[VECTOR_STATE_SIZE])image));
}

static inline void save_vector_registers(uint8_t *image)
{
    __asm__ volatile(".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n"
                     "movups %%xmm\\n, 16 * \\n(%0)\n"
                     ".endr"
                     :
                     : "r"(image + VECTOR_STATE_OFFSET)
                     : "memory");
}
// NOLINTEND(readability-non-const-parameter)
