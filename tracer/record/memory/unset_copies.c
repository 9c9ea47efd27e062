#include "tracer/record/memory/unset_copies.h"

#include "log/mirror.h"
#include "tracer/record/memory/stack_regions.h"

static bool has_all_writes(struct tracker *tracker, uint64_t start, uint64_t end)
{
    if (range_holds(tracker->stack_area, start))
        return stack_is_in_frame(tracker, start, end);
    const struct heap_block *block = heap_map_find(&tracker->heap, start);
    if (block)
        return block->is_live && end <= block_end(block);
    const struct area *area = area_from(tracker, start);
    return area && area->kind == AREA_DATA && area->start <= start && end <= area->end &&
           !tracker->has_new_constants;
}

static bool was_just_unset(const struct tracker *tracker, const struct hook *hook, uint64_t start,
                           uint64_t end)
{
    for (uint64_t back = 1; back <= hook->stores_since_load; back++) {
        uint64_t store = tracker->store_count - back;
        const struct unset_copy *copy = &tracker->lately_unset[store % COPY_REACH];
        if (copy->store == store && copy->range.start < end && start < copy->range.end)
            return true;
    }
    return false;
}

static void note_unset(struct tracker *tracker, uint64_t from, uint64_t to, uint64_t size)
{
    for (uint64_t done = 0, part; done < size; done += part) {
        static const struct page_bytes nothing;
        const struct page_bytes *page = log_page(tracker->log, from + done);
        const uint64_t *known = page ? page->known : nothing.known;
        size_t offset = (from + done) % LOG_PAGE_SIZE;
        part = part_in_page(from + done, size - done);
        for (size_t end = offset, start; (start = mask_next(known, end, false)) < offset + part;) {
            end = MIN(mask_next(known, start, true), offset + part);
            vector_push(
                &tracker->copied_unset,
                (struct readable_range){ to + done + start - offset, to + done + end - offset });
        }
    }
}

void unset_copy_begin(struct tracker *tracker, const struct hook *hook, uint64_t from, uint64_t to,
                      uint64_t size)
{
    const struct page_bytes *first = log_page(tracker->log, from);
    if (first && part_in_page(from, size) == size &&
        mask_has_all(first->known, from % LOG_PAGE_SIZE, size))
        return;
    // Until a scan, unseen code may have set them.
    if (from + size < from || tracker->has_unseen ||
        special_find(&log_mirror(tracker->log)->special, from, from + size) ||
        !((hook && hook->copies_variable) || has_all_writes(tracker, from, from + size)) ||
        (hook && was_just_unset(tracker, hook, from, from + size)))
        return;
    if (!hook || !hook->masked_bytes)
        note_unset(tracker, from, to, size);
    for (uint64_t i = 0; hook && hook->masked_bytes && i < MIN(size, sizeof(uint64_t)); i++)
        if (!(hook->masked_bytes >> i & 1))
            note_unset(tracker, from + i, to + i, 1);
}

void unset_copy_forget(struct tracker *tracker, uint32_t thread)
{
    range_list *ranges = &tracker->copied_unset;
    vector_each(range, ranges)
        if (!special_find(&log_mirror(tracker->log)->special, range->start, range->end))
            log_forget(tracker->log, thread, range->start, range->end);
    tracker->lately_unset[tracker->store_count % COPY_REACH] =
        (struct unset_copy){ { ranges->items->start, vector_last(ranges)->end },
                             tracker->store_count };
    ranges->count = 0;
}
