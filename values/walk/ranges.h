// The memory that can be read without a fault or a side effect, as the tracer last saw it.
#pragma once

#include "abi/registers.h"

#include <stdint.h>

enum { RANGES_CAPACITY = 8190 };

struct readable_range {
    uint64_t start, end;
};

struct readable_ranges {
    // The main stack grows without a system call, down to `start` at most.
    struct readable_range stack;
    uint64_t count;
    uint64_t version; // no two tables with different contents have the same
    struct readable_range ranges[RANGES_CAPACITY]; // sorted, and none touches the next
};

// How many bytes from the address on lie in one of these sorted ranges.
static inline uint64_t ranges_search(const struct readable_range *range, uint64_t count,
                                     uint64_t address)
{
    for (uint64_t left = count; left > 1; left -= left / 2)
        range += range[left / 2].start <= address ? left / 2 : 0;
    return count && address >= range->start && address < range->end ? range->end - address : 0;
}

// How many bytes can be read from `address` on, by a thread with this stack pointer.
static inline uint64_t readable_extent(const struct readable_ranges *table, uint64_t stack_pointer,
                                       uint64_t address)
{
    if (stack_pointer >= table->stack.start && address >= stack_pointer - RED_ZONE_SIZE &&
        address < table->stack.end)
        return table->stack.end - address;
    return ranges_search(table->ranges, table->count, address);
}
