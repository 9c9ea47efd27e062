#include "tracer/engine/regions.h"

#include "base/alloc.h"
#include "tracer/engine/memory/limits.h"

#include <sys/mman.h>
#include <sys/syscall.h>

#define MEGABYTES(count) ((uint64_t)(count) << 20)

// Below where the kernel loads programs, and in a range that the sanitizers leave to the program.
static const uint64_t far_start = 0x554000000000, far_end = 0x555000000000;
// The sanitizers' shadow memory starts just above.
static const uint64_t low_programs_limit = 0x7f000000;

static void unlock(struct thread *thread, const struct added_region *region)
{
    thread_inject(thread, &(struct injected_call){ SYS_munlock,
                                                   .arguments = { region->start, region->size } });
}

void region_unlock_all(struct thread *thread)
{
    vector_each(region, &thread->space->regions)
        unlock(thread, region);
}

// The region is listed first, so that the program's limits make room for it.
static uint64_t add_region(struct thread *thread, struct added_region region,
                           const struct injected_call *call)
{
    struct space *space = thread->space;
    vector_push(&space->regions, region);
    limits_apply(thread);
    long result = thread_inject(thread, call);
    if ((uint64_t)result == region.start) {
        if (space->locks_future)
            unlock(thread, &region);
        return region.start;
    }
    space->regions.count--;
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

// A ctrace that was killed may have left some behind.
void region_choose_start(struct space *space, const struct mappings *mappings)
{
    space->next_region = far_start;
    vector_each(mapping, &mappings->list)
        if (mapping->end > far_start && mapping->start < far_end)
            space->next_region = mapping->end + PAGE_BYTES;
}

// Leaves a page free behind each region, so that it stays a mapping of its own.
uint64_t region_reserve(struct space *space, uint64_t size)
{
    uint64_t address = space->next_region;
    space->next_region += PAGE_ROUNDED(size) + PAGE_BYTES;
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
    if (thread->space->is_filtered || !shared_memory_reaches(shared, thread->task.tid))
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
    bool is_low = module->start <= low_programs_limit;
    uint64_t low = is_low ? module->end : module->end - MEGABYTES(1800);
    uint64_t high = is_low ? low_programs_limit : module->start;
    // Not right next to it, where an overrun that ought to crash would land.
    uint64_t best_high = is_low ? high : high - MEGABYTES(256);
    // Libraries lie close together, so the place below the last area spares reading the mappings.
    uint64_t address = space->last_area - PAGE_BYTES - size;
    if (address < low || space->last_area > best_high + MEGABYTES(128) || !space->last_area ||
        !region_map_at(thread, address, size, PROT_READ | PROT_EXEC)) {
        AUTO_MAPPINGS struct mappings mappings = { 0 };
        mappings_read(thread->task.tid, &mappings);
        address = mappings_find_gap(&mappings, low, best_high, size);
        address = address ? address : mappings_find_gap(&mappings, low, high, size);
        address = region_map_at(thread, address, size, PROT_READ | PROT_EXEC);
    }
    space->last_area = address;
    return address;
}

void region_unmap(struct thread *thread, uint64_t address, uint64_t size)
{
    struct space *space = thread->space;
    if (!address)
        return;
    thread_inject(thread, &(struct injected_call){ SYS_munmap, .arguments = { address, size } });
    for (size_t i = space->regions.count; i-- > 0;) {
        struct added_region *region = &space->regions.items[i];
        if (region->start - address < size)
            vector_swap_remove(&space->regions, region);
        else if (address - region->start < region->size)
            region->size = address - region->start;
    }
    limits_apply(thread);
}

bool region_is_ours(const struct space *space, const struct mapping *mapping)
{
    vector_each(module, &space->modules)
        if ((*module)->area == mapping->start)
            return true;
    return mapping->start >= far_start && mapping->end <= space->next_region;
}
