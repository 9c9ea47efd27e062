// In the whole way, a copy of unset bytes is unset too.
#pragma once
#include "tracer/record/memory/state.h"

// Before the copy is logged. `hook` is that of a store, or NULL for a function's work.
void unset_copy_begin(struct tracker *tracker, const struct hook *hook, uint64_t from, uint64_t to,
                      uint64_t size);

void unset_copy_forget(struct tracker *tracker, uint32_t thread);

// After the copy has been logged.
static inline void unset_copy_end(struct tracker *tracker, uint32_t thread)
{
    if (tracker->copied_unset.count)
        unset_copy_forget(tracker, thread);
}
