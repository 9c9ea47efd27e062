#include "tracer/engine/memory/readable.h"

#include "base/alloc.h"
#include "tracer/engine/access/regions.h"
#include "tracer/process/procfs.h"

void readable_set(struct readable_ranges *table, uint64_t start, uint64_t end, bool readable)
{
    struct readable_range *ranges = table->ranges, kept[2];
    size_t last = table->count, kept_count = 0;
    static uint64_t version;
    if (start >= end)
        return;
    table->version = ++version;
    // Ranges [first, last) overlap or touch it.
    while (last && ranges[last - 1].start > end)
        last--;
    size_t first = last;
    while (first && ranges[first - 1].end >= start)
        first--;
    uint64_t low = first < last ? MIN(start, ranges[first].start) : start;
    uint64_t high = first < last ? MAX(end, ranges[last - 1].end) : end;
    if (readable)
        kept[kept_count++] = (struct readable_range){ low, high };
    if (!readable && low < start)
        kept[kept_count++] = (struct readable_range){ low, start };
    if (!readable && high > end)
        kept[kept_count++] = (struct readable_range){ end, high };
    // Memory that a full table lacks only goes unread.
    kept_count = MIN(kept_count, RANGES_CAPACITY - (table->count - (last - first)));
    memmove(ranges + first + kept_count, ranges + last, (table->count - last) * sizeof(*ranges));
    memcpy(ranges + first, kept, kept_count * sizeof(*ranges));
    table->count += kept_count - (last - first);
}

struct readable_memory readable_create(void)
{
    struct readable_ranges *table = alloc_resize(NULL, sizeof(*table));
    memset(table, 0, offsetof(struct readable_ranges, ranges));
    return (struct readable_memory){ .ranges = table };
}

struct readable_memory readable_clone(const struct readable_memory *parent)
{
    struct readable_memory readable = readable_create();
    readable.published = parent->published;
    readable.uses_second_table = parent->uses_second_table;
    memcpy(readable.ranges, parent->ranges,
           offsetof(struct readable_ranges, ranges) +
               parent->ranges->count * sizeof(struct readable_range));
    vector_each(device, &parent->devices)
        vector_push(&readable.devices, *device);
    return readable;
}

void readable_free(struct space *space)
{
    free(space->readable.ranges);
    vector_free(&space->readable.devices);
}

void readable_change(struct space *space, uint64_t start, uint64_t size, bool readable)
{
    readable_set(space->readable.ranges, start, start + PAGE_ROUNDED(size), readable);
    readable_publish(space);
}

void readable_reload(struct space *space, const struct mappings *mappings, pid_t tid)
{
    struct readable_ranges *table = space->readable.ranges;
    if (!mappings->list.count)
        return;
    table->count = space->readable.devices.count = 0;
    uint64_t previous_end = 0;
    vector_each(mapping, &mappings->list) {
        if (mapping_is_device(mapping))
            vector_push(&space->readable.devices,
                        (struct readable_range){ mapping->start, mapping->end });
        else if (mapping->readable && !region_is_ours(space, mapping))
            readable_set(table, mapping->start, mapping->end, true);
        if (strcmp(mapping->name, "[stack]") == 0)
            table->stack =
                (struct readable_range){ MAX(previous_end, mapping->end - proc_stack_limit(tid)),
                                         mapping->end };
        previous_end = mapping->end;
    }
    readable_publish(space);
}

bool readable_overlaps_device(const struct space *space, uint64_t start, uint64_t end)
{
    vector_each(device, &space->readable.devices)
        if (start < device->end && end > device->start)
            return true;
    return false;
}

bool readable_note_stack(struct space *space, uint64_t stack_pointer)
{
    struct readable_ranges *table = space->readable.ranges;
    if (stack_pointer < table->stack.start || stack_pointer >= table->stack.end ||
        readable_extent(table, 0, stack_pointer))
        return false;
    readable_set(table, stack_pointer / PAGE_BYTES * PAGE_BYTES, table->stack.end, true);
    return true;
}

// Threads keep reading meanwhile, so the new table goes beside the old, and then a pointer flips.
void readable_publish(struct space *space)
{
    if (!space->readable.published || space->mode.watch == WATCH_NOTHING)
        return;
    const struct readable_ranges *table = space->readable.ranges;
    space->readable.uses_second_table = !space->readable.uses_second_table;
    uint64_t address =
        space->readable.published + PAGE_BYTES + space->readable.uses_second_table * sizeof(*table);
    memory_store(&space->memory, address, table,
                 offsetof(struct readable_ranges, ranges) + table->count * sizeof(*table->ranges));
    memory_store(&space->memory, space->readable.published, &address, sizeof(address));
}

void readable_publish_at(struct space *space, uint64_t address)
{
    space->readable.published = address;
    readable_publish(space);
}
