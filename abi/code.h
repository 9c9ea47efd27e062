// The sizes of instructions and routines, in bytes, and the trap.
//
//     LONGEST_INSTRUCTION, LONGEST_OPENING (see tracer/cpu/opening.h)
//     TRAP_BYTE, TRAP_LENGTH
//     TRAP_SERVED_FLAG       a harmless one of the flags, which no trap leaves set
//     SYSCALL_LENGTH
//     NUMBER_LOAD_LENGTH     of the instruction that loads the number of a system call
//     DIRECT_CALL_LENGTH
//     NEAR_JUMP_SIZE, SHORT_JUMP_SIZE, SHORT_JUMP_REACH
//     PLT_STUB_SIZE, SHORTEST_PLT_STUB
//     SAFE_CALL_SIZE, SAFE_CALL_FRAME_WORDS (see tracer/cpu/routines.h)
#pragma once

#include "abi/port.h"

#include <stdbool.h>
#include <stdint.h>

// Whether the byte is the last of an instruction that traps. The one before it is read only if it
// is there.
static inline bool byte_ends_trap(const uint8_t *byte, bool has_byte_before);

// Touching any other address faults without the kernel learning which it was.
static inline bool address_is_canonical(uint64_t address);

#include PORT_CODE
