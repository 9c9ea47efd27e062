// In the whole way no walk asks what a pointer leads to, so that is logged when the pointer turns
// up.
#pragma once
#include "tracer/record/memory/state.h"

void pointer_notice_in_modules(struct tracker *tracker, uint32_t thread, uint64_t value);

// Logs the function, the global or the vtable that the value may be the address of.
static inline void pointer_notice(struct tracker *tracker, uint32_t thread, uint64_t value)
{
    const struct survey *survey = &tracker->survey;
    if (survey->modules.count && value >= survey->modules.items->start &&
        value <= vector_last(&survey->modules)->end && !range_holds(tracker->heap_area, value))
        pointer_notice_in_modules(tracker, thread, value);
}

// A variable of this shape has the value. If that is the start of a block, the block gets a type.
void pointer_infer_type(struct tracker *tracker, uint32_t thread, uint64_t value,
                        struct shape *pointer, bool is_local);

// The same for whatever lies at the address, if the block has no type yet.
void pointer_infer_type_from(struct tracker *tracker, uint32_t thread, uint64_t value,
                             uint64_t address);

void pointers_forget(struct tracker *tracker);
