#include "tracer/engine/access/regions.h"

#include "base/alloc.h"
#include "tracer/cpu/address_space.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/access/limits.h"

#include <sys/mman.h>
#include <sys/syscall.h>

#define MEGABYTES(count) ((uint64_t)(count) << 20)

static void unlock(struct thread *thread, const struct added_region *region)
{
    thread_inject(thread, &(struct injected_call){ SYS_munlock,
                                                   .arguments = { region->start, region->size } });
}

void regions_note_locking(struct thread *thread, uint64_t flags)
{
    struct space *space = thread->space;
    space->regions.locks_future = flags & MCL_FUTURE && !space->injection.is_filtered;
    if (flags & MCL_CURRENT && !space->injection.is_filtered)
        vector_each(region, &space->regions.list)
            unlock(thread, region);
}

// The region is listed first, so that the program's limits make room for it.
static uint64_t add_region(struct thread *thread, struct added_region region,
                           const struct injected_call *call)
{
    struct space *space = thread->space;
    vector_push(&space->regions.list, region);
    limits_apply(thread);
    long result = thread_inject(thread, call);
    if ((uint64_t)result == region.start) {
        if (space->regions.locks_future)
            unlock(thread, &region);
        return region.start;
    }
    space->regions.list.count--;
    if (result > 0) // an old kernel took it as a hint
        region_unmap(thread, (uint64_t)result, region.size);
    limits_apply(thread);
    return 0;
}

uint64_t region_map_at(struct thread *thread, uint64_t address, uint64_t size, int protection)
{
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE;
    struct injected_call call = { SYS_mmap, .arguments = { address, size, (uint64_t)protection,
                                                           flags, UINT64_MAX } };
    struct added_region region = { address, PAGE_ROUNDED(size),
                                   .is_data = protection & PROT_WRITE };
    return address ? add_region(thread, region, &call) : 0;
}

// A ctrace that was killed may have left regions behind.
void region_choose_start(struct space *space, const struct mappings *mappings)
{
    space->regions.next = address_layout.far_start;
    vector_each(mapping, &mappings->list)
        if (mapping->end > address_layout.far_start && mapping->start < address_layout.far_end)
            space->regions.next = mapping->end + PAGE_BYTES;
}

// Leaves a page free behind each region, so that it stays a mapping of its own.
uint64_t region_reserve(struct space *space, uint64_t size)
{
    uint64_t address = space->regions.next;
    space->regions.next += PAGE_ROUNDED(size) + PAGE_BYTES;
    return address;
}

uint64_t region_map(struct thread *thread, uint64_t size, int protection)
{
    return region_map_at(thread, region_reserve(thread->space, size), size, protection);
}

uint64_t region_map_shared(struct thread *thread, const struct shared_memory *shared,
                           bool read_only)
{
    // The program's own filter may answer a call that it does not expect by killing it.
    if (thread->space->injection.is_filtered || !shared_memory_reaches(shared, thread->task.tid))
        return 0;
    uint64_t address = region_reserve(thread->space, shared->size);
    struct injected_call call = shared_memory_call(shared, thread->task.tid, address, read_only);
    return add_region(
        thread, (struct added_region){ address, PAGE_ROUNDED(shared->size), .is_ring = !read_only },
        &call);
}

uint64_t region_map_near(struct thread *thread, const struct module_plan *module, uint64_t size)
{
    struct space *space = thread->space;
    bool is_low = module->start <= address_layout.low_programs_end;
    uint64_t low = is_low ? module->end : module->end - address_layout.code_reach;
    uint64_t high = is_low ? address_layout.low_programs_end : module->start;
    // Not right next to it, where an overrun that ought to crash would land.
    uint64_t best_high = is_low ? high : high - MEGABYTES(256);
    // Libraries lie close together, so the place below the last area spares reading the mappings.
    uint64_t address = space->regions.last_area - PAGE_BYTES - size;
    if (address < low || space->regions.last_area > best_high + MEGABYTES(128) ||
        !space->regions.last_area || !region_map_at(thread, address, size, PROT_READ | PROT_EXEC)) {
        AUTO_MAPPINGS struct mappings mappings = { 0 };
        mappings_read(thread->task.tid, &mappings);
        address = mappings_find_gap(&mappings, low, best_high, size);
        address = address ? address : mappings_find_gap(&mappings, low, high, size);
        address = region_map_at(thread, address, size, PROT_READ | PROT_EXEC);
    }
    space->regions.last_area = address;
    return address;
}

void region_unmap(struct thread *thread, uint64_t address, uint64_t size)
{
    struct space *space = thread->space;
    if (!address)
        return;
    thread_inject(thread, &(struct injected_call){ SYS_munmap, .arguments = { address, size } });
    for (size_t i = space->regions.list.count; i-- > 0;) {
        struct added_region *region = &space->regions.list.items[i];
        if (region->start - address < size)
            vector_swap_remove(&space->regions.list, region);
        else if (address - region->start < region->size)
            region->size = address - region->start;
    }
    limits_apply(thread);
}

bool region_is_ours(const struct space *space, const struct mapping *mapping)
{
    vector_each(module, &space->modules.list)
        if ((*module)->area.start == mapping->start)
            return true;
    return mapping->start >= address_layout.far_start && mapping->end <= space->regions.next;
}

struct added_regions regions_clone(const struct added_regions *parent)
{
    struct added_regions regions = { .next = parent->next, .last_area = parent->last_area };
    vector_each(region, &parent->list)
        if (!region->is_ring)
            vector_push(&regions.list, *region);
    return regions;
}

void regions_free(struct space *space)
{
    vector_free(&space->regions.list);
}
