#include "tracer/cpu/address_space.h"

const struct address_layout address_layout = {
    .end = 1ULL << 47,
    // The kernel loads relocatable programs just above.
    .far_start = 0x554000000000,
    .far_end = 0x555000000000,
    .low_programs_end = 0x7f000000,
    // Distances have 32 bits, and some of that range is left for the module's data.
    .code_reach = 1800ULL << 20,
};

uint64_t address_among_thread_locals(uint64_t thread_pointer, uint64_t distance)
{
    return thread_pointer - distance;
}
