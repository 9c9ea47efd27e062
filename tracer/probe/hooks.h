// Runs the hooks of hook_tables.h. Like the rest of the capture, it is freestanding.
#pragma once
#include "tracer/probe/capture_memory.h"
#include "tracer/probe/hook_tables.h"
#include "tracer/probe/tracked.h"

// A stack pointer that is further below the latest call may be on another stack.
enum { DEEPEST_STEPLESS = 64 << 10 };

static inline uint64_t store_address(const struct capture *capture, const struct table_store *store)
{
    const uint64_t *registers = capture->registers;
    return registers[store->base] + registers[store->index] * store->scale +
           (uint64_t)store->offset + (store->is_thread_local ? thread_pointer(capture) : 0);
}

// 0 if it is not known.
static inline uint64_t source_address(const struct capture *capture, const struct table_hook *hook)
{
    if (hook->source_kind < SOURCE_NOTED)
        return hook->source_kind ? store_address(capture, &hook->source) : 0;
    uint64_t base = capture->notes->bases[(hook->source_kind - SOURCE_NOTED) % NOTED_BASES];
    return base ? base + store_address(capture, &hook->source) : 0;
}

// The stored bytes are read back only from readable memory, since reading a device may have side
// effects.
static inline void hook_add_store(struct capture *capture, const struct table_hook *hook,
                                  uint64_t address)
{
    struct walker *walker = &capture->walker;
    uint32_t size = hook->store.size;
    if (hook->store.is_conditional && !(capture->flags & EXCHANGE_DONE_FLAG))
        return;
    if (hook->is_stepless && address + RED_ZONE_SIZE >= walker->stack_pointer &&
        address + size <= capture->notes->call_floor &&
        capture->notes->call_floor - walker->stack_pointer < DEEPEST_STEPLESS)
        return;
    struct record_header *header = claim(walker, sizeof(*header) + size);
    if (!header)
        return;
    if ((!is_in_tracked_range(capture->notes, address) && extent_at(walker, address) < size) ||
        !read_trusted(walker, address, header + 1, size))
        walker->next = (uint8_t *)(header + 1);
    *header = (struct record_header){ (uint32_t)(walker->next - (uint8_t *)header),
                                      hook->number,
                                      .is_hook = true,
                                      .is_lean = true,
                                      .address = address,
                                      .ticket = source_address(capture, hook) };
}

// It may add no record. The registers need their TABLE_ZERO.
void hook_run(struct capture *capture, const struct table_hook *hook);
