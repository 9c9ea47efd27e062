// The memory that the whole way keeps up to date without snapshots.
#pragma once
#include "tracer/probe/blocks.h"

static inline bool is_in_tracked_range(const struct thread_notes *notes, uint64_t address)
{
    const struct readable_range *range = notes->space.tracked;
    for (; range < notes->space.tracked + NOTED_RANGES && range->end; range++)
        if (address - range->start <= range->end - range->start)
            return true;
    return false;
}

// Whether something can be read there that only a snapshot would record.
static inline bool is_foreign(const struct capture *capture, uint64_t address)
{
    struct region block;
    return address && !is_in_tracked_range(capture->notes, address) &&
           extent_at(&capture->walker, address) && !blocks_find(capture, address, &block);
}
