// The instructions that the probe needs and C cannot express. They run inside the traced program.
#pragma once

#include "abi/port.h"

#include <stdint.h>

static inline uint64_t own_thread_pointer(void);

static inline void prefetch_for_writing(const void *address);

// Both write to an image of VECTOR_STATE_SIZE bytes that is aligned to VECTOR_SIZE. The second
// fills in only the vector registers, and is many times as fast.
static inline void save_vector_state(uint8_t *image);
static inline void save_vector_registers(uint8_t *image);

#include PORT_PROBE
