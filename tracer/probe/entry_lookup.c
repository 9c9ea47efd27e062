#include "tracer/probe/entry_lookup.h"

#include "tracer/probe/capture_memory.h"

enum { THREAD_STACK_REACH = 8 << 20 };

// A coroutine may have begun this call in another thread, which leaves an older note here.
static bool may_have_moved(const struct capture *capture, uint64_t cfa)
{
    const struct readable_range *stack = &capture->walker.ranges->stack;
    return !capture->is_alone && (cfa < stack->start || cfa > stack->end) &&
           thread_pointer(capture) - cfa > THREAD_STACK_REACH;
}

bool entry_lookup(const struct capture *capture, table_ref entry, uint8_t index, uint64_t *value)
{
    const struct thread_notes *notes = capture->notes;
    uint64_t cfa = capture->registers[TABLE_CFA], place = notes ? entry_note_index(notes, cfa) : 0;
    if (!notes || !entry_is_noted(notes, place, cfa, entry) || may_have_moved(capture, cfa))
        return false;
    index %= TABLE_ENTRY_VALUES;
    *value = notes->entries[place].values[index];
    return !(notes->entries[place].missing >> index & 1);
}
