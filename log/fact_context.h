// Where facts go, and what they count from.
#pragma once
#include "log/page_store.h"
#include "log/schema_writer.h"
#include "log/stacks.h"

// The thread's frames are as they were before the event.
struct fact_context {
    struct buffer *out;
    struct schema_writer *schema;
    const struct log_thread *thread; // NULL if it has no steps
    struct defined_site *site;       // NULL between visits
    uint32_t chunk;                  // one more than its number
    uint64_t steps;                  // so far
    uint64_t frame_address;
};

static inline bool is_in_frame(const struct fact_context *context, uint64_t address)
{
    return is_near_frame(context->frame_address, address);
}
