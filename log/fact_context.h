// Where facts go, and what they count from.
#pragma once
#include "log/page_store.h"
#include "log/schema_writer.h"
#include "log/stacks.h"

// The thread's frames are as they were before the event.
struct fact_context {
    struct buffer *out;
    struct schema_writer *schema;
    const struct log_thread *thread; // NULL for a block, if its thread has no steps
    struct defined_site *site;       // NULL for a block
    uint32_t chunk;                  // one more than its number
    uint64_t steps;                  // so far
    uint64_t frame_address;
};

// Such an address is told by its distance from the frame.
static inline bool is_in_frame(const struct fact_context *context, uint64_t address)
{
    enum { FRAME_REACH = 8 << 20 };
    return address - context->frame_address + FRAME_REACH < 2 * FRAME_REACH;
}
