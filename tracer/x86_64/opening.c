#include "tracer/cpu/opening.h"

#include <string.h>

enum { PUSH = 0x50, LOW_REGISTERS = 8, HIGH_REGISTER_PREFIX = 0x41 };

struct opening opening_decode(const uint8_t bytes[LONGEST_OPENING])
{
    static const uint8_t endbr64[] = { 0xf3, 0x0f, 0x1e, 0xfa },
                         sub_byte_from_sp[] = { 0x48, 0x83, 0xec },
                         dwarf_numbers[LOW_REGISTERS] = { 0, 2, 1, 3, 7, 6, 4, 5 };
    if (memcmp(bytes, endbr64, sizeof(endbr64)) == 0)
        return (struct opening){ .length = sizeof(endbr64) };
    if (memcmp(bytes, sub_byte_from_sp, sizeof(sub_byte_from_sp)) == 0 && bytes[3] <= INT8_MAX)
        return (struct opening){ .length = 4, .growth = bytes[3] };
    bool is_high = bytes[0] == HIGH_REGISTER_PREFIX;
    uint8_t number = (uint8_t)(bytes[is_high] - PUSH);
    if (number >= LOW_REGISTERS)
        return (struct opening){ 0 };
    return (struct opening){ 1 + is_high, true,
                             is_high ? LOW_REGISTERS + number : dwarf_numbers[number],
                             sizeof(uint64_t) };
}

struct entry_return opening_return(const struct registers *registers)
{
    return (struct entry_return){ registers_sp(registers), .is_in_memory = true };
}
