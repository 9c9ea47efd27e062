#include "tracer/record/memory/blocks.h"

#include "log/mirror.h"
#include "tracer/cpu/address_space.h"
#include "tracer/record/memory/bad_access.h"
#include "tracer/record/memory/writes.h"

static void copy_zeros(struct tracker *tracker, uint64_t from, uint64_t to, uint64_t size)
{
    const special_list *special = &log_mirror(tracker->log)->special;
    const struct special_range *found;
    for (uint64_t at = from;
         at < from + size && (found = special_find(special, at, from + size));) {
        struct special_range range = { MAX(found->start, at) - from + to,
                                       MIN(found->end, from + size) - from + to, found->kind };
        at = found->end;
        log_note_range(tracker->log, range);
    }
}

// What was unset stays so.
static void copy_known(struct tracker *tracker, uint32_t thread, uint64_t from, uint64_t to,
                       uint64_t size)
{
    copy_zeros(tracker, from, to, size);
    for (uint64_t done = 0, part; done < size; done += part) {
        const struct page_bytes *page = log_page(tracker->log, from + done);
        size_t offset = (from + done) % LOG_PAGE_SIZE;
        part = part_in_page(from + done, size - done);
        for (size_t end = offset, start;
             page && (start = mask_next(page->known, end, true)) < offset + part;) {
            end = MIN(mask_next(page->known, start, false), offset + part);
            log_note_write(tracker->log, thread,
                           &(struct memory_read){ to + done + start - offset, end - start,
                                                  page->bytes + start });
        }
    }
}

static void keep_contents(struct tracker *tracker, uint32_t thread, const struct heap_block *old,
                          const struct heap_block *block)
{
    uint64_t kept = MIN(old->size, block->size);
    bool has_moved = old->start != block->start;
    if (!old->start) {
        log_note_range(tracker->log,
                       (struct special_range){ block->start, block_end(block), RANGE_LIBRARY });
        return;
    }
    if (has_moved)
        copy_known(tracker, thread, old->start, block->start, kept);
    log_forget(tracker->log, thread, old->start + (has_moved ? 0 : kept), block_end(old));
}

static void make(struct tracker *tracker, const struct running *running, enum heap_change change,
                 struct region_answer answer)
{
    const struct heap_block old =
        change == HEAP_RESIZED ? tracker->resizing : (struct heap_block){ 0 };
    const struct heap_block *earlier = heap_map_find(&tracker->heap, answer.start);
    uint32_t thread = running->thread,
             earlier_freer = !earlier || earlier->start != answer.start ? 0
                             : earlier->is_live || old.start == answer.start
                                 ? earlier->earlier_freer
                                 : earlier->freer;
    struct heap_block *block = heap_map_add(
        &tracker->heap,
        &(struct heap_block){ answer.start, answer.end - answer.start, ++tracker->stamp,
                              line_mark(running_line(running)), .earlier_freer = earlier_freer,
                              .type = tracker->is_whole ? old.type : 0, .is_live = true,
                              .is_untouched = change == HEAP_MADE });
    tracker->has_outer_blocks |= !range_holds(tracker->heap_area, block->start) &&
                                 heap_map_page(&tracker->heap, block->start);
    tracker->resizing.start = change == HEAP_RESIZED ? 0 : tracker->resizing.start;
    answer.maker = block->maker;
    if (tracker->is_whole)
        answer = region_of_block(block);
    log_note_block(tracker->log, thread, &answer);
    if (!tracker->keeps_writes)
        return;
    set_writer(tracker, 0);
    if (!tracker->is_whole && old.start != block->start)
        log_forget(tracker->log, thread, block->start, block_end(block));
    if (change == HEAP_ZEROED)
        writes_note_zeros(tracker, thread, block->start, block->size);
    else if (change == HEAP_RESIZED && tracker->is_whole)
        keep_contents(tracker, thread, &old, block);
    else if (change == HEAP_RESIZED && old.start != block->start)
        log_note_unseen(tracker->log, thread);
}

static void widen(struct tracker *tracker, uint32_t thread, struct heap_block *block,
                  struct region_answer answer)
{
    if (!block || !block->is_live || block->size >= answer.end - answer.start)
        return;
    struct heap_block wider = *block;
    wider.size = answer.end - answer.start;
    answer = region_of_block(heap_map_add(&tracker->heap, &wider));
    log_set_region(tracker->log, thread, &answer, true);
}

static void release(struct tracker *tracker, uint32_t thread, struct heap_block *block,
                    enum heap_change change, struct region_answer answer)
{
    if (block) {
        if (change == HEAP_RESIZING)
            tracker->resizing = *block;
        *block = (struct heap_block){ block->start,     block->size,
                                      ++tracker->stamp, block->maker,
                                      answer.origin,    .earlier_freer = block->earlier_freer };
        answer.maker = block->maker;
    }
    log_note_block(tracker->log, thread, &answer);
    if (tracker->is_whole && (change == HEAP_FREED || !block))
        log_forget(tracker->log, thread, answer.start, answer.end);
}

const struct memory_error *blocks_take_change(struct tracker *tracker,
                                              const struct running *running,
                                              enum heap_change change, struct region_answer answer)
{
    if (answer.start % GRANULE || !answer.start || answer.end > address_layout.end)
        return NULL;
    if (change <= HEAP_RESIZED) {
        make(tracker, running, change, answer);
        return NULL;
    }
    struct heap_block *block = heap_map_find(&tracker->heap, answer.start);
    block = block && block->start == answer.start ? block : NULL;
    if (change == HEAP_FREED_AGAIN)
        return access_judge_use(tracker, &(struct access){ running, .address = answer.start });
    if (change == HEAP_WIDENED)
        widen(tracker, running->thread, block, answer);
    else
        release(tracker, running->thread, block, change, answer);
    return NULL;
}

// A block that realloc() is moving keeps its bytes until it has its new place.
void blocks_take_remapping(struct tracker *tracker, uint32_t thread, uint64_t start, uint64_t end,
                           enum remapping how)
{
    const struct heap_block *moving = &tracker->resizing;
    if (how != REMAPPED_AWAY)
        heap_map_remove(&tracker->heap, start, end);
    if (!tracker->keeps_writes)
        return;
    if (how != REMAPPED_AWAY)
        log_clear_regions(tracker->log, thread, start, end);
    log_forget(tracker->log, thread, start, moving->start ? MIN(end, moving->start) : end);
    if (moving->start)
        log_forget(tracker->log, thread, MAX(start, block_end(moving)), end);
    if (how == REMAPPED_ZEROS && tracker->is_whole)
        log_note_range(tracker->log, (struct special_range){ start, end, RANGE_ZEROS });
}
