// abi/code.h for x86-64.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    LONGEST_INSTRUCTION = 15,
    LONGEST_OPENING = 4,
    TRAP_BYTE = 0xcc,
    TRAP_LENGTH = 1,
    TRAP_SERVED_FLAG = 0x10000, // the resume flag
    SYSCALL_LENGTH = 2,
    NUMBER_LOAD_LENGTH = 5,
    DIRECT_CALL_LENGTH = 5,
    NEAR_JUMP_SIZE = 5,
    SHORT_JUMP_SIZE = 2,
    SHORT_JUMP_REACH = 127,
    PLT_STUB_SIZE = 16,
    SHORTEST_PLT_STUB = 8,
    SAFE_CALL_SIZE = 42,
    SAFE_CALL_FRAME_WORDS = 12,
};

// `int $3` is a longer spelling of int3.
static inline bool byte_ends_trap(const uint8_t *byte, bool has_byte_before)
{
    return *byte == TRAP_BYTE || (has_byte_before && byte[-1] == 0xcd && *byte == 3);
}

static inline bool address_is_canonical(uint64_t address)
{
    return (address + (1ULL << 47)) >> 48 == 0;
}
