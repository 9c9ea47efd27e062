#include "tracer/record/memory/scan.h"

#include "base/alloc.h"
#include "log/mirror.h"
#include "log/range_list.h"
#include "tracer/plan/frame/frame_scan.h"
#include "tracer/plan/frame/frame_use.h"
#include "tracer/plan/variables/unset.h"
#include "tracer/record/memory/pointers.h"

#include <inttypes.h>

enum { STOP_COST = 30000, PAGE_COST = 1200, NEW_PAGE_COST = 6000, BLOCK_COST = 20 };
enum { PAGES_AT_ONCE = 64, MOST_FRESH_BLOCKS = 256 };

struct memory_scan {
    struct tracker *tracker;
    uint32_t thread;
    enum scan_kind kind;
    bool takes_constants;
    range_list stack;  // what is looked at
    range_list spared; // what of that is to stay unknown
    range_list given;  // variables whose address the running lines have been the first to take
    struct scanned_page page;
    struct readable_range zeros; // pages that have yet to be logged
    unsigned fresh_blocks;
};

static bool is_scanned(const struct area *area, bool takes_constants)
{
    return area->kind == AREA_DATA || (area->kind == AREA_CONSTANT && takes_constants);
}

int64_t scan_cost(const struct tracker *tracker, enum scan_kind kind)
{
    const struct heap_map *heap = &tracker->heap;
    uint64_t bytes = tracker->is_whole ? tracker->stack_area.end - tracker->stack.floor : 0;
    vector_each(area, &tracker->survey.areas)
        bytes += is_scanned(area, kind == SCAN_ENTERING || tracker->has_new_constants)
                     ? area->end - area->start
                     : 0;
    vector_each(block, &heap->large)
        bytes += block->is_live ? block->size : 0;
    uint64_t pages = bytes / LOG_PAGE_SIZE + heap->pages.count;
    return (int64_t)(STOP_COST + pages * (kind == SCAN_ENTERING ? NEW_PAGE_COST : PAGE_COST) +
                     heap->small.count * BLOCK_COST);
}

static void change_mask(uint64_t *mask, uint64_t page, struct readable_range range, bool sets)
{
    uint64_t from = MAX(range.start, page), to = MIN(range.end, page + LOG_PAGE_SIZE);
    if (from < to)
        (sets ? mask_set : mask_clear)(mask, from - page, to - from);
}

static void change_by_list(uint64_t *mask, uint64_t page, const range_list *list, bool sets)
{
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list->items[middle].end > page)
            high = middle;
        else
            low = middle + 1;
    }
    for (; low < list->count && list->items[low].start < page + LOG_PAGE_SIZE; low++)
        change_mask(mask, page, list->items[low], sets);
}

static void mark_block(void *context, struct heap_block *block)
{
    struct scanned_page *page = context;
    change_mask(page->looked_at, page->address,
                (struct readable_range){ block->start, block_end(block) }, true);
}

static void mark_page(struct memory_scan *scan, uint64_t address)
{
    struct tracker *tracker = scan->tracker;
    struct scanned_page *page = &scan->page;
    const area_list *areas = &tracker->survey.areas;
    const special_list *special = &log_mirror(tracker->log)->special;
    uint64_t end = address + LOG_PAGE_SIZE;
    page->address = address;
    memset(page->looked_at, 0, sizeof(page->looked_at));
    for (const struct area *area = area_from(tracker, address);
         area && area <= vector_last(areas) && area->start < end; area++)
        if (is_scanned(area, scan->takes_constants))
            change_mask(page->looked_at, address, (struct readable_range){ area->start, area->end },
                        true);
    heap_map_visit_page(&tracker->heap, address, mark_block, page);
    change_by_list(page->looked_at, address, &scan->stack, true);
    for (const struct special_range *range = special_find(special, address, end);
         range && range <= vector_last(special) && range->start < end; range++)
        if (range->kind != RANGE_ZEROS)
            change_mask(page->looked_at, address,
                        (struct readable_range){ range->start, range->end }, false);
    if (scan->kind == SCAN_CHECKING)
        return;
    memcpy(page->wanted, page->looked_at, sizeof(page->wanted));
    change_by_list(page->wanted, address, &scan->spared, false);
    memset(page->given, 0, sizeof(page->given));
    change_by_list(page->given, address, &scan->given, true);
}

static bool is_unset(const struct function_plan *function, uint64_t unset,
                     const struct frame_slot *slot)
{
    return unset && unset & unset_bit_of(function, slot->variable);
}

// Variables of different blocks may share their place.
static bool is_spared(const struct function_plan *function, uint64_t unset, bool has_hooks,
                      const struct frame_slot *slot)
{
    const struct frame_use *use = function->frame_use;
    struct slot_span near = frame_slots_near(use, slot->place, slot->variable->type->size);
    for (struct frame_slot *const *other = near.first; other < near.end; other++)
        if (slot_overlaps(*other, slot->place, (uint32_t)slot->variable->type->size) &&
            !is_unset(function, unset, *other) && ((*other)->is_addressed || !has_hooks))
            return false;
    return slot->place.base == TABLE_CFA && slot->place.offset < 0;
}

static struct readable_range range_of_slot(uint64_t cfa, const struct frame_slot *slot)
{
    return (struct readable_range){ cfa + (uint64_t)slot->place.offset,
                                    cfa + (uint64_t)slot_end(slot).offset };
}

// Other code cannot have written a variable whose address it has not got.
static void spare_variables(struct memory_scan *scan, const struct function_plan *function,
                            uint64_t cfa, uint64_t unset, bool has_hooks)
{
    const struct frame_use *use = function->frame_use;
    for (size_t i = 0; use && i < use->slot_count; i++)
        if (is_spared(function, unset, has_hooks, &use->slots[i]))
            vector_push(&scan->spared, range_of_slot(cfa, &use->slots[i]));
}

static void give_variables(struct memory_scan *scan, const struct call_frame *frame)
{
    const struct frame_use *use = frame->function->frame_use;
    uint64_t given = frame->unset.site ? frame->unset.at_site & frame->unset.site->sets : 0;
    for (size_t i = 0; given && i < use->slot_count; i++)
        if (is_unset(frame->function, given, &use->slots[i]) &&
            use->slots[i].place.base == TABLE_CFA)
            vector_push(&scan->given, range_of_slot(frame->cfa, &use->slots[i]));
}

static void survey_stack(struct memory_scan *scan, const struct running *running,
                         const struct site *entered)
{
    const struct tracker *tracker = scan->tracker;
    const struct stack_notes *stack = &tracker->stack;
    bool has_hooks = scan->kind != SCAN_ENTERING && !tracker->is_frame_unseen;
    if (scan->kind == SCAN_CHECKING) { // code without sites keeps some of its stores to itself
        vector_each(frame, &stack->frames)
            vector_push(&scan->stack, (struct readable_range){ frame->start, frame->cfa });
        ranges_tidy(&scan->stack);
        return;
    }
    vector_push(&scan->stack,
                (struct readable_range){ entered && has_hooks ? stack->cfa : stack->floor,
                                         tracker->stack_area.end });
    if (entered)
        spare_variables(scan, entered->function, stack->cfa, UINT64_MAX, has_hooks);
    vector_each(frame, running->frames) {
        const struct unset_locals *unset = &frame->unset;
        if (!frame->function || frame->inlined || frame->cfa <= stack->floor ||
            (frame->cfa <= stack->cfa && entered))
            continue;
        spare_variables(scan, frame->function, frame->cfa,
                        unset->at_site & ~(unset->site ? unset->site->sets : 0), has_hooks);
        give_variables(scan, frame);
    }
    ranges_tidy(&scan->given);
    ranges_tidy(&scan->spared);
}

// Snapshots have left bytes in the log that nothing will keep up to date.
static void forget_untracked(struct memory_scan *scan)
{
    struct log_writer *log = scan->tracker->log;
    map_each(entry, &log_mirror(log)->pages.by_number) {
        const struct page_bytes *data = ((const struct page *)entry->value)->data;
        uint64_t address = entry->key << LOG_PAGE_BITS, stale[PAGE_LINES];
        if (!data)
            continue;
        mark_page(scan, address);
        for (size_t i = 0; i < PAGE_LINES; i++)
            stale[i] = data->known[i] & ~scan->page.wanted[i];
        for (size_t end = 0, start; (start = mask_next(stale, end, true)) < LOG_PAGE_SIZE;) {
            end = mask_next(stale, start, false);
            if (!special_is_open(&log_mirror(log)->special, address + start, address + end))
                log_forget(log, scan->thread, address + start, address + end);
        }
    }
}

// Unseen code may have written just the bytes that were there, so such a block only may be unset.
static void update_block(void *context, struct heap_block *block)
{
    struct memory_scan *scan = context;
    struct tracker *tracker = scan->tracker;
    const struct inspector *inspector = &tracker->options.inspector;
    if (block->start < scan->page.address || (!block->is_untouched && scan->kind != SCAN_ENTERING))
        return;
    bool is_asked = block->is_untouched && scan->fresh_blocks++ < MOST_FRESH_BLOCKS;
    block->is_logged_fresh = block->is_untouched =
        is_asked && inspector->is_fresh(inspector->context, block->start);
    if (is_asked && !block->is_untouched)
        change_mask(scan->page.given, scan->page.address,
                    (struct readable_range){ block->start, block_end(block) }, true);
    struct region_answer region = region_of_block(block);
    log_set_region(tracker->log, scan->thread, &region, true);
}

static void flush_zeros(struct memory_scan *scan)
{
    log_note_range(scan->tracker->log,
                   (struct special_range){ scan->zeros.start, scan->zeros.end, RANGE_ZEROS });
    scan->zeros = (struct readable_range){ 0 };
}

// Returns whether the page is all zeros, and needs no bytes in the log.
static bool take_zeros(struct memory_scan *scan, const struct page_bytes *known)
{
    const struct scanned_page *page = &scan->page;
    if (known || page->bytes[0] || memcmp(page->bytes, page->bytes + 1, LOG_PAGE_SIZE - 1) != 0 ||
        !mask_has_all(page->wanted, 0, LOG_PAGE_SIZE))
        return false;
    if (scan->zeros.end != page->address) {
        flush_zeros(scan);
        scan->zeros.start = page->address;
    }
    scan->zeros.end = page->address + LOG_PAGE_SIZE;
    return true;
}

static void notice_pointers(struct memory_scan *scan, const struct page_bytes *known)
{
    const struct scanned_page *page = &scan->page;
    for (size_t i = 0; i < PAGE_LINES; i++) {
        const uint8_t *line = page->bytes + i * LINE_SIZE;
        if (!page->wanted[i] ||
            (known && scan->kind != SCAN_ENTERING && !(page->wanted[i] & ~known->known[i]) &&
             memcmp(line, known->bytes + i * LINE_SIZE, LINE_SIZE) == 0))
            continue;
        for (size_t at = 0; at < LINE_SIZE; at += sizeof(uint64_t))
            if (page->wanted[i] >> at & 1)
                pointer_notice(scan->tracker, scan->thread, *(const loose_word *)(line + at));
    }
}

// `bytes` is NULL if the page cannot be read.
static void scan_page(struct memory_scan *scan, uint64_t address, const uint8_t *bytes)
{
    struct tracker *tracker = scan->tracker;
    if (!bytes) {
        if (!range_holds(tracker->stack_area, address)) // it has been reserved, and never touched
            log_note_range(tracker->log, (struct special_range){ address, address + LOG_PAGE_SIZE,
                                                                 RANGE_LIBRARY });
        return;
    }
    mark_page(scan, address);
    scan->page.bytes = bytes;
    const struct page_bytes *known = log_page(tracker->log, address);
    if (scan->kind != SCAN_CHECKING)
        heap_map_visit_page(&tracker->heap, address, update_block, scan);
    if (take_zeros(scan, known))
        return;
    notice_pointers(scan, known);
    uint64_t changed = log_note_page(tracker->log, scan->thread, &scan->page);
    if (changed && scan->kind == SCAN_CHECKING) {
        AUTO_FREE char *message =
            alloc_format("the byte at %#" PRIx64 " has changed unseen, before step %" PRIu64,
                         changed, log_totals(tracker->log)->steps);
        tracker->options.complain(tracker->options.context, message);
    }
}

static void scan_pages(struct memory_scan *scan, uint64_t start, uint64_t end)
{
    struct tracker *tracker = scan->tracker;
    const struct inspector *inspector = &tracker->options.inspector;
    for (uint64_t at = start, size; at < end; at += size) {
        size = MIN(end - at, PAGES_AT_ONCE * LOG_PAGE_SIZE);
        uint8_t *bytes = (uint8_t *)buffer_reserve(&tracker->bytes, size);
        bool has_all = inspector->read(inspector->context, at, bytes, size);
        for (uint64_t offset = 0; offset < size; offset += LOG_PAGE_SIZE)
            scan_page(scan, at + offset,
                      has_all || inspector->read(inspector->context, at + offset, bytes + offset,
                                                 LOG_PAGE_SIZE)
                          ? bytes + offset
                          : NULL);
    }
}

static void add_pages(range_list *pages, uint64_t start, uint64_t end)
{
    vector_push(pages, (struct readable_range){ start / LOG_PAGE_SIZE * LOG_PAGE_SIZE,
                                                (end + LOG_PAGE_SIZE - 1) / LOG_PAGE_SIZE *
                                                    LOG_PAGE_SIZE });
}

static void note_use(void *is_used, struct heap_block *block)
{
    (void)block;
    *(bool *)is_used = true;
}

static range_list pages_to_scan(const struct memory_scan *scan)
{
    struct tracker *tracker = scan->tracker;
    range_list pages = { 0 };
    vector_each(area, &tracker->survey.areas)
        if (is_scanned(area, scan->takes_constants))
            add_pages(&pages, area->start, area->end);
    vector_each(range, &scan->stack)
        add_pages(&pages, range->start, range->end);
    vector_each(block, &tracker->heap.large)
        if (block->is_live)
            add_pages(&pages, block->start, block_end(block));
    map_each(entry, &tracker->heap.pages) {
        uint64_t address = entry->key << LOG_PAGE_BITS;
        bool is_used = range_holds(tracker->heap_area, address);
        if (!is_used) // it may have been unmapped
            heap_map_visit_page(&tracker->heap, address, note_use, &is_used);
        if (is_used)
            add_pages(&pages, address, address + 1);
    }
    ranges_tidy(&pages);
    return pages;
}

void scan_memory(struct tracker *tracker, const struct running *running, enum scan_kind kind,
                 const struct site *entered)
{
    struct memory_scan scan = { tracker, running->thread, kind,
                                .takes_constants =
                                    kind != SCAN_CATCHING_UP || tracker->has_new_constants };
    scan.page.source =
        kind == SCAN_CATCHING_UP && !tracker->is_blameless ? FACT_WRITTEN : FACT_SEEN;
    survey_stack(&scan, running, entered);
    if (kind == SCAN_ENTERING)
        forget_untracked(&scan);
    set_writer(tracker, tracker->unseen_line);
    range_list pages = pages_to_scan(&scan);
    vector_each(range, &pages)
        scan_pages(&scan, range->start, range->end);
    flush_zeros(&scan);
    if (kind != SCAN_CHECKING)
        tracker->stack.known_from = MIN(tracker->stack.known_from, tracker->stack.floor);
    vector_free(&pages);
    vector_free(&scan.stack);
    vector_free(&scan.spared);
    vector_free(&scan.given);
}
