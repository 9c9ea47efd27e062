// Runs the hooks of hook_tables.h. Like the rest of the capture, it is freestanding.
#pragma once
#include "tracer/probe/capture_memory.h"
#include "tracer/probe/hook_tables.h"
#include "tracer/probe/tracked.h"

// A stack pointer that is further below the latest call may be on another stack.
enum { DEEPEST_STEPLESS = 64 << 10 };

// Without the thread pointer.
static inline uint64_t store_place(const uint64_t *registers, const struct table_store *store)
{
    return registers[store->base] + registers[store->index] * store->scale +
           (uint64_t)store->offset;
}

static inline uint64_t store_address(const struct capture *capture, const struct table_store *store)
{
    return store_place(capture->registers, store) +
           (store->is_thread_local ? thread_pointer(capture) : 0);
}

// For a hook that has a source, at this `place` if its base is not a noted one. 0 if it is not
// known.
static inline uint64_t source_of(const struct thread_notes *notes, const struct table_hook *hook,
                                 uint64_t place)
{
    if (hook->source_kind < SOURCE_NOTED)
        return place;
    uint64_t base = notes->bases[(hook->source_kind - SOURCE_NOTED) % NOTED_BASES];
    return base ? base + place : 0;
}

// 0 if it is not known.
static inline uint64_t source_address(const struct capture *capture, const struct table_hook *hook)
{
    return hook->source_kind
               ? source_of(capture->notes, hook, store_address(capture, &hook->source))
               : 0;
}

// Whether the bytes lie in the frames of the code without steps that is running.
static inline bool store_is_stepless(const struct thread_notes *notes, const uint64_t *registers,
                                     uint64_t address, uint64_t size)
{
    return address + RED_ZONE_SIZE >= registers[STACK_POINTER] &&
           address + size <= notes->call_floor &&
           notes->call_floor - registers[STACK_POINTER] < DEEPEST_STEPLESS;
}

// It may add no record. The registers need their TABLE_ZERO.
void hook_run(struct capture *capture, const struct table_hook *hook);
