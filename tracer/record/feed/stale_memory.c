#include "tracer/record/feed/stale_memory.h"

// A deep recursion may owe something in each of its frames.
enum { MOST_OWED = 1024 };

// What the frames at and below this address owed is over, and all that a call cannot come before.
static void drop_inner(struct stale_memory *self, uint32_t thread, uint64_t cfa)
{
    size_t kept = 0;
    vector_each(owed, &self->owed)
        if (owed->thread != thread || (owed->cfa > cfa && owed->outlasts_calls))
            self->owed.items[kept++] = *owed;
    self->owed.count = kept;
}

// All zeros if the capture could not tell where it is.
static struct readable_range range_of(const struct snapshot *snapshot, uint32_t index)
{
    size_t from_end = (snapshot->site->stale_count - index) * sizeof(uint64_t);
    uint64_t start = 0;
    if (from_end <= snapshot->size)
        memcpy(&start, snapshot->variables + snapshot->size - from_end, sizeof(start));
    uint64_t end = start + snapshot->site->stale[index].size;
    return start && end > start ? (struct readable_range){ start, end }
                                : (struct readable_range){ 0 };
}

static void list_ranges(struct stale_memory *self)
{
    self->ranges.count = 0;
    vector_each(owed, &self->owed)
        vector_push(&self->ranges, owed->range);
    ranges_tidy(&self->ranges);
}

void stale_memory_visit(struct stale_memory *self, uint32_t thread, const struct snapshot *snapshot)
{
    const struct site *site = snapshot->site;
    size_t before = self->owed.count;
    drop_inner(self, thread, snapshot->cfa);
    if (!site->stale_count && self->owed.count == before)
        return;
    if (self->owed.count > MOST_OWED) {
        self->owed.count /= 2;
        memmove(self->owed.items, self->owed.items + self->owed.count,
                self->owed.count * sizeof(*self->owed.items));
    }
    for (uint32_t i = 0; i < site->stale_count; i++) {
        struct readable_range range = range_of(snapshot, i);
        if (range.end)
            vector_push(&self->owed, (struct owed_range){ range, snapshot->cfa, thread,
                                                          site->stale[i].outlasts_calls });
    }
    list_ranges(self);
}

range_list stale_memory_with(const struct stale_memory *self, const struct snapshot *snapshot)
{
    range_list ranges = { 0 };
    vector_each(owed, &self->owed)
        if (owed->cfa != snapshot->cfa)
            vector_push(&ranges, owed->range);
    for (uint32_t i = 0; i < snapshot->site->stale_count; i++)
        if (range_of(snapshot, i).end)
            vector_push(&ranges, range_of(snapshot, i));
    ranges_tidy(&ranges);
    return ranges;
}

void stale_memory_leave(struct stale_memory *self, uint32_t thread)
{
    drop_inner(self, thread, UINT64_MAX);
    list_ranges(self);
}

void stale_memory_free(struct stale_memory *self)
{
    vector_free(&self->owed);
    vector_free(&self->ranges);
}
